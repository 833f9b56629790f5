"""Computes networks again on what all subjects share, for those who have more."""

from pathlib import Path

from dynconn.settings.analyses.states import ConnectivitySettings
from dynconn.settings.preprocess import Reference
from dynconn.steps.alignment import to_align
from dynconn.steps.states import connectivity


def run(
    epochs: list[Path],
    cohort: Path,
    aligned: Path,
    reference: Reference | None,
    min_trials: int,
    settings: ConnectivitySettings,
) -> None:
    for folder, file, layout in to_align(epochs, cohort, aligned):
        connectivity.run(folder, file, False, reference, min_trials, settings, layout)
