"""The two simulated scenarios of Montoya Martínez (2014, section 4.5), with MNE's solvers."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.head.cortex import Cortex, template_cortex
from dynconn.methods.head.template import OTHER_HEAD, along, template_lead_field
from dynconn.methods.sources import scoring
from dynconn.methods.sources.inverse import Inverse, count_independent
from dynconn.replication.claim import Claim, Plot, rate, spread
from dynconn.replication.mne_solvers import MneSolvers
from dynconn.simulate.dipoles import Scene, cap_info, electrodes_of, patch_scene

REPEATS = {"quick": 2, "full": 6}
SCENARIOS = {413: 2, 2052: 9}
"""Sources in all, and active neighbours of each main source."""
PRIMARY, THESIS = "Factorisation", ["Group lasso", "Trace norm"]
SOLVERS = {
    "factorisation": PRIMARY,
    "group_lasso": "Group lasso",
    "trace_norm": "Trace norm",
    "minimum_norm": "Minimum norm",
    "loreta": "LORETA",
}
SLOW_SOLVERS = {"sparse_group_lasso": "Sparse group lasso", "lasso": "Lasso"}
ERROR, SUPPORT, WAVEFORM = "Localisation error (mm)", "Support F1", "Waveform correlation"
# Far closer to the minimum than the noise lets the scores tell.
_GAP = 1e-3


@cache
def _heads(n_sources: int) -> tuple[Cortex, np.ndarray, Inverse, MneSolvers]:
    """The data come from another head than the one that the solvers get."""
    info, cortex = cap_info("biosemi128"), template_cortex(n_sources)
    field = template_lead_field(electrodes_of(info), cortex.positions)
    other = template_lead_field(electrodes_of(info), cortex.positions, OTHER_HEAD)
    inverse = Inverse(along(field, cortex.normals), laplacian=cortex.laplacian())
    return cortex, along(other, cortex.normals), inverse, MneSolvers(info, field, cortex.normals)


def repeat(rng: np.random.Generator, full: bool) -> Iterator[dict[str, Any]]:
    for n_sources, n_neighbours in SCENARIOS.items():
        cortex, true_field, inverse, peers = _heads(n_sources)
        scene, seed = patch_scene(true_field, cortex, n_neighbours, rng), rng.integers(2**32)
        found, fraction = {}, 0.05
        for solver, name in (SOLVERS | (SLOW_SOLVERS if full else {})).items():
            estimate = inverse.solve(scene.data, np.random.default_rng(seed), solver, gap=_GAP)
            found[name] = np.zeros((n_sources, scene.data.shape[1]))
            found[name][estimate.active] = estimate.moments[:, 0]
            fraction = estimate.choice.fraction if solver == "group_lasso" else fraction
        found["MNE sLORETA"] = peers.sloreta(scene.data, 10)
        found["MNE mixed norm"] = peers.mixed_norm(scene.data, 10, fraction)
        for name, moments in found.items():
            yield {"sources": n_sources, "Solver": name} | _scores(moments, scene, cortex)


def _scores(moments: np.ndarray, scene: Scene, cortex: Cortex) -> dict[str, float]:
    main = scoring.independent_sources(moments, len(scene.positions))
    matched, errors = scoring.match_peaks(scene.positions, cortex.positions[main])
    return {
        ERROR: float(errors.mean()),
        SUPPORT: scoring.support_f1(np.linalg.norm(moments, axis=1), scene.support),
        WAVEFORM: float(
            scoring.waveform_correlations(scene.waveforms, moments[main[matched]]).mean()
        ),
        "Rank": count_independent(moments),
    }


def claims(table: pd.DataFrame) -> list[Claim]:
    scenarios = [(f"{size:,} sources", own) for size, own in table.groupby("sources")]
    table = table.assign(Scenario=[f"{size:,} sources" for size in table["sources"]])
    return [
        *(_rank(name, own) for name, own in scenarios),
        _best(
            table,
            SUPPORT,
            THESIS,
            "Montoya Martínez 2014",
            "The factorisation recovers the active sources better than the group lasso "
            "and the trace norm.",
        ),
        _best(
            table,
            WAVEFORM,
            THESIS,
            "Montoya Martínez 2014",
            "The factorisation's waveforms follow the true ones more closely than theirs do.",
        ),
        _best(
            table,
            ERROR,
            sorted(set(table["Solver"]) - {PRIMARY}),
            "dynconn",
            "The factorisation places the four main sources closer than any other "
            "solver, MNE's sLORETA and mixed norm included.",
        ),
    ]


def _rank(scenario: str, table: pd.DataFrame) -> Claim:
    ranks = {name: own["Rank"] for name, own in table.groupby("Solver")}
    others = "; ".join(f"{name.lower()} {spread(ranks[name])}" for name in THESIS)
    return Claim(
        "Montoya Martínez 2014",
        f"With {scenario}, the factorisation finds rank 4, and the group lasso and the "
        "trace norm do not.",
        "Rank 4 for the factorisation alone, in one draw (section 4.5.1).",
        f"Rank 4 in {rate(ranks[PRIMARY] == 4)}. Rank of the {others}.",
        "Rank 4 in over half of the draws for the factorisation, and in under half for the others.",
        bool(
            (ranks[PRIMARY] == 4).mean() > 0.5 > max((ranks[name] == 4).mean() for name in THESIS)
        ),
        Plot(table, "Solver", "Rank", marks=(4,), log_y=True),
    )


def _best(table: pd.DataFrame, score: str, rivals: list[str], work: Any, claim: str) -> Claim:
    means = table.pivot_table(score, "Scenario", "Solver") * (-1 if score == ERROR else 1)
    measured = " ".join(
        f"{score} with {scenario}: "
        + "; ".join(
            f"{name} {spread(own.loc[own['Solver'] == name, score], 2)}"
            for name in [PRIMARY, *rivals]
        )
        + "."
        for scenario, own in table.groupby("Scenario", sort=False)
    )
    return Claim(
        work,
        claim,
        "No figure." if work == "dynconn" else "Judged by eye from figures 4.1 and 4.2; no number.",
        measured,
        "In both scenarios, the factorisation has the best mean over the draws.",
        bool((means[PRIMARY] > means[rivals].max(axis=1)).all()),
        Plot(table, "Solver", score, hue="Scenario"),
    )
