import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mne_connectivity import spectral_connectivity_epochs
from scipy.signal import hilbert

from dynconn.connectivity.blocks import equal_blocks, like_blocks
from dynconn.methods import synchrony
from dynconn.methods.rihaczek import band_bins, rid_rihaczek
from dynconn.methods.wavelets import wavelet_bank

SFREQ = 128.0
BANK = wavelet_bank((4, 7), 2.0, cycles=3)
MEASURES = {
    "plv": lambda trials, at: synchrony.plv(trials, SFREQ, BANK, at),
    "wpli": lambda trials, at: synchrony.wpli(trials, SFREQ, BANK, at),
    "rid": lambda trials, at: synchrony.rid_rihaczek_plv(trials, SFREQ, (4, 7), 1.0, at),
}


@pytest.mark.parametrize("method", ["plv", "wpli"])
def test_agrees_with_mne_connectivity(method, rng):
    trials = 1e-5 * np.einsum("cd,ndt->nct", np.eye(5) + 0.3, rng.standard_normal((30, 5, 256)))
    wavelets = {"mode": "cwt_morlet", "cwt_freqs": BANK.frequencies, "cwt_n_cycles": BANK.cycles}
    peer = spectral_connectivity_epochs(
        trials, method=method, sfreq=SFREQ, faverage=True, **wavelets
    )
    ours = MEASURES[method](trials, np.arange(256))
    np.testing.assert_allclose(
        np.tril(ours), peer.get_data("dense")[:, :, 0].transpose(2, 0, 1), atol=1e-5
    )


def transcribed_distribution(signal, sigma):
    """Equation 2.2 term by term, with half-sample lags taken from the Fourier series."""
    n = len(signal)
    spectrum, time = np.fft.fft(hilbert(signal)), np.arange(n)

    def at(times):
        return np.exp(2j * np.pi * np.outer(times, np.arange(n)) / n) @ spectrum / n

    result = np.zeros((n, n), complex)
    for theta in 2 * np.pi * np.fft.fftfreq(n):
        for tau in np.fft.fftfreq(n, 1 / n):
            ambiguity = np.sum(
                at(time + tau / 2) * at(time - tau / 2).conj() * np.exp(1j * theta * time)
            )
            kernel = np.exp(-((theta * tau) ** 2) / sigma) * np.exp(1j * theta * tau / 2)
            waves = np.exp(-1j * (theta * time + tau * 2 * np.pi * time[:, None] / n))
            result += kernel * ambiguity * waves / n
    return result


@pytest.mark.parametrize("sigma", [0.01, 1.0, 100.0])
def test_rid_rihaczek_equals_its_equation(sigma, rng):
    signal, every = rng.standard_normal(21), np.arange(21)
    np.testing.assert_allclose(
        rid_rihaczek(signal, every, sigma, every),
        transcribed_distribution(signal, sigma),
        atol=1e-9,
    )


@pytest.mark.parametrize("length", [32, 33])
def test_without_the_kernel_it_is_the_rihaczek_distribution(length, rng):
    signal, bins, time = rng.standard_normal(length), np.array([2, 5]), np.arange(length)
    analytic = hilbert(signal)
    waves = np.exp(-2j * np.pi * np.outer(bins, time) / length)
    expected = analytic * np.fft.fft(analytic)[bins, None].conj() * waves
    np.testing.assert_allclose(rid_rihaczek(signal, bins, np.inf, time), expected, atol=1e-9)


def test_rid_plv_is_the_locking_of_signed_phase_differences(rng):
    trials, every = rng.standard_normal((6, 2, 21)), np.arange(21)
    bins = band_bins(21, 21.0, (3, 5))
    phases = np.angle(
        [[transcribed_distribution(row, 1.0)[bins] for row in trial] for trial in trials]
    )
    expected = np.abs(np.exp(1j * (phases[:, 0] - phases[:, 1])).mean(axis=0)).mean(axis=0)
    ours = synchrony.rid_rihaczek_plv(trials, 21.0, (3, 5), 1.0, every)
    np.testing.assert_allclose(ours[:, 0, 1], expected, atol=1e-4)


@pytest.mark.parametrize("name", MEASURES)
@given(seed=st.integers(0, 10**6), scale=st.sampled_from([1e-12, 1e-6, 1e3]))
def test_symmetric_bounded_and_free_of_unit_and_order(name, seed, scale):
    rng = np.random.default_rng(seed)
    trials, order, at = rng.standard_normal((8, 4, 96)), rng.permutation(4), np.array([30, 60])
    networks = MEASURES[name](trials, at)
    assert np.array_equal(networks, networks.transpose(0, 2, 1))
    assert networks.min() >= 0 and networks.max() <= 1 + 1e-6
    shuffled = MEASURES[name](scale * trials[::-1][:, order], at)
    np.testing.assert_allclose(shuffled, networks[:, order][:, :, order], atol=2e-4)


@pytest.mark.parametrize("name", MEASURES)
def test_one_trial_is_refused_and_a_flat_channel_gives_zero(name, rng):
    trials = rng.standard_normal((5, 3, 128))
    with pytest.raises(ValueError, match="at least two"):
        MEASURES[name](trials[:1], np.array([64]))
    trials[:, 0] = 0
    assert not MEASURES[name](trials, np.array([64]))[0, 0].any()


@given(size=st.integers(2, 30), extra=st.integers(0, 200))
def test_blocks_are_disjoint_and_use_all_but_a_remainder(size, extra):
    blocks = equal_blocks(size + extra, size)
    assert blocks.shape == ((size + extra) // size, size)
    assert len(np.unique(blocks)) == blocks.size and blocks.max() < size + extra


def test_blocks_give_a_large_condition_the_chance_level_of_a_small_one(rng):
    trials, at = rng.standard_normal((100, 12, 256)), np.array([128])
    blocks = [MEASURES["plv"](trials[block], at)[0] for block in equal_blocks(100, 10)]
    floor = np.mean(blocks, axis=0)[np.triu_indices(12, 1)].mean()
    assert floor == pytest.approx(np.sqrt(np.pi / 40), abs=0.015)


@given(fewest=st.integers(4, 60), extra=st.integers(0, 200))
def test_like_blocks_use_every_trial_once_and_match_a_rare_condition(fewest, extra):
    blocks = like_blocks(fewest + extra, fewest)
    assert sorted(np.concatenate(blocks)) == list(range(fewest + extra))
    assert len(blocks) == 1 if fewest >= 30 else all(0.7 < len(b) / fewest <= 1.5 for b in blocks)
