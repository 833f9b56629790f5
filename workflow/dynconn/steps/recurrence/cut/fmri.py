"""Cuts one subject's fMRI into windows."""

from pathlib import Path

from dynconn.analyses.recurrence.fmri import cut_fmri
from dynconn.analyses.recurrence.stored import write_subject
from dynconn.errors import concerning
from dynconn.io.stored.bold import read_bold
from dynconn.settings.analyses.recurrence import WindowSettings
from dynconn.settings.recording import Recording


def run(cleaned: Path, cut: Path, recordings: list[Recording], settings: WindowSettings) -> None:
    cuts = []
    for bold, recording in zip(read_bold(cleaned), recordings, strict=True):
        with concerning(recording.bold or recording.arrays):
            cuts.append(cut_fmri(bold, recording, settings))
    write_subject(cut, cuts)
