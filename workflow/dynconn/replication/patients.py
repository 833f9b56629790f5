"""What the experiments on simulated patients share."""

from typing import Any

import numpy as np

from dynconn.methods.seizure import scoring
from dynconn.methods.seizure.alarms import Span, detections
from dynconn.methods.seizure.monitor import Readings, SeizureMonitor
from dynconn.settings.analyses.seizure import SeizureSettings
from dynconn.simulate.patients import CAP_19, make_patient, simulate_recording

DEFAULTS = SeizureSettings()


class Case:
    """One recording of a new patient."""

    def __init__(
        self, duration: float, n_seizures: int, sfreq: float, rng: np.random.Generator
    ) -> None:
        patient = make_patient(rng)
        self.eeg, planted = simulate_recording(patient, duration, n_seizures, sfreq, rng)
        self.seizures: list[Span] = [(each.onset, each.onset + each.duration) for each in planted]
        self.duration, self.sfreq, self.positions = duration, sfreq, patient.head.electrodes

    def read(self, **settings: Any) -> Readings:
        monitor = SeizureMonitor(self.sfreq, CAP_19, self.positions, SeizureSettings(**settings))
        return monitor.push(self.eeg)

    def auc(self, times: np.ndarray, scores: np.ndarray) -> float:
        ictal = scoring.is_ictal(times, DEFAULTS.window, self.seizures)
        return scoring.roc(scores, ictal, np.zeros(0))[0]

    def event_scores(self, times: np.ndarray, alarms: np.ndarray) -> dict[str, float]:
        found = detections(times, alarms, DEFAULTS.step, self.duration)
        return scoring.event_scores([scoring.match(self.seizures, found, self.duration)])
