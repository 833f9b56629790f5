import numpy as np
from measure import Result, peak_megabytes, timed

from dynconn.methods.sparse.ksvd import unit_rows
from dynconn.methods.sparse.pursuit import matching_pursuit
from dynconn.methods.sparse.recovery import exact_recovery
from dynconn.simulate.joint_sparse import thesis_signals
from dynconn.simulate.networks import smooth_null_networks


def bench_background():
    """On dense networks, which take far more iterations than truly sparse signals."""
    networks = smooth_null_networks(1, 1024, 62, 8, np.random.default_rng(0))[0]

    def separate(count, **options):
        seconds, found = timed(lambda: exact_recovery(networks[:count], **options))
        assert found.converged
        return seconds

    task = "Background and innovations: 256 networks × 1,891 edges"
    rows = [Result(task, separate(256)), Result(f"{task}, with noise", separate(256, noise=0.02))]
    growth = ", ".join(f"{separate(count):.2g} s for {count}" for count in (64, 128, 512))
    return [*rows, Result("The same for 1,024 networks, no noise", separate(1024), note=growth)]


def bench_pursuit():
    rng = np.random.default_rng(0)
    atoms, signals = unit_rows(rng.standard_normal((32, 32))), rng.standard_normal((3200, 32))
    seconds, ours = timed(lambda: matching_pursuit(signals, atoms, 5), repeats=3)
    megabytes = peak_megabytes()

    from sklearn.linear_model import orthogonal_mp

    peer_seconds, theirs = timed(
        lambda: orthogonal_mp(atoms.T, signals.T, n_nonzero_coefs=5, precompute=True)
    )
    assert np.allclose(ours, theirs.T)
    task = "Orthogonal matching pursuit: 3,200 signals, 5 of 32 atoms"
    return Result(task, seconds, "scikit-learn", peer_seconds, megabytes)


def bench_growth():
    """On truly sparse signals, whose iteration count does not change with their number."""
    signals = np.add(*thesis_signals(5120, np.random.default_rng(0)))
    times = {
        count: timed(lambda count=count: exact_recovery(signals[:count]), repeats=5)[0]
        for count in (80, 320, 1280, 5120)
    }
    note = ", ".join(
        f"{1e6 * each / count:.0f} µs a signal at {count:,}" for count, each in times.items()
    )
    return Result("Exact joint recovery: 5,120 signals × 128 samples", times[5120], note=note)
