import os

import mne
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.stored.cleaned import read_cleaned
from recordings import cleaned
from support import plain_eeg
from validation.cleaning import blinks_and_alpha, signals

CAP = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 Pz P8 O1 Oz O2".split()  # noqa: SIM905


def test_real_blinks_go_and_alpha_stays_by_one_filter_for_both_runs(real_data, tmp_path):
    runs = [
        mne.io.read_raw(file).rename_channels(lambda name: name.strip(".")).pick(CAP)
        for file in sorted(real_data.glob("eegmmidb/S001/*R0[12].edf"))
    ]
    before, after = (cleaned(tmp_path, *runs, ica=ica) for ica in (False, "iclabel"))
    gone, *alpha = blinks_and_alpha(signals(before), signals(after))
    assert gone > 0.7 and min(alpha) > 0.8
    assert any(reason.startswith("eyes") for reason in after.reasons("component").values())
    first, second = (
        [own.open().get_data() for own in read_cleaned(each.folder)] for each in (before, after)
    )
    operator = second[0] @ np.linalg.pinv(first[0])
    np.testing.assert_allclose(operator @ first[1], second[1], atol=1e-8)
    assert os.environ["ORT_DISABLE_TELEMETRY"] == "1"


def test_a_cap_or_a_recording_that_is_too_small_is_refused(tmp_path, rng):
    with pytest.raises(InputError, match="at least 8 good channels"):
        cleaned(tmp_path, plain_eeg(rng, CAP[:4]), ica="iclabel")
    with pytest.raises(InputError, match="needs 20 s"):
        cleaned(tmp_path, plain_eeg(rng, CAP, seconds=10), ica="iclabel")
