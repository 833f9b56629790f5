"""The recording that plays when no input is named: eyes that open and close, and seizures."""

from pathlib import Path

import numpy as np

from dynconn.settings.recording import Recording
from dynconn.simulate.dipoles import HEADSET
from dynconn.simulate.ictal import Seizure, add_seizure
from dynconn.simulate.rest import SFREQ, draw_blocks, simulate_rest
from dynconn.simulate.scalp import CAP_32, make_head

_FIRST_SEIZURE, _BETWEEN_SEIZURES, _SEIZURE_SECONDS = 75, 240, 40
# Occipital alpha power then rises 4 to 30 times as the eyes close, much as in real people.
_EYES_EFFECT = 1.75
_FOCUS, _BACKGROUND_VOLTS = ("T7", "F7", "FC5", "P7"), 15e-6


def simulated_recording(
    folder: Path, rng: np.random.Generator, duration: float = 900.0
) -> Recording:
    """Write 14 channels at 128 Hz, with the planted truth as annotations."""
    raw = simulate_rest(draw_blocks("eyes", duration, rng), duration, _EYES_EFFECT, rng)
    head = make_head(CAP_32, SFREQ)
    fields = head.topographies(np.array([head.below(name, 0.65) for name in _FOCUS]), 0.4, rng)
    fields *= _BACKGROUND_VOLTS / np.abs(fields).max(axis=0)
    volts = raw.get_data()
    for onset in range(_FIRST_SEIZURE, int(duration) - _SEIZURE_SECONDS, _BETWEEN_SEIZURES):
        add_seizure(volts, Seizure(onset, _SEIZURE_SECONDS, False, False), fields, head, SFREQ, rng)
        raw.annotations.append(onset, _SEIZURE_SECONDS, "seizure")
    raw[:] = volts
    raw.pick(list(HEADSET)).save(path := folder / "simulated_eeg.fif")
    return Recording(subject="live", name="Simulated recording", path=path)
