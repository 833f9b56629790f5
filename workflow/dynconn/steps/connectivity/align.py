"""Gives all subjects' networks one set of channels and one time span.

A network depends on every channel, through the reference, and on the epoch's length. Picking the
shared channels out of finished networks would therefore leave differences between caps that pass
for differences between people. A subject's own step knows of no other subject, so those who have
more than the rest are computed again.
"""

from collections.abc import Sequence
from pathlib import Path

from dynconn.io.results import write_arrays
from dynconn.preprocess.epochs.inventory import member_inventories
from dynconn.preprocess.epochs.layout import Layout
from dynconn.settings.connectivity import Connectivity


def run(
    epochs: list[Path],
    cohort: Path,
    aligned: Path,
    settings: Connectivity,
    template: Sequence[Path] = (),
) -> None:
    aligned.mkdir(parents=True, exist_ok=True)
    inventories = member_inventories(epochs, cohort)
    layout = Layout.shared_by(list(inventories.values()))
    for folder in (folder for folder, own in inventories.items() if layout.cuts(own)):
        from dynconn.connectivity.subject import subject_networks  # Most studies never need MNE.

        networks = subject_networks(folder, settings, layout=layout, template=template)
        write_arrays(aligned / f"{folder.parent.name}.nc", networks)
