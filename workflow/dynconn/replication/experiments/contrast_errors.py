"""How often tests on networks reject, in studies with and without a difference."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from dynconn.methods.contrast import distance_tests
from dynconn.methods.contrast.design import Design
from dynconn.methods.edges import to_edges
from dynconn.methods.graphs.distances import pairwise_distances
from dynconn.replication.claim import Claim, Plot, rate, wilson_interval
from dynconn.simulate.graphs import study_networks

REPEATS = {"quick": 10, "full": 100}
_STUDIES, _SUBJECTS, _NODES, _PERMUTATIONS = 40, 20, 16, 199
_EFFECT, _ALPHA = 0.06, 0.05
_LOCATION, _DISPERSION = "Permutation: location", "Permutation: dispersion"
_ANOVA, _EDGES = "ANOVA on distances", "t-test per edge, with FDR"
_WITHIN, _BETWEEN, _DIFFERENT = "Within subjects", "Between groups", "Within, with a difference"
_REJECTED = "Studies with p ≤ 0.05 (%)"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    rows = []
    for label, effect in ((_WITHIN, 0), (_BETWEEN, 0), (_DIFFERENT, _EFFECT)):
        design = Design(np.arange(_SUBJECTS), _SUBJECTS + np.arange(_SUBJECTS), label != _BETWEEN)
        studies = pd.DataFrame([_p_values(design, effect, rng) for _ in range(_STUDIES)])
        rows += [
            {"Design": label, "Test": test, _REJECTED: 100 * float(share)}
            for test, share in (studies <= _ALPHA).mean().items()
        ]
    return rows


def _p_values(design: Design, effect: float, rng: np.random.Generator) -> dict[str, float]:
    networks = study_networks(_SUBJECTS, _NODES, design.paired, effect, rng)
    distances = pairwise_distances(networks, "matrix")
    t_test = stats.ttest_rel if design.paired else stats.ttest_ind
    per_edge = t_test(*np.split(np.arctanh(to_edges(networks)), 2)).pvalue
    return {
        _LOCATION: distance_tests.location_test(distances, design, _PERMUTATIONS, rng).p_value,
        _DISPERSION: distance_tests.dispersion_test(distances, design, _PERMUTATIONS, rng).p_value,
        _ANOVA: distance_tests.anova_on_distances(distances, design).p_value,
        _EDGES: stats.false_discovery_control(per_edge).min(),
    }


def _outcomes(table: pd.DataFrame, design: str, test: str) -> np.ndarray:
    shares = table.loc[(table["Design"] == design) & (table["Test"] == test), _REJECTED]
    return np.arange(_STUDIES * len(shares)) < round(shares.sum() * _STUDIES / 100)


def claims(table: pd.DataFrame) -> list[Claim]:
    return [
        _level(table, [_ANOVA]),
        _level(table, [_LOCATION, _DISPERSION]),
        _power(table),
        Claim(
            "Maheshwari 2022",
            "Positive and chimeric faces evoke alike networks, and negated faces and eyes alone "
            "evoke more frontal connectivity.",
            "Chapter 3, on 128-channel recordings.",
            "Nothing. The demo's face study plants this pattern, and so cannot confirm it.",
            "The recordings are not at hand.",
            None,
        ),
    ]


def _level(table: pd.DataFrame, tests: list[str]) -> Claim:
    found = {
        (own, test): _outcomes(table, own, test) for test in tests for own in (_WITHIN, _BETWEEN)
    }
    published = tests == [_ANOVA]
    rows = table[table["Test"].isin(tests) & (table["Design"] != _DIFFERENT)]
    return Claim(
        "Maheshwari 2022" if published else "dynconn",
        "ANOVA on the distances between subjects is a valid test."
        if published
        else "The permutation tests of networks hold their error rate.",
        "Chapter 3 relies on it, and its captions give no error rate." if published else "None.",
        f"False positives in null studies of {_SUBJECTS} subjects a side. "
        + " ".join(f"{test}, {own.lower()}: {rate(hits)}." for (own, test), hits in found.items()),
        "Between 2% and 8% of null studies reject at the 5% level, in both designs.",
        all(0.02 <= hits.mean() <= 0.08 for hits in found.values()),
        Plot(rows, "Design", _REJECTED, "Test", marks=(100 * _ALPHA,)),
    )


def _power(table: pd.DataFrame) -> Claim:
    found = {test: _outcomes(table, _DIFFERENT, test) for test in (_LOCATION, _ANOVA, _EDGES)}
    false = {test: _outcomes(table, _WITHIN, test).mean() for test in found}
    rivals = max(found[test].mean() - false[test] for test in (_ANOVA, _EDGES))
    return Claim(
        "dynconn",
        "The location test detects a small, widespread difference better than ANOVA on distances "
        "or a t-test per edge.",
        "None. A difference in very few edges would favour the test per edge.",
        " ".join(
            f"{test}: {rate(hits)}, against {false[test]:.0%} without the difference."
            for test, hits in found.items()
        ),
        "Less each test's false-positive rate, its 95% interval lies above both other rates.",
        bool(wilson_interval(found[_LOCATION])[0] - false[_LOCATION] > rivals),
        Plot(table[table["Design"] != _BETWEEN], "Test", _REJECTED, "Design"),
    )
