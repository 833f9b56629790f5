import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mne_connectivity import envelope_correlation, spectral_connectivity_epochs

from dynconn.methods.connectivity import kernels
from dynconn.methods.connectivity.estimates import Grid, across_trials, over_window
from dynconn.methods.connectivity.measures import MEASURES
from dynconn.methods.edges import to_edges
from dynconn.methods.graphs.networks import analytic_signal
from dynconn.methods.wavelets import wavelet_bank

SFREQ, ALPHA = 128.0, (8.0, 13.0)
BANK = wavelet_bank(ALPHA, 2.0, cycles=3)
INDUCED = [name for name, measure in MEASURES.items() if measure.induced]
PEER = {"dwpli": "wpli2_debiased", "imcoh": "imcoh", "ppc": "ppc"}


@pytest.fixture
def trials(rng):
    """Mixed, with a lag between two sources, in volts."""
    sources = rng.standard_normal((30, 5, 256))
    sources[:, 1] += np.roll(sources[:, 0], 3, axis=-1)
    return 1e-5 * (np.eye(5) + 0.3) @ sources


def peer(trials, measure, **options):
    found = spectral_connectivity_epochs(
        trials, method=PEER[measure], sfreq=SFREQ, faverage=True, **options
    ).get_data("dense")[:, :, 0]
    return np.abs(found) if measure == "imcoh" else found


@pytest.mark.parametrize("measure", PEER)
def test_over_time_it_agrees_with_mne_connectivity(measure, trials):
    wavelets = {"mode": "cwt_morlet", "cwt_freqs": BANK.frequencies, "cwt_n_cycles": BANK.cycles}
    ours = across_trials(measure, trials, Grid(SFREQ, BANK, np.arange(256)))
    theirs = peer(trials, measure, **wavelets).transpose(2, 0, 1)
    np.testing.assert_allclose(np.tril(ours), theirs, atol=1e-5)


@pytest.mark.parametrize("measure", PEER)
def test_over_a_window_it_agrees_with_mne_connectivity(measure, trials):
    theirs = peer(trials, measure, mode="fourier", fmin=8, fmax=13)
    ours = over_window(measure, trials, SFREQ, ALPHA)
    np.testing.assert_allclose(np.tril(ours), theirs, atol=1e-5)


def test_envelope_correlation_agrees_with_mne_connectivity(trials):
    theirs = envelope_correlation(analytic_signal(trials, SFREQ, ALPHA), absolute=False)
    expected = theirs.combine().get_data("dense")[..., 0]
    exact = kernels.aec(analytic_signal(trials, SFREQ, ALPHA)).mean(axis=0)
    np.testing.assert_allclose(exact, expected, atol=1e-5)
    # The workflow samples the envelopes at six times their bandwidth.
    np.testing.assert_allclose(over_window("aec", trials, SFREQ, ALPHA), expected, atol=0.01)


@pytest.mark.parametrize("measure", INDUCED)
def test_an_evoked_response_changes_nothing(measure, trials, rng):
    evoked, grid = 1e-4 * rng.standard_normal(trials.shape[1:]), Grid(SFREQ, BANK, np.array([99]))
    for estimate in (
        lambda own: across_trials(measure, own, grid, locked=True),
        lambda own: over_window(measure, own, SFREQ, ALPHA, locked=True),
    ):
        np.testing.assert_allclose(estimate(trials + evoked), estimate(trials), atol=1e-4)


@pytest.mark.parametrize("measure", [name for name in MEASURES if MEASURES[name].unbiased])
@pytest.mark.parametrize(("n_trials", "locked"), [(6, False), (6, True), (40, True)])
def test_unbiased_measures_are_zero_by_chance_at_any_trial_count(measure, n_trials, locked, rng):
    noise, grid = (
        rng.standard_normal((n_trials, 60, 512)),
        Grid(SFREQ, BANK, np.arange(64, 448, 16)),
    )
    assert to_edges(across_trials(measure, noise, grid, locked)).mean() == pytest.approx(
        0, abs=0.005
    )


@pytest.mark.parametrize("measure", MEASURES)
@given(seed=st.integers(0, 10**6))
def test_every_measure_is_symmetric_and_follows_the_order_of_the_channels(measure, seed):
    rng = np.random.default_rng(seed)
    trials, order = rng.standard_normal((8, 4, 96)), rng.permutation(4)
    trials[:, 0] *= seed % 2  # A flat channel must not give NaN.
    grid = Grid(SFREQ, BANK, np.array([48]))
    for estimate in (
        lambda own: across_trials(measure, own, grid, True)[0],
        lambda own: over_window(measure, own, SFREQ, ALPHA, True),
    ):
        network = estimate(trials)
        assert np.isfinite(network).all()
        np.testing.assert_allclose(network, network.T, atol=1e-6)
        np.testing.assert_allclose(estimate(trials[:, order]), network[order][:, order], atol=1e-3)
