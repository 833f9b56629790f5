"""How often the Granger tests claim an edge that is not there, or turn one round."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.bold_regression import nuisance_regressors, residuals
from dynconn.methods.granger.estimates import Comparison
from dynconn.methods.granger.lagged import standardised
from dynconn.replication.claim import Claim, Plot, rate, spread
from dynconn.replication.granger_peer import PEER, var_p_values
from dynconn.settings.fmri import USUAL_HIGH_PASS
from dynconn.simulate.autoregression import as_bold, network_series, planted_edges, sparse_network

REPEATS = {"quick": 12, "full": 100}
_FALSE, _REVERSED = "Absent edges with p ≤ 0.05 (%)", "Pairs turned round (%)"
_DELAY = "Extra haemodynamic delay of the driver (s)"
_DELAYS, _PAIRS, _STEP, _TR = (0.0, 0.5, 1.0, 1.5), 10, 0.25, 2.0


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    for label, series, planted, n_confounds in _cases(rng):
        n_nodes, n_samples = series.shape
        cleaned, regressors = _cleaned(series, n_confounds, rng)
        comparison = Comparison([cleaned], np.arange(n_nodes), 4, regressors=[regressors])
        tests = {"Ridge": comparison.ridge_tests(), "Pairwise": comparison.pairwise_tests()}
        p_values = {name: test.p_value for name, test in tests.items()}
        if (n_nodes + 1) * comparison.n_lags + 10 < n_samples and not np.isnan(cleaned).any():
            p_values[PEER] = var_p_values(cleaned, comparison.n_lags)
        absent = ~planted & ~np.eye(n_nodes, dtype=bool)
        rows += [
            {"Data": label, "Test": name, _FALSE: 100 * (values[absent] <= 0.05).mean()}
            for name, values in p_values.items()
        ]
    return rows + [{_DELAY: delay, _REVERSED: _reversed(delay, rng)} for delay in _DELAYS]


def _cases(rng: np.random.Generator) -> Iterator[tuple[str, np.ndarray, np.ndarray, int]]:
    """Each with its planted edges and its number of confounds."""
    none, network = np.zeros((50, 50), bool), sparse_network(50, rng)
    yield "No edges", network_series(sparse_network(50, rng, effect=0), 300, rng), none, 0
    slow = 0.9 * np.eye(50)[None]
    yield "No edges; slow, correlated", network_series(slow, 300, rng, shared=0.5), none, 0
    yield "No edges; slow, with motion", network_series(slow, 300, rng, shared=0), none, 6
    bold = as_bold(rng.standard_normal((50, 1248)), 0.5, _TR, rng.uniform(4, 6, 50), rng)
    yield "No edges; haemodynamic", bold, none, 0
    wide = network_series(sparse_network(120, rng, effect=0), 100, rng)
    yield "No edges; 120 nodes, 100 samples", wide, np.zeros((120, 120), bool), 0
    yield "Beside planted edges", network_series(network, 300, rng), planted_edges(network), 0


def _cleaned(
    series: np.ndarray, n_confounds: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """As the workflow cleans by default. Confounds come with 5% of the volumes left out."""
    confounds = rng.standard_normal((series.shape[1], n_confounds)).cumsum(axis=0)
    good = np.greater_equal(rng.random(series.shape[1]), 0.05 if n_confounds else 0)
    moved = series + rng.standard_normal((len(series), n_confounds)) @ confounds.T
    regressors = nuisance_regressors(confounds, USUAL_HIGH_PASS, _TR)
    return standardised(np.where(good, residuals(moved, regressors, good), np.nan)), regressors


def _reversed(delay: float, rng: np.random.Generator) -> float:
    """Of pairs in which one node drives the other 0.25 s later, those whose BOLD says otherwise."""
    network = np.kron(np.eye(_PAIRS), [[0.5, 0.6], [0, 0.5]])[None]
    peaks = np.tile([5 + delay, 5], _PAIRS)
    bold = as_bold(network_series(network, 2500, rng, shared=0), _STEP, 1.0, peaks, rng)
    tests = Comparison([standardised(bold)], np.arange(2 * _PAIRS), 4, None).ridge_tests()
    return 100 * float(np.mean(np.diag(tests.f, -1)[::2] > np.diag(tests.f, 1)[::2]))


def claims(table: pd.DataFrame) -> list[Claim]:
    levels, turns = table.dropna(subset=_FALSE), table.dropna(subset=_REVERSED)
    rates = levels.groupby(["Data", "Test"], sort=False)[_FALSE]
    turned = {
        delay: np.arange(_PAIRS * len(own)) < round(own.sum() * _PAIRS / 100)
        for delay, own in turns.groupby(_DELAY)[_REVERSED]
    }
    measured = (
        f"{data}: "
        + ", ".join(
            f"{test} {spread(own, 2, '%')}"
            for test, own in rows.groupby("Test", sort=False)[_FALSE]
        )
        for data, rows in levels.groupby("Data", sort=False)
    )
    return [
        Claim(
            "dynconn",
            "The ridge model's p-values hold their level.",
            "None. The pairwise test also counts indirect paths, and the VAR cannot be fitted with "
            "more coefficients than samples.",
            f"False positives at the 5% level, after the default cleaning at a TR of {_TR:g} s. "
            f"{'. '.join(measured)}.",
            "On each kind of data, at most 6% of the absent edges have p ≤ 0.05.",
            bool((rates.mean().xs("Ridge", level="Test") <= 6).all()),
            Plot(levels, "Data", _FALSE, "Test", marks=(5,)),
        ),
        Claim(
            "dynconn",
            "The direction of an edge survives uneven haemodynamic delays.",
            "None. Any reading of Granger causality in fMRI as neural influence assumes it.",
            f"Pairs whose larger F points the wrong way, for a neural lag of {_STEP} s and a TR "
            "of 1 s, by how much later the driver's response peaks. "
            + "; ".join(f"{delay:g} s: {rate(hits)}" for delay, hits in turned.items())
            + ".",
            "At every delay, at most 20% of the pairs are turned round.",
            all(hits.mean() <= 0.2 for hits in turned.values()),
            Plot(turns, _DELAY, _REVERSED),
        ),
    ]
