"""Sessions, conditions and groups, where the files of a folder that is not BIDS name them."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from dynconn.errors import InputError
from dynconn.io.layouts.bids import session_order
from dynconn.io.layouts.design_columns import listed_groups
from dynconn.io.layouts.folder_survey import guess_subjects


def guess_labels(
    folder: Path, files: list[Path], lacks_events: Callable[[Path], bool]
) -> list[dict[str, str]]:
    """The rows of a recordings table, with each subject's sessions in the order of time."""
    subjects = guess_subjects(files)
    columns = {"subject": subjects, "path": [file.as_posix() for file in files]}
    if sessions := _labels("ses", files):
        columns["session"] = sessions
    if tasks := _labels("task", files):
        # A condition would take the place of a recording's events.
        one_each = dict(zip(tasks, files, strict=True)).values()
        if all(lacks_events(folder / file) for file in one_each):
            columns["condition"] = tasks
    if (participants := folder / "participants.tsv").is_file():
        with suppress(InputError):  # A design that needs this table will name its fault.
            if groups := listed_groups(participants, set(subjects)):
                columns["group"] = [groups.get(subject, "") for subject in subjects]
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if sessions:  # By session first: the table's order counts, and a subject may lack one.
        rows.sort(key=lambda row: session_order(row["session"]))
    return rows


def _labels(key: str, files: list[Path]) -> list[str]:
    """Each file's label after `key-`; none unless all files have one, and some differ."""
    found = [re.search(rf"(?<![A-Za-z]){key}-([A-Za-z0-9]+)", file.as_posix()) for file in files]
    labels = [match[1] for match in found if match]
    return labels if len(labels) == len(files) and len(set(labels)) > 1 else []
