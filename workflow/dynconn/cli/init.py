"""`dynconn init`: a starter config, and a table of the recordings that lie in the folder."""

import csv
import os
import re
import shlex
from argparse import ArgumentParser
from pathlib import Path

from dynconn.errors import InputError
from dynconn.settings.discovery import analysis_models

_RECORDINGS = (".edf", ".bdf", ".gdf", ".vhdr", ".set", ".fif", ".fif.gz", ".cnt", ".mff")
_NOT_DATA = ("results", "reports", "derivatives")
_CONFIG = """\
# `dynconn check` lists the recordings and events that this finds; `dynconn run` analyses them.
seed: 0
studies:
  my_study:
    data:
      {source}
    # preprocess:
    #   band: [1, 40]       # Hz
    #   ica: true           # Remove blinks.
    # epochs:
    #   window: [-1, 1]     # Seconds around each event.
    #   conditions:         # Default: each event name is a condition.
    #     error: [wrong_left, wrong_right]
    #     correct: [right]
    analyses:               # Any of: {analyses}.
      states: {{}}
"""


def main(parser: ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), help="default: this one")
    folder = parser.parse_args(arguments).folder
    config, table = folder / "config.yaml", folder / "recordings.tsv"
    if config.exists():
        raise InputError(f"{config} exists already, and was left as it is. Edit it, or remove it.")
    is_bids = (folder / "dataset_description.json").exists()
    source = "bids: ." if is_bids else f"table: {table.name}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        text = _CONFIG.format(source=source, analyses=", ".join(analysis_models()))
        config.write_text(text, encoding="utf-8")
        print(f"Wrote {config}.")
        if not (is_bids or table.exists()):
            _write_table(table, _find_recordings(folder))
    except OSError as error:
        raise InputError(f"{folder} cannot be written to: {error.strerror}.") from error
    move = "" if folder == Path() else f"cd {shlex.quote(str(folder))} && "
    print(f"Next: {move}dynconn check && dynconn run")
    return 0


def _find_recordings(folder: Path) -> list[Path]:
    found = []
    for parent, folders, files in os.walk(folder):
        names = [name for name in folders + files if not name.startswith(".")]
        found += [Path(parent, name) for name in names if name.lower().endswith(_RECORDINGS)]
        folders[:] = [name for name in folders if name in names and name not in _NOT_DATA]
    return sorted(path.relative_to(folder) for path in found)


def _write_table(table: Path, files: list[Path]) -> None:
    in_own_folders = len({file.parent for file in files}) > 1
    with table.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
        writer.writerow(["subject", "path"])
        writer.writerows([_subject(file, in_own_folders), file.as_posix()] for file in files)
    if files:
        print(f"Wrote {table} with {len(files)} recordings. Check its subjects: they are guesses.")
    else:
        print(f"Wrote {table}. Add a row for each recording.")


def _subject(file: Path, in_own_folders: bool) -> str:
    if label := re.search(r"(?<![A-Za-z])sub-([A-Za-z0-9]+)", file.as_posix()):
        return label[1]
    stem = re.sub(r"[-_](raw|epo|ave|eeg)$", "", file.name.split(".")[0])
    return file.parent.name if in_own_folders and file.parent.name else stem
