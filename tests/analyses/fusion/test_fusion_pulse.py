"""The pulse artefact, planted on a signal that is known."""

import mne
import numpy as np
import pytest

from dynconn.analyses.fusion.eeg_spectrum import eeg_at_volumes
from dynconn.errors import InputError
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.fusion.pulse import DELAY, beat_windows, pulse_artefact
from dynconn.settings.analyses.fusion import FusionSettings
from dynconn.settings.overrides import Override
from dynconn.settings.preprocess import CleaningSettings
from dynconn.simulate.pulse import heartbeats, pulse_waves, with_pulse
from dynconn.simulate.scalp import CAP_32, pink_noise, rhythm
from recordings import saved
from support import plain_eeg


def at_volumes(tmp_path, raw, overrides=(), **options):
    settings, log = FusionSettings(offset=5, **options), QualityLog("01")
    row = saved(tmp_path, raw)
    return eeg_at_volumes(row, 30, 2.0, settings, CleaningSettings(), None, log, overrides), log


@pytest.mark.parametrize("size", [0, 10])
def test_it_leaves_less_error_than_the_published_basis_set_beside_a_strong_rhythm(rng, size):
    truth = rhythm(10, 1, 15360, 128, rng) + 0.5 * pink_noise(1, 15360, 128, rng)
    truth = mne.filter.filter_data(truth.astype(float), 128, 1, 40)
    beats = heartbeats(120, rng)
    spoilt = truth + size * pulse_waves(beats, 1, 15360, 128, rng)
    ours = spoilt[0] - pulse_artefact(spoilt[0], beat_windows(beats, 128))
    raw = mne.io.RawArray(spoilt, mne.create_info(["Oz"], 128, "eeg"))
    theirs = mne.preprocessing.apply_pca_obs(raw, ["Oz"], qrs_times=beats[:-2] + DELAY).get_data()
    assert np.var(ours - truth) < min(0.3 * np.var(truth), np.var(theirs - truth) / 2)


def test_the_beats_come_from_the_ecg_or_from_markers(tmp_path, rng):
    raw = plain_eeg(rng, CAP_32[:8], seconds=70, events=())
    truth, _ = at_volumes(tmp_path, raw)
    pulsing = with_pulse(raw.copy(), 60, np.random.default_rng(1))
    beats = mne.Annotations(heartbeats(70, np.random.default_rng(1)), 0, "R")
    marked = pulsing.copy().drop_channels("ECG").set_annotations(beats)

    def error(result):
        return np.var(result.segments - truth.segments)

    kept, _ = at_volumes(tmp_path, pulsing, pulse_artefact="keep")
    for result, log in (
        at_volumes(tmp_path, pulsing),
        at_volumes(tmp_path, marked, heartbeats="R"),
    ):
        assert error(result) < 0.05 * error(kept)
        assert ("pulse artefact", "corrected") in [(row["name"], row["action"]) for row in log.rows]
    assert truth.applied["pulse"] == "unknown"
    assert at_volumes(tmp_path, with_pulse(raw.copy(), 0.01, rng))[0].applied["pulse"] == "slight"
    with pytest.raises(InputError, match="no ECG channel"):
        at_volumes(tmp_path, raw, pulse_artefact="subtract")


def test_an_override_of_time_counts_from_the_start_of_the_recording(tmp_path, rng):
    row = Override(subject="01", item="time", name="9.5-10.5", action="drop")
    result, log = at_volumes(tmp_path, plain_eeg(rng, CAP_32[:8], seconds=70), [row])
    assert list(np.flatnonzero(~result.good_volumes)) == [2]
    assert [(own["name"], own["reason"]) for own in log.rows] == [("volume 3", "override")]
