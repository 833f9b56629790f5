import numpy as np
import pytest
from mne.time_frequency import psd_array_multitaper
from scipy.signal import lfilter

from dynconn.methods.fusion.coupling import lagged_coupling
from dynconn.methods.fusion.glm import informed_glm, power_regressor
from dynconn.methods.fusion.scanner import locked_share, subtract_average_artefact
from dynconn.methods.fusion.spectrum import multitaper_power


def slow_noise(rng, *shape, memory=0.7):
    return lfilter([1], [1, -memory], rng.normal(size=(*shape[:-1], shape[-1] + 30)))[..., 30:]


def test_the_spectrum_equals_that_of_mne(rng):
    segments = rng.normal(size=(3, 4, 256))
    theirs, frequencies = psd_array_multitaper(segments, 128, 2, 30, 2.0, normalization="full")
    ours = multitaper_power(segments, 128, frequencies, 2.0)
    np.testing.assert_allclose(ours, theirs.transpose(1, 2, 0), rtol=1e-6)


@pytest.mark.parametrize("samples_per_volume", [2000, 2000.37])
def test_subtraction_removes_the_artefact_also_without_a_shared_clock(rng, samples_per_volume):
    phases = np.arange(round(40 * samples_per_volume)) / samples_per_volume
    eeg, artefact = rng.normal(size=len(phases)), 100 * np.sin(2 * np.pi * 34 * phases)
    starts = np.round(samples_per_volume * np.arange(40)).astype(int)
    cleaned = subtract_average_artefact(eeg + artefact, starts)
    assert np.std(cleaned - eeg) < 0.3


def test_the_locked_share_is_that_of_the_repeating_part(rng):
    eeg = rng.normal(size=(60, 5, 200))
    assert locked_share(eeg) < 0.01
    assert locked_share(eeg + rng.normal(size=(5, 200))) == pytest.approx(0.5, abs=0.05)


def test_a_delayed_course_peaks_at_its_lag_across_runs_and_gaps(rng):
    eeg = [slow_noise(rng, size) for size in (80, 50)]
    bold = [5 - np.roll(run, 3) + 0.3 * rng.normal(size=len(run)) for run in eeg]
    whole = lagged_coupling(eeg[:1], bold[:1], 5, 99, rng)
    assert whole.correlation == pytest.approx(np.corrcoef(eeg[0], bold[0])[0, 1])
    eeg[0][10:14] = np.nan
    coupling = lagged_coupling(eeg, bold, 5, 199, rng)
    assert coupling.lags[coupling.peak] == 3 and coupling.correlations[coupling.peak] < -0.8
    assert coupling.p_peak == 1 / 200


@pytest.mark.parametrize("n_volumes", [38, 150])
def test_p_values_hold_their_level_on_autocorrelated_courses(rng, n_volumes):
    tests = [
        lagged_coupling([eeg], [bold], 4, 99, rng)
        for eeg, bold in slow_noise(rng, 1000, 2, n_volumes)
    ]
    rates = np.mean([[test.p_value <= 0.05, test.p_peak <= 0.05] for test in tests], axis=0)
    assert np.all((rates > 0.025) & (rates < 0.075)), rates


def test_the_glm_finds_a_delayed_response_and_holds_its_level_elsewhere(rng):
    power, bold = slow_noise(rng, 200), slow_noise(rng, 2000, 200, memory=0.4)
    bold[:20] -= 0.6 * np.roll(power, 3)
    bold[-1] = 0
    z, adjusted = informed_glm(bold, power_regressor([power], 2.0))
    assert z[:20].max() < -3 and adjusted[-1] == 1
    assert np.mean(np.abs(z[20:]) > 1.96) < 0.075 and np.sum(adjusted[20:] <= 0.05) <= 4
