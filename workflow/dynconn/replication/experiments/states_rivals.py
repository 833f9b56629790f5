"""The consensus method against the published ones and the usual ones, with and without a change."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import ruptures
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from sklearn.cluster import KMeans
from sklearn.metrics import silhouette_score

from dynconn.methods.states import innovation, similarity, subspace
from dynconn.methods.states.boundary_test import boundary_test
from dynconn.methods.states.consensus import consensus_change_points
from dynconn.replication.claim import Claim, Plot, rate, spread
from dynconn.simulate.networks import smooth_null_networks

REPEATS = {"quick": 30, "full": 200}
_STEP, _N_TIMES, _SHORTEST, _TOLERANCE = 0.02, 60, 5, 3
_F1, _FALSE = "F1 of the boundaries, within 60 ms", "Change points in a study without any"
_RISE = "Planted rise in synchrony"
_OURS = "Consensus"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    start = int(rng.integers(15, 25))
    truth = [start, start + int(rng.integers(14, 22))]
    box = gaussian_filter1d(np.isin(range(_N_TIMES), range(*truth)).astype(float), 3)
    rows = []
    for rise in (0.0, 0.06, 0.12):
        edges = smooth_null_networks(12, _N_TIMES, 12, 4, rng)
        edges[..., rng.permutation(edges.shape[2])[:8]] += rise * box[:, None]
        for method, found in _detect(edges, rng).items():
            hits = sum(any(abs(step - true) <= _TOLERANCE for step in found) for true in truth)
            scores = {_F1: 2 * hits / (len(found) + 2), _FALSE: len(found)}
            rows.append({_RISE: rise, "Method": method} | scores)
    return rows


def _detect(edges: np.ndarray, rng: np.random.Generator) -> dict[str, list[int]]:
    test = boundary_test(edges, 59, rng)
    affinity = similarity.with_closeness(
        similarity.network_similarity(edges, 0.95), _STEP * np.arange(_N_TIMES), 0.4, 19.5
    )
    distances = subspace.subspace_distances(edges, subspace.draw_samples(12, 12, rng), 8)
    support = innovation.supports(edges, innovation.Separation(np.arange(edges.shape[2])), 3)
    published = {
        "Similarity": similarity.spectral_change_points(affinity, _SHORTEST, 8, rng),
        "Subspace": subspace.vote_peaks(subspace.count_votes(distances), _SHORTEST, 8),
        "Innovation": innovation.matching_dips(innovation.simple_matching(support), _SHORTEST, 8),
    }
    tested = {
        f"{name}, with p-values": [
            step for step, p in test.assess(found, 0.05).items() if p <= 0.05
        ]
        for name, found in published.items()
    }
    usual: dict[str, Callable] = {
        "Windows and k-means": _windows_and_k_means,
        "PELT (ruptures)": _pelt,
    }
    return (
        {_OURS: consensus_change_points(test, 0.05, _SHORTEST, 8, 0.05)}
        | published
        | tested
        | {name: detect(edges.mean(axis=0)) for name, detect in usual.items()}
    )


def _windows_and_k_means(mean: np.ndarray) -> list[int]:
    windows = uniform_filter1d(mean, _SHORTEST, axis=0)
    choices = [KMeans(k, n_init=1, random_state=0).fit_predict(windows) for k in (2, 3, 4, 5)]
    labels = max(choices, key=lambda labels: silhouette_score(windows, labels))
    return (np.flatnonzero(np.diff(labels)) + 1).tolist()


def _pelt(mean: np.ndarray) -> list[int]:
    """With the penalty log(T) times the total variance, which ignores autocorrelation."""
    penalty = np.log(len(mean)) * mean.var(axis=0).sum()
    return ruptures.Pelt("l2", min_size=_SHORTEST, jump=1).fit_predict(mean, penalty)[:-1]


def claims(table: pd.DataFrame) -> list[Claim]:
    null, changed = table[table[_RISE] == 0], table[table[_RISE] > 0]
    alarms = {name: counts > 0 for name, counts in null.groupby("Method", sort=False)[_FALSE]}
    scores = changed.groupby(["Method", "repeat"], sort=False)[_F1].mean()
    means = scores.groupby("Method", sort=False).mean()
    return [
        Claim(
            "dynconn",
            "The consensus method reports no change where there is none.",
            "The published methods have no such test.",
            f"Studies with a false change: consensus {rate(alarms[_OURS])}; "
            + "; ".join(f"{name} {own.mean():.0%}" for name, own in alarms.items() if name != _OURS)
            + ".",
            "At most 10% of the studies show one, at the 5% level.",
            bool(alarms[_OURS].mean() <= 0.1),
            Plot(null, "Method", _FALSE),
        ),
        Claim(
            "dynconn",
            "The consensus method finds boundaries better than the published and the "
            "usual methods.",
            "No published comparison.",
            "Mean F1: "
            + "; ".join(f"{name} {spread(scores[name], 2)}" for name in means.index)
            + ".",
            "Its mean F1 over a weak and a clear change, in 12 subjects, is the highest.",
            bool(means.idxmax() == _OURS),
            Plot(changed.assign(**{_RISE: changed[_RISE].astype(str)}), "Method", _F1, _RISE),
        ),
    ]
