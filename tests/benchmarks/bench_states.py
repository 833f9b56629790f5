import numpy as np
from measure import Result, peak_megabytes, timed

from dynconn.methods.edges import to_matrices
from dynconn.methods.states import subspace
from dynconn.methods.states.tucker import node_subspaces
from dynconn.simulate.networks import smooth_null_networks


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
