"""How many planted atoms structured K-SVD brings back (Mahyari 2017, section 5.4.1)."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.sparse import ksvd
from dynconn.replication.claim import Claim, Plot, spread
from dynconn.simulate.joint_sparse import dictionary_groups

REPEATS = {"quick": 2, "full": 30}
SPARSITIES = {"quick": (2, 5), "full": (2, 3, 4, 5)}
_K, _SHARE, _SHAPE = "Atoms per component", "Atoms recovered (%)", (32, 32)
_THESIS, _STRICT = (0.1, 0.05), (0.01, 0.01)
_PARTS = ("Common", "Innovation")


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    rows = []
    for sparsity in SPARSITIES["full" if full else "quick"]:
        uniform, gaussian = _uniform(rng), ksvd.unit_rows(rng.standard_normal((2, *_SHAPE)))
        cases = {
            "thesis": (uniform, _learn(uniform, (1, 150), sparsity, 20, rng), _THESIS),
            "unrelated": (uniform, _uniform(rng), _THESIS),
            "One group": (gaussian, _learn(gaussian, (1, 150), sparsity, 20, rng), _STRICT),
            "1,600 groups": (gaussian, _learn(gaussian, (1600, 4), sparsity, 50, rng), _STRICT),
        }
        for case, (planted, found, limits) in cases.items():
            for part, atoms, others, limit in zip(_PARTS, planted, found, limits, strict=True):
                share = 100 * np.mean(ksvd.atom_distances(atoms, others) < limit)
                rows.append({"case": case, _K: sparsity, "Dictionary": part, _SHARE: share})
    return rows


def _uniform(rng: np.random.Generator) -> np.ndarray:
    return ksvd.unit_rows(np.array([rng.uniform(0, 1, _SHAPE), rng.uniform(5, 6, _SHAPE)]))


def _learn(
    planted: np.ndarray,
    shape: tuple[int, int],
    sparsity: int,
    iterations: int,
    rng: np.random.Generator,
) -> np.ndarray:
    groups = dictionary_groups(planted[0], planted[1], shape, sparsity, rng)
    learned = ksvd.structured_ksvd(groups, _SHAPE[0], (sparsity, sparsity), rng, iterations)
    return np.array([learned.common, learned.innovation])


def _shares(rows: pd.DataFrame) -> str:
    common, innovation = (own for _, own in rows.groupby("Dictionary")[_SHARE])
    return f"{spread(common)}% of the common and {spread(innovation)}% of the innovation atoms"


def claims(table: pd.DataFrame) -> list[Claim]:
    case = dict(list(table.groupby("case")))
    gaussian = pd.concat([case["1,600 groups"], case["One group"]])
    by_chance = case["unrelated"].groupby("Dictionary")[_SHARE].mean()
    return [
        Claim(
            "Mahyari 2017",
            "From one group of 150 signals, structured K-SVD recovers both dictionaries.",
            "Over 90% of the atoms, drawn from U(0, 1) and U(5, 6) (Figure 5.1).",
            f"{_shares(case['thesis'])}.",
            "By the thesis's distances, 0.1 and 0.05, both means are above 90%.",
            bool(case["thesis"].groupby("Dictionary")[_SHARE].mean().min() > 90),
            Plot(case["thesis"], _K, _SHARE, "Dictionary", marks=(90,)),
        ),
        Claim(
            "Mahyari 2017",
            "That measure of recovery tells a learned dictionary from an unrelated one.",
            "Assumed in section 5.4.1.",
            f"A second random draw “recovers” {_shares(case['unrelated'])}.",
            "A dictionary that has seen no data scores under 50% on both.",
            bool(by_chance.max() < 50),
            Plot(case["unrelated"], _K, _SHARE, "Dictionary", marks=(50,)),
        ),
        Claim(
            "dynconn",
            "From many groups, structured K-SVD recovers Gaussian dictionaries.",
            "No published figure.",
            f"From 1,600 groups of 4 signals, {_shares(case['1,600 groups'])}; "
            f"from one group of 150, {_shares(case['One group'])}.",
            "Within a distance of 0.01, at every sparsity, both means are 90% or more.",
            bool(case["1,600 groups"].groupby([_K, "Dictionary"])[_SHARE].mean().min() >= 90),
            Plot(
                gaussian.assign(Dictionary=gaussian["case"] + ", " + gaussian["Dictionary"]),
                *(_K, _SHARE, "Dictionary"),
                marks=(90,),
            ),
        ),
    ]
