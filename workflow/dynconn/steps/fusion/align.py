"""Aligns one subject's EEG spectrum to the fMRI volumes, and adds the lead field."""

from pathlib import Path

from dynconn.io.aligned import write_aligned
from dynconn.io.bold import read_bold
from dynconn.io.quality import QualityLog
from dynconn.preprocess.fusion.assembly import align_subject
from dynconn.settings.analyses.fusion import AlignmentSettings
from dynconn.settings.preprocess import CleaningSettings
from dynconn.settings.recording import Recording
from dynconn.steps.seeds import generator


def run(
    bold: Path,
    aligned: Path,
    quality: Path,
    recordings: list[Recording],
    settings: AlignmentSettings,
    cleaning: CleaningSettings,
    seed: int,
) -> None:
    log = QualityLog(recordings[0].subject)
    rng = generator(seed, "fusion", "clean", log.subject)
    write_aligned(aligned, align_subject(recordings, read_bold(bold), settings, cleaning, rng, log))
    log.write(quality)
