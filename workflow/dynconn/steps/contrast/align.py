"""Computes networks again on what all subjects share, for those who have more."""

from pathlib import Path

from dynconn.settings.analyses.contrast import NetworkSettings
from dynconn.settings.preprocess import Reference
from dynconn.steps.alignment import to_align
from dynconn.steps.contrast import networks


def run(
    epochs: list[Path],
    cohort: Path,
    aligned: Path,
    reference: Reference | None,
    min_trials: int,
    settings: NetworkSettings,
) -> None:
    for folder, file, layout in to_align(epochs, cohort, aligned):
        networks.run(folder, file, False, reference, min_trials, settings, layout)
