"""Loads a subject's epochs for an analysis."""

from dataclasses import dataclass
from pathlib import Path

import mne
import numpy as np

from dynconn.errors import concerning
from dynconn.io.channels import channel_positions
from dynconn.io.eeg.opening import is_averaged, trial_names
from dynconn.io.results import read_json
from dynconn.preprocess.eeg.reference import choose_reference, reference_matrix
from dynconn.preprocess.epochs.inventory import INVENTORY_FILE
from dynconn.preprocess.epochs.layout import Layout
from dynconn.settings.preprocess import Reference

EPOCHS_FILE = "trials-epo.fif"


@dataclass(frozen=True)
class Trials:
    """A subject's clean trials of all conditions."""

    subject: str
    data: np.ndarray
    """Trial × channel × time, in V, or V/m² after CSD."""
    conditions: np.ndarray
    """The condition of each trial."""
    times: np.ndarray
    info: mne.Info
    reference: Reference
    averaged: bool
    """Whether each "trial" is the average of a condition."""

    @property
    def sfreq(self) -> float:
        return float(self.info["sfreq"])

    @property
    def duration(self) -> float:
        return len(self.times) / self.sfreq

    @property
    def channels(self) -> list[str]:
        return list(self.info.ch_names)

    @property
    def positions(self) -> np.ndarray:
        return channel_positions(self.info)

    def of(self, condition: str) -> np.ndarray:
        return self.data[self.conditions == condition]


def load_trials(
    folder: Path, configured: Reference | None, preferred: Reference, layout: Layout | None = None
) -> Trials | None:
    """The trials in a subject's `epochs` folder, re-referenced; None if the subject has none.

    A subject without trials is no error here: the cohort step names or excludes them. What
    lies outside `layout` is cut off before the reference is applied.
    """
    if not (folder / EPOCHS_FILE).exists():
        return None
    subject = read_json(folder / INVENTORY_FILE)["subject"]
    epochs = mne.read_epochs(folder / EPOCHS_FILE)
    if layout:
        epochs.pick([name for name in epochs.ch_names if name in layout.channels])
        if layout.shortens((epochs.tmin, epochs.tmax)):
            epochs.crop(*layout.window)
    with concerning(f"Subject {subject}"):
        reference = choose_reference(epochs.info, configured, preferred)
    data = reference_matrix(epochs.info, reference) @ epochs.get_data(copy=False)
    conditions = np.array(trial_names(epochs))
    return Trials(
        subject, data, conditions, epochs.times, epochs.info, reference, is_averaged(epochs)
    )
