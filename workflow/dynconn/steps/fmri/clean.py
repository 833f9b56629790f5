"""Cleans one subject's fMRI runs."""

from pathlib import Path

from dynconn.errors import concerning
from dynconn.io.stored.bold import write_bold
from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.fmri.cleaning import clean_bold
from dynconn.preprocess.fmri.reading import read_run
from dynconn.settings.fmri import FmriSettings
from dynconn.settings.recording import Recording


def run(bold: Path, recordings: list[Recording], needs_tr: bool, settings: FmriSettings) -> None:
    log, runs = QualityLog(recordings[0].subject), []
    for recording in recordings:
        own_log = log.of(recording.name)
        raw = read_run(recording, settings, needs_tr, own_log)
        with concerning(recording.bold or recording.arrays):
            runs.append(clean_bold(raw, settings, own_log))
    write_bold(bold, runs)
    log.write(bold / "quality.tsv")
