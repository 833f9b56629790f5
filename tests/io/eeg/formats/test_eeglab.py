import numpy as np
import pytest
from scipy.io import savemat

from dynconn.errors import InputError
from dynconn.io.eeg.events import Event, recording_events
from dynconn.io.eeg.opening import open_eeg, trial_names
from dynconn.preprocess.epochs.conditions import stored_conditions
from dynconn.settings.epochs import CuttingSettings
from dynconn.settings.recording import Recording


def structs(rows, *fields):
    return np.array([tuple(row) for row in rows], [(field, object) for field in fields])


def saved(folder, n_trials, events, epochs=()):
    """A data set as EEGLAB lays it out, of 2 s a trial at 100 Hz."""
    data = np.random.default_rng(0).normal(0, 10, (2, 200, n_trials)).squeeze()
    fields = {"nbchan": 2.0, "trials": float(n_trials), "pnts": 200.0, "srate": 100.0, "data": data}
    fields |= {"xmin": -1.0, "xmax": 0.99, "chanlocs": structs([["Cz"], ["Pz"]], "labels")}
    fields |= {"event": structs(events, "type", "latency", "duration")}
    savemat(
        folder / "a.set", {"EEG": fields | {"epoch": structs(epochs, "eventtype", "eventlatency")}}
    )
    return Recording(subject="01", path=folder / "a.set")


def epoched(folder, *trials):
    events = [
        (name, 200 * index + 101 + at / 10, 0.0)
        for index, trial in enumerate(trials)
        for at, name in trial.items()
    ]
    rows = [[np.array([*part], object) for part in (own.values(), own)] for own in trials]
    return saved(folder, len(trials), events, rows)


@pytest.mark.parametrize(("usual", "rare"), [("standard", "target"), (1.0, 2.0)])
def test_an_epoch_is_named_by_its_event_at_time_zero(tmp_path, usual, rare):
    trials = ({-800.0: usual, 0.0: rare, 800.0: usual}, {-800.0: rare, 0.0: usual}, {0.0: rare})
    named = {"usual": str(usual).removesuffix(".0"), "rare": str(rare).removesuffix(".0")}
    names = trial_names(open_eeg(epoched(tmp_path, *trials)))
    conditions = stored_conditions(names, CuttingSettings(conditions=named))
    assert conditions == ["rare", "usual", "rare"]


def test_an_epoch_without_an_event_at_time_zero_is_refused(tmp_path):
    with pytest.raises(InputError, match="epoch 2 has several events but none at time zero"):
        open_eeg(epoched(tmp_path, {0.0: "a"}, {-300.0: "a", 400.0: "b"}))


def test_a_boundary_has_no_length(tmp_path):
    recording = saved(tmp_path, 1, [("boundary", 51.0, 100.0), ("go", 101.0, 10.0)])
    events = recording_events(recording, open_eeg(recording))
    assert events == [Event(0.5, 0, "boundary"), Event(1, pytest.approx(0.1), "go")]
