"""Cuts one subject's EEG into windows of band-limited samples."""

from pathlib import Path

from dynconn.analyses.recurrence.eeg import cut_eeg
from dynconn.analyses.recurrence.stored import write_subject
from dynconn.errors import concerning
from dynconn.io.stored.cleaned import read_cleaned
from dynconn.settings.analyses.recurrence import WindowSettings
from dynconn.settings.epochs import CuttingSettings
from dynconn.settings.preprocess import Reference
from dynconn.settings.space import SpaceSettings


def run(
    cleaned: Path,
    template: list[Path],
    cut: Path,
    reference: Reference | None,
    naming: CuttingSettings,
    settings: WindowSettings,
    space: SpaceSettings,
) -> None:
    cuts = []
    for recording in read_cleaned(cleaned):
        with concerning(recording.source):
            cuts.append(cut_eeg(recording, reference, naming, settings, space, template))
    write_subject(cut, cuts)
