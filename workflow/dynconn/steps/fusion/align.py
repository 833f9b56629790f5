"""Aligns one subject's EEG spectrum to the fMRI volumes, and adds the lead field."""

from collections.abc import Sequence
from pathlib import Path

from dynconn.analyses.fusion.aligned import write_aligned
from dynconn.analyses.fusion.assembly import align_subject
from dynconn.io.stored.bold import read_bold
from dynconn.io.stored.quality import QualityLog
from dynconn.seeds import generator
from dynconn.settings.analyses.fusion import AlignmentSettings
from dynconn.settings.overrides import Override
from dynconn.settings.preprocess import CleaningSettings
from dynconn.settings.recording import Recording


def run(
    bold: Path,
    aligned: Path,
    quality: Path,
    recordings: list[Recording],
    settings: AlignmentSettings,
    cleaning: CleaningSettings,
    seed: int,
    overrides: Sequence[Override] = (),
) -> None:
    log = QualityLog(recordings[0].subject)
    rng = generator(seed, "fusion", "clean", log.subject)
    runs = read_bold(bold)
    write_aligned(aligned, align_subject(recordings, runs, settings, cleaning, rng, log, overrides))
    log.write(quality)
