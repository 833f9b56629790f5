"""How large each kept trial is, and how much of it looks like eyes or muscle."""

import mne
import numpy as np
import pandas as pd

from dynconn.io.channels import channel_positions
from dynconn.methods.contamination import contamination
from dynconn.preprocess.eeg.reference import commonly_referenced

_BLOCK_SAMPLES = 2_000_000


def trial_measures(epochs: mne.BaseEpochs, low_pass: float | None) -> pd.DataFrame:
    """A row per trial. `peak` is its largest peak-to-peak amplitude in µV."""
    data = epochs.get_data(copy=False)
    forward = np.nan_to_num(channel_positions(epochs.info)[:, 1])
    blocks = np.array_split(data, 1 + data.size // _BLOCK_SAMPLES)
    referenced = (commonly_referenced(block, epochs.info) for block in blocks)
    measures = contamination(referenced, epochs.info["sfreq"], forward, low_pass)
    labels = epochs.metadata[["recording", "condition", "name"]].reset_index(drop=True)
    return labels.assign(peak=1e6 * np.ptp(data, axis=2).max(axis=1), **measures)
