import sys
from pathlib import Path

import numpy as np
from measure import Result, timed

from dynconn.methods.fusion.fuse import Choices, fuse
from dynconn.methods.fusion.model import Penalties

sys.path.append(str(Path(__file__).parents[1]))
from fusion_problems import planted_problem


def one_start(n_sources):
    """Separate decompositions, pairing, the coupled fit and its BIC."""
    rng = np.random.default_rng(0)
    data, _ = planted_problem(rng, n_sources, n_bins=51, noise=0.5)
    choices = Choices(eeg_atoms=2, fmri_atoms=2, restarts=0, penalties=Penalties()._asdict())
    seconds, fusion = timed(lambda: fuse(data, rng, choices))
    assert fusion.fit.atoms.kinds == ("common", "eeg", "fmri")
    return seconds, f"Fusion, one start: 31 × 51 × 38 with {n_sources:,} sources"


def bench_fusion():
    seconds, task = one_start(5124)
    return Result(task, seconds)


def bench_fusion_fine_mesh():
    seconds, task = one_start(20484)
    return Result(task, seconds)
