import numpy as np
from measure import Result, peak_megabytes, timed

from dynconn.methods.edges import to_matrices
from dynconn.methods.states import subspace
from dynconn.methods.states.tucker import node_subspaces
from dynconn.methods.synchrony import plv
from dynconn.methods.wavelets import wavelet_bank
from dynconn.simulate.networks import smooth_null_networks


def bench_plv():
    trials = np.random.default_rng(0).standard_normal((200, 62, 256))
    bank = wavelet_bank((4, 7), 2.0, cycles=3)
    seconds, ours = timed(lambda: plv(trials, 128, bank, np.arange(256)), repeats=3)
    megabytes = peak_megabytes()

    from mne_connectivity import spectral_connectivity_epochs

    wavelets = {"mode": "cwt_morlet", "cwt_freqs": bank.frequencies, "cwt_n_cycles": bank.cycles}
    peer_seconds, theirs = timed(
        lambda: spectral_connectivity_epochs(
            trials, method="plv", sfreq=128, faverage=True, **wavelets
        )
    )
    assert np.allclose(
        np.tril(ours), theirs.get_data("dense")[:, :, 0].transpose(2, 0, 1), atol=1e-5
    )
    task = "PLV: 62 channels × 200 trials × 256 samples, 4–7 Hz"
    return Result(task, seconds, "mne-connectivity", peer_seconds, megabytes)


def bench_subspace():
    rng = np.random.default_rng(0)
    edges = np.concatenate([smooth_null_networks(7, 256, 62, 8, rng) for _ in range(13)])
    samples = subspace.draw_samples(91, 106, rng)

    def change_points():
        votes = subspace.count_votes(subspace.subspace_distances(edges, samples, max_rank=8))
        return subspace.vote_peaks(votes, shortest=12, most_states=8)

    seconds, _ = timed(change_points)
    megabytes = peak_megabytes()

    from tensorly.decomposition import tucker

    # The peer is spared the rank search: it gets the node rank that ours chose.
    times = []
    for step, sample in zip(rng.integers(256, size=30), samples, strict=False):
        networks = to_matrices(edges[:, step])
        rank = int(node_subspaces(networks, sample[None], 8).any(axis=1).sum())
        tensor = networks[sample].transpose(1, 2, 0).astype(float)
        times.append(timed(lambda tensor=tensor, rank=rank: tucker(tensor, [rank] * 3))[0])
    task = "Subspace change points: 62 × 62 × 256 × 91, 106 bootstraps"
    peer = "`tensorly.tucker` per tensor, scaled from 30 calls"
    return Result(task, seconds, peer, np.mean(times) * 256 * 106, megabytes)
