from functools import partial

import numpy as np
from measure import Result, peak_megabytes, timed

from dynconn.methods.connectivity.estimates import Grid, across_trials, over_window
from dynconn.methods.connectivity.measures import MEASURES
from dynconn.methods.graphs.networks import analytic_signal
from dynconn.methods.wavelets import wavelet_bank

SIZE = "62 channels × 200 trials × 256 samples"


def trials():
    return np.random.default_rng(0).standard_normal((200, 62, 256))


def across(measure, peer_name):
    data, bank = trials(), wavelet_bank((4, 7), 2.0, cycles=3)
    grid = Grid(128, bank, np.arange(256))
    seconds, ours = timed(partial(across_trials, measure, data, grid), repeats=3)
    megabytes = peak_megabytes()

    from mne_connectivity import spectral_connectivity_epochs

    options = {"mode": "cwt_morlet", "cwt_freqs": bank.frequencies, "cwt_n_cycles": bank.cycles}
    peer = partial(spectral_connectivity_epochs, data, method=peer_name, sfreq=128, faverage=True)
    peer_seconds, theirs = timed(partial(peer, **options))
    theirs = theirs.get_data("dense")[:, :, 0].transpose(2, 0, 1)
    assert np.allclose(np.tril(ours), np.abs(theirs) if measure == "imcoh" else theirs, atol=1e-5)
    return Result(
        f"{title(measure)}: {SIZE}, 4–7 Hz", seconds, "mne-connectivity", peer_seconds, megabytes
    )


def title(measure):
    label = MEASURES[measure].label
    return label[0].upper() + label[1:]


def bench_plv():
    return across("plv", "plv")


def bench_dwpli():
    return across("dwpli", "wpli2_debiased")


def bench_imcoh():
    return across("imcoh", "imcoh")


def bench_ppc():
    return across("ppc", "ppc")


def bench_aec():
    data, band = trials(), (8, 13)
    seconds, ours = timed(partial(over_window, "aec", data, 128, band), repeats=3)
    megabytes = peak_megabytes()

    from mne_connectivity import envelope_correlation

    peer_seconds, theirs = timed(
        lambda: envelope_correlation(analytic_signal(data, 128, band), absolute=False).combine()
    )
    assert np.allclose(ours, theirs.get_data("dense")[..., 0], atol=0.01)  # Fewer samples.
    return Result(
        f"{title('aec')}: {SIZE}, 8–13 Hz", seconds, "mne-connectivity", peer_seconds, megabytes
    )
