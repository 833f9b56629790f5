"""`dynconn init`: a starter config, and a table of the recordings that lie in the folder."""

import csv
import shlex
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path

from dynconn.errors import InputError, listing
from dynconn.io.layouts.folder_labels import guess_labels
from dynconn.io.layouts.folder_survey import Survey, survey_folder
from dynconn.settings.discovery import analysis_models

_MOST_ALIKE = 3
_ICLABEL = "ica: iclabel        # Remove eye, muscle and heart components."
_EYES = "ica: true           # Remove blinks."
_CONFIG = """\
# `dynconn check` lists the recordings and events that this finds; `dynconn run` analyses them.
seed: 0
studies:
  my_study:
    data:
      {source}
    # preprocess:
    #   band: [1, 40]       # Hz
    #   {ica}
    # epochs:
    #   window: [-1, 1]     # Seconds around each event.
    #   conditions:         # Default: each event name is a condition.
    #     error: [wrong_left, wrong_right]
    #     correct: [right]
    analyses:               # Any of: {analyses}.
      {analysis}: {{}}
"""


def main(parser: ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), help="default: this one")
    folder = parser.parse_args(arguments).folder
    config, table = folder / "config.yaml", folder / "recordings.tsv"
    if config.exists():
        raise InputError(f"{config} exists already, and was left as it is. Edit it, or remove it.")
    is_bids = (folder / "dataset_description.json").exists()
    needs_table = not (is_bids or table.exists())
    source = "bids: ." if is_bids else f"table: {table.name}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        found = survey_folder(folder)
        labelled = any(_suits_iclabel(folder / file) for file in found.recordings[:1])
        ica = _ICLABEL if labelled else _EYES
        rows = guess_labels(folder, found.recordings, _lacks_events) if needs_table else []
        analysis = "contrast" if rows and "condition" in rows[0] else "states"
        choices = ", ".join(analysis_models())
        text = _CONFIG.format(source=source, ica=ica, analysis=analysis, analyses=choices)
        config.write_text(text, encoding="utf-8")
        print(f"Wrote {config}.")
        if needs_table:
            _write_table(table, rows)
            _say_what_is_left(found)
        if labelled:
            print(
                "The cap suits `ica: iclabel`, which removes eyes, muscle and heart. Uncomment it."
            )
    except OSError as error:
        raise InputError(f"{folder} cannot be written to: {error.strerror}.") from error
    move = "" if folder == Path() else f"cd {shlex.quote(str(folder))} && "
    print(f"Next: {move}dynconn check && dynconn run")
    return 0


def _suits_iclabel(path: Path) -> bool:
    from dynconn.preprocess.eeg.survey import suits_iclabel  # An empty folder need not load MNE.

    return suits_iclabel(path)


def _lacks_events(path: Path) -> bool:
    from dynconn.preprocess.eeg.survey import lacks_events

    return lacks_events(path)


def _write_table(table: Path, rows: list[dict[str, str]]) -> None:
    columns = list(rows[0]) if rows else ["subject", "path"]
    with table.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, columns, delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    if rows:
        counts = Counter(row["subject"] for row in rows).items()
        guessed = listing(name + f" ({count} files)" * (count > 1) for name, count in counts)
        print(f"Wrote {table} with {len(rows)} recordings. Subjects guessed: {guessed}.")
        print("Check them: all rows of one person, and no others, need the same `subject`.")
        for column in columns[2:]:
            labels = dict.fromkeys(row[column] for row in rows if row[column])
            print(f"{column.capitalize()}s found: {listing(labels)}.")
    else:
        print(f"Wrote {table}. Add a row for each recording.")


def _say_what_is_left(found: Survey) -> None:
    if found.skipped:
        print(f"Not listed, as parts of split files or not EEG: {listing(found.skipped)}.")
    if found.tables:
        print(
            f"Not listed: {listing(found.tables)}. If they are recordings, add their rows and a "
            "`unit` column (uV, mV or V)."
        )
    if found.others:
        kinds = Counter(path.suffix.lower() for path in found.others)
        firsts = {path.suffix.lower(): path for path in reversed(found.others)}
        named = [str(path) for path in found.others if kinds[path.suffix.lower()] <= _MOST_ALIKE]
        named += [f"{n} files like {firsts[kind]}" for kind, n in kinds.items() if n > _MOST_ALIKE]
        print(f"Passed over, as no EEG in a known format: {listing(named, 30)}.")
