import sys
import warnings
from pathlib import Path

import numpy as np
from measure import Result, peak_megabytes, timed

from dynconn.methods.fusion.fuse import Choices, fuse
from dynconn.methods.fusion.model import Penalties
from dynconn.methods.fusion.rhythms import find_rhythms

sys.path.append(str(Path(__file__).parents[1]))
from fusion_problems import planted_problem


def one_start(n_sources):
    """Separate decompositions, pairing, the coupled fit and its BIC."""
    rng = np.random.default_rng(0)
    data, _ = planted_problem(rng, n_sources, n_bins=51, noise=0.5)
    choices = Choices(eeg_atoms=2, fmri_atoms=2, restarts=0, penalties=Penalties()._asdict())
    seconds, fusion = timed(lambda: fuse(data, rng, choices))
    assert fusion.fit.atoms.kinds == ("common", "eeg", "fmri")
    return data, seconds, f"Fusion, one start: 31 × 51 × 38 with {n_sources:,} sources"


def bench_fusion():
    data, seconds, task = one_start(5124)
    megabytes = peak_megabytes()
    system = data.gain.T @ data.gain + np.eye(5124)
    peer_seconds, _ = timed(lambda: np.linalg.solve(system, data.bold[:, 0]))
    peer = "one dense solve of Karahan's equation 4.22, of which a fit needs many"
    return Result(task, seconds, peer, peer_seconds, megabytes)


def bench_fusion_fine_mesh():
    _, seconds, task = one_start(20484)
    return Result(task, seconds)


def bench_spectrum_parafac():
    rng = np.random.default_rng(0)
    spectrum = planted_problem(rng, n_bins=51, n_volumes=150, noise=0.5)[0].spectrum
    spectrum /= np.linalg.norm(spectrum)
    seconds, ours = timed(lambda: find_rhythms(spectrum, 2, rng), repeats=5)

    from tensorly import cp_to_tensor
    from tensorly.decomposition import non_negative_parafac_hals

    options = {"init": "random", "random_state": 0, "tol": 1e-6}
    with warnings.catch_warnings(action="ignore"):
        peer_seconds, theirs = timed(lambda: non_negative_parafac_hals(spectrum, 2, **options), 5)
    assert ours.explained > 1 - np.sum((spectrum - cp_to_tensor(theirs)) ** 2) - 1e-4
    task = "Non-negative PARAFAC of a spectrum: 31 × 51 × 150, 2 atoms"
    return Result(task, seconds, "tensorly", peer_seconds)
