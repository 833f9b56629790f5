"""Loads a cleaned continuous recording for an analysis, a piece at a time."""

import mne

from dynconn.io.eeg.events import annotated_events
from dynconn.methods.transitions.detection import Signal
from dynconn.preprocess.eeg.reference import is_csd, reference_matrix
from dynconn.settings.preprocess import Reference


def micro_scale(info: mne.Info, reference: Reference) -> float:
    """The factor from V to µV, or from V/m² to µV/cm² for a current source density."""
    return 1e2 if reference == "csd" or is_csd(info) else 1e6


def referenced_signal(raw: mne.io.BaseRaw, reference: Reference) -> Signal:
    """The recording in µV, or µV/cm², with its bad stretches and breaks."""
    matrix = micro_scale(raw.info, reference) * reference_matrix(raw.info, reference)
    return Signal(
        lambda start, stop: matrix @ raw.get_data(start=start, stop=stop),
        int(raw.n_times),
        float(raw.info["sfreq"]),
        [(e.onset, e.onset + e.duration) for e in annotated_events(raw) if e.is_bad],
    )
