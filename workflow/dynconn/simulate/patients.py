"""Simulated clinical EEG: seizures among artefacts and benign rhythms, on a drifting background."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from dynconn.simulate import ictal, interictal
from dynconn.simulate.ictal import Seizure
from dynconn.simulate.scalp import Head, make_head

CAP_19 = (
    *("Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz", "C4", "T8"),
    *("P7", "P3", "Pz", "P4", "P8", "O1", "O2"),
)
_FOCI = ("T7", "T8", "F7", "F8", "T7", "T8", "F3", "F4", "C3", "C4", "P7", "P8")
_N_BACKGROUND, _N_SPREAD = 24, 4


@dataclass(frozen=True)
class Patient:
    """What stays the same over a patient's recordings. Fields are channel × source."""

    head: Head
    background: np.ndarray
    alpha: np.ndarray
    midline: np.ndarray
    focus: np.ndarray
    """The seizure's origin, then the places that it spreads to."""
    focus_channel: str
    size: float
    """The background's root mean square, in volts."""
    alpha_frequency: float


def make_patient(rng: np.random.Generator) -> Patient:
    head, channel = _head(), str(rng.choice(_FOCI))
    origin = head.below(channel, 0.65)
    nearest = np.argsort(np.linalg.norm(head.electrodes - origin, axis=1))[1:7]
    spread = [CAP_19[index] for index in sorted(rng.permutation(nearest)[:_N_SPREAD])]
    named = [channel, *spread, "O1", "O2", "Pz", "F3", "Fz", "F4", "Cz"]
    points = [*head.random_points(_N_BACKGROUND, rng), *(head.below(name, 0.65) for name in named)]
    fields = head.topographies(np.array(points), 0.4, rng)
    fields[:, _N_BACKGROUND:] /= np.abs(fields[:, _N_BACKGROUND:]).max(axis=0)
    background, focus, alpha, midline = np.split(
        fields.astype(np.float32), np.cumsum([_N_BACKGROUND, 1 + _N_SPREAD, 3]), axis=1
    )
    size = 1e-6 * np.exp(rng.uniform(np.log(12), np.log(35)))
    return Patient(head, background, alpha, midline, focus, channel, size, rng.uniform(8.5, 11.5))


def simulate_recording(
    patient: Patient, duration: float, n_seizures: int, sfreq: float, rng: np.random.Generator
) -> tuple[np.ndarray, list[Seizure]]:
    """Channel × sample volts on `CAP_19` against a distant reference, and the seizures in them."""
    n_times, size = round(duration * sfreq), patient.size
    eeg = size * interictal.background(patient.background, n_times, sfreq, rng)
    interictal.add_rhythms(
        eeg, size * patient.alpha, size * patient.midline, patient.alpha_frequency, sfreq, rng
    )
    seizures = ictal.draw_seizures(n_seizures, duration, rng)
    for seizure in seizures:
        fields = patient.midline if seizure.generalised else patient.focus
        ictal.add_seizure(eeg, seizure, size * fields, patient.head, sfreq, rng)
    interictal.add_artefacts(eeg, patient.head, sfreq, rng)
    return eeg, seizures


@cache
def _head() -> Head:
    return make_head(CAP_19, 1.0)
