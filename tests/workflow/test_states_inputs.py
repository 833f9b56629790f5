import mne
import numpy as np

from dynconn.io.results import read_arrays
from dynconn.settings.analyses.states import StatesSettings
from dynconn.settings.epochs import CohortSettings, CuttingSettings
from dynconn.steps.connectivity import networks as connectivity
from dynconn.steps.preprocess import cohort, epochs
from in_process import stage, states
from recordings import cleaned, saved
from support import CAP_32, plain_eeg


def lone_study(tmp_path, row):
    """The stored networks, the evidence, and the section as text."""
    cut, members = tmp_path / "epochs", tmp_path / "cohort.tsv"
    epochs.run(cleaned(tmp_path, row).folder, cut, CuttingSettings())
    cohort.run([cut], members, tmp_path / "log.tsv", None, CohortSettings())
    settings = StatesSettings(measures=["plv"], methods=["consensus"], summaries=["mean"])
    text = str(states(tmp_path, [cut], members, settings))
    return read_arrays(tmp_path / "0.nc"), read_arrays(tmp_path / "evidence.nc"), text


def test_resting_input_that_is_already_csd_is_described_as_such(tmp_path, rng):
    raw = plain_eeg(rng, CAP_32[::3], events=()).set_montage("biosemi64", match_case=False)
    row = saved(tmp_path, mne.preprocessing.compute_current_source_density(raw), condition="rest")
    networks, evidence, text = lone_study(tmp_path, row)
    waveform = evidence["waveform"]
    assert waveform.attrs["units"] == "µV/cm²" and np.abs(waveform).max() < 10
    assert "computed on the current source density (" in text and "not computed on" not in text
    assert "locked to no event" in text
    assert f"across {networks['trials_per_block'].item()} trials" in text


def test_a_rare_event_and_a_sparse_cap_are_named(tmp_path, rng):
    raw = plain_eeg(rng, CAP_32[::2], seconds=85, events=["go"] * 5 + ["pause"])
    text = lone_study(tmp_path, saved(tmp_path, raw))[2]
    assert "“pause” has few trials" in text and "With 16 channels, the current source" in text


def test_a_steady_drift_in_short_epochs_leaves_the_networks_alone(tmp_path, rng):
    trials = mne.make_fixed_length_epochs(plain_eeg(rng, CAP_32[:4]), 1, preload=True)
    slopes = rng.normal(0, 2e-4, (4, 1))
    drifting = trials.copy().apply_function(lambda x: x + slopes * trials.times, channel_wise=False)
    found, settings = [], StatesSettings(measures="plv")
    for name, own in {"steady": trials, "drifting": drifting}.items():
        epochs.run(cleaned(tmp_path, own).folder, tmp_path / name, CuttingSettings(reject="none"))
        connectivity.run(tmp_path / name, tmp_path / f"{name}.nc", False, stage(settings))
        found.append(read_arrays(tmp_path / f"{name}.nc")["network"])
    np.testing.assert_allclose(*found, atol=0.01)
