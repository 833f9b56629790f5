import numpy as np

from dynconn.io.channels import montage_positions
from dynconn.io.head.lobes import channel_lobes

NAMES = {"Fpz": "frontal", "AF7": "frontal", "FCz": "central", "FT8": "temporal"}
NAMES |= {"TP9": "temporal", "CP3": "parietal", "PO7": "occipital", "Iz": "occipital"}


def test_names_and_bare_positions_give_the_same_lobes():
    positions = np.array([montage_positions()[name] for name in NAMES])
    assert channel_lobes(list(NAMES), positions) == list(NAMES.values())
    assert channel_lobes([f"E{n}" for n in range(8)], positions + 0.002) == list(NAMES.values())


def test_unplaced_channels_have_no_lobe():
    assert channel_lobes(["a", "b"], np.full((2, 3), np.nan)) == ["", ""]
