import numpy as np
import pytest
from scipy.signal import csd, hilbert, periodogram
from scipy.spatial.distance import cdist

from dynconn.methods.connectivity.estimates import within_trials
from dynconn.methods.graphs import networks

SFREQ, ALPHA = 100.0, (8.0, 13.0)


@pytest.fixture
def windows(rng):
    return rng.standard_normal((5, 5)) @ rng.standard_normal((3, 5, 200)) + 4


def test_correlation_and_covariance_are_numpys(windows):
    np.testing.assert_allclose(networks.correlation(windows)[1], np.corrcoef(windows[1]))
    np.testing.assert_allclose(networks.covariance(windows)[1], np.cov(windows[1]))


def test_coherence_pools_scipys_cross_spectrum(windows):
    first, second, taper = *windows[0, :2], np.hanning(200)
    frequencies, cross = csd(first, second, SFREQ, taper)
    band = (frequencies >= 8) & (frequencies <= 13)
    powers = [periodogram(own, SFREQ, taper)[1][band].sum() for own in (first, second)]
    expected = abs(cross[band].sum()) ** 2 / np.prod(powers)
    assert within_trials("coherence", windows[:1], SFREQ, ALPHA)[0, 1] == pytest.approx(expected)


def test_plv_and_pli_follow_their_formulas(windows):
    frequencies = np.fft.rfftfreq(200, 1 / SFREQ)
    filtered = np.fft.irfft(np.fft.rfft(windows[2]) * ((frequencies >= 8) & (frequencies <= 13)))
    phases = np.angle(hilbert(filtered))
    lags = phases[:, None] - phases
    np.testing.assert_allclose(
        within_trials("plv", windows[2:], SFREQ, ALPHA), abs(np.exp(1j * lags).mean(2))
    )
    np.testing.assert_allclose(
        within_trials("pli", windows[2:], SFREQ, ALPHA), abs(np.sign(np.sin(lags)).mean(2))
    )
    banded = within_trials("correlation", windows[2:], SFREQ, ALPHA)
    np.testing.assert_allclose(banded, np.corrcoef(filtered))


def test_the_heat_kernel_follows_its_formula_and_can_ignore_scale(windows):
    centred = windows[0] - windows[0].mean(axis=1, keepdims=True)
    expected = np.exp(-cdist(centred, centred, "sqeuclidean") / 200 / (2 * 1.5**2))
    np.testing.assert_allclose(networks.heat_kernel(windows, 1.5)[0], expected)
    np.testing.assert_allclose(networks.heat_kernel(windows * 1e-6), networks.heat_kernel(windows))


@pytest.mark.parametrize("measure", ["correlation", "coherence", "plv", "pli"])
def test_a_flat_channel_has_no_edges(windows, measure):
    windows[:, 0] = 0.1
    network = within_trials(measure, windows, SFREQ, None if measure == "correlation" else ALPHA)
    assert np.isfinite(network).all()
    assert not network[0, 1:].any()
