"""Real 64-channel EEG, to which the validations on the cortex add sources."""

import mne

from dynconn.io.channels import standard_name

CREDIT = "real 64-channel EEG (Schalk et al. 2004)"
IN_VIEW, SET_ASIDE = ("S001", "S002"), ("S003", "S004", "S026", "S079")


def minutes(data, people=SET_ASIDE):
    """The cap, and each whole minute of these people's runs as 30 trials of 2 s, in µV."""
    found = []
    for file in sorted(own for name in people for own in data.glob(f"eegmmidb/{name}/*.edf")):
        raw = mne.io.read_raw(file, preload=True, verbose="error").rename_channels(standard_name)
        raw.set_montage("fsaverage_1005").filter(1, 40, verbose="error")
        size = round(60 * raw.info["sfreq"])
        for start in range(0, raw.n_times - size + 1, size):
            signals = 1e6 * raw.get_data(start=start, stop=start + size)
            found.append(signals.reshape(64, 30, -1).swapaxes(0, 1))
    return raw.info, found
