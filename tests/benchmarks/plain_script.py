"""What a user would write instead of dynconn: a BIDS folder to each subject's theta networks."""

import sys

import mne
import mne_bids
import numpy as np
from mne_connectivity import spectral_connectivity_epochs

for path in mne_bids.find_matching_paths(sys.argv[1], suffixes="eeg", extensions=[".edf", ".vhdr"]):
    raw = mne_bids.read_raw_bids(path).load_data().pick("eeg").filter(1, 40)
    raw.set_montage("fsaverage_1005")
    epochs = mne.Epochs(raw, tmin=-1, tmax=1, baseline=None, reject={"eeg": 400e-6}, preload=True)
    epochs = mne.preprocessing.compute_current_source_density(epochs)
    for condition in ("wrong", "correct"):
        networks = spectral_connectivity_epochs(
            epochs[f"{condition}_left", f"{condition}_right"],
            method=["plv", "wpli"],
            mode="cwt_morlet",
            cwt_freqs=np.arange(4.0, 8.0),
            cwt_n_cycles=3,
            faverage=True,
        )
        np.save(f"{path.subject}_{condition}.npy", [each.get_data() for each in networks])
