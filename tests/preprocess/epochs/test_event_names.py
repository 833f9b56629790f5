import pytest

from dynconn.errors import InputError
from dynconn.preprocess.epochs.event_names import absent_events


def test_a_misspelt_event_is_refused():
    with pytest.raises(InputError, match=r"'wrong_rigth'.*Did you mean 'wrong_right'"):
        absent_events(["wrong_left", "wrong_rigth"], ["wrong_left", "wrong_right", "right"])


def test_codes_that_never_occurred_are_only_listed():
    recorded = ["Stimulus/S111", "Stimulus/S113", "wrong_left"]
    named = ["S111", "Stimulus/S112", "wrong_left", "wrong_lift"]
    assert absent_events(named, recorded) == ["Stimulus/S112", "wrong_lift"]
