"""Gives all subjects' networks one set of channels and one time span.

A network depends on every channel, through the reference, and on the epoch's length. Picking the
shared channels out of finished networks would therefore leave differences between caps that pass
for differences between people. A subject's own step knows of no other subject, so those who have
more than the rest are computed again.
"""

from collections.abc import Iterator
from pathlib import Path

from dynconn.io.results import read_json, read_table
from dynconn.preprocess.epochs.layout import Layout
from dynconn.preprocess.epochs.trials import INVENTORY_FILE


def to_align(
    epochs: list[Path], cohort: Path, aligned: Path
) -> Iterator[tuple[Path, Path, Layout]]:
    """For each such subject: their epochs, the file to write in `aligned`, and what to keep."""
    aligned.mkdir(parents=True, exist_ok=True)
    members = set(read_table(cohort)["subject"])
    inventories = {folder: read_json(folder / INVENTORY_FILE) for folder in epochs}
    used = {folder: own for folder, own in inventories.items() if own["subject"] in members}
    layout = Layout.shared_by(list(used.values()))
    for folder, own in used.items():
        if layout.cuts(own):
            yield folder, aligned / f"{folder.parent.name}.nc", layout
