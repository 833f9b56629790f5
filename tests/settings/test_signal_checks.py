from dataclasses import replace

import pytest

from dynconn.errors import InputError
from dynconn.settings.analyses.erp import ErpSettings
from dynconn.settings.analyses.states import StatesSettings
from dynconn.settings.signal import Signal

USUAL = Signal(128, 32, 600, epoch_seconds=2, averaged=False, n_subjects=20, memory_mb=4000)


def test_what_fits_the_headers_passes_and_averages_cannot_give_states():
    for settings in (StatesSettings(), ErpSettings(window=(-1, 1))):
        settings.check_signal(USUAL)
    with pytest.raises(InputError, match="single trials"):
        StatesSettings().check_signal(replace(USUAL, averaged=True))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (StatesSettings(cycles=9), "longer than the epochs"),
        (StatesSettings(max_rank=33), "32 channels"),
        (StatesSettings(time_step=1e-5), "GB of memory"),
        (ErpSettings(window=(0, 500)), "lasts 500 s"),
        (ErpSettings(atoms=2, sparsity=3), "3 atoms of only 2"),
    ],
)
def test_impossible_settings_are_refused_before_any_work(settings, message):
    with pytest.raises(InputError, match=message):
        settings.check_signal(USUAL)
