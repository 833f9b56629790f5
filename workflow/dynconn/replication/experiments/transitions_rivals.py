"""The transition methods against each other, ruptures and k-means, on simulated blocks."""

from typing import Any

import mne
import numpy as np
import pandas as pd
import ruptures
from sklearn.cluster import KMeans

from dynconn.methods.edges import to_edges
from dynconn.methods.graphs import distances
from dynconn.methods.graphs.networks import correlation, tapered_spectra
from dynconn.methods.transitions import detection
from dynconn.methods.transitions.scoring import match
from dynconn.methods.transitions.tracking import TransitionTracker
from dynconn.methods.windows import sliding_windows
from dynconn.replication.claim import Claim, Plot, spread
from dynconn.replication.distance_claims import area_under_curve, crv_leads
from dynconn.report.contrast.results import DISTANCES
from dynconn.report.transitions.results import METHODS
from dynconn.simulate.rest import SFREQ, draw_blocks, simulate_rest

REPEATS = {"quick": 6, "full": 100}
_SECONDS, _TOLERANCE, _RATE = 150, 4.0, round(SFREQ)
_OURS, _ANGLES, _CRV, _SHIFT = METHODS.values()
_USUAL = ("ruptures on correlations", "ruptures on band power", "Sliding windows, k-means")
_TASKS = {"eyes": "Eyes", "senses": "Senses"}
_AUC = "AUC of windows at a transition against the rest"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    for task, label in _TASKS.items():
        blocks = draw_blocks(task, _SECONDS, rng)
        volts = simulate_rest(blocks, _SECONDS, 1.0, rng).get_data()
        values = 1e6 * mne.filter.filter_data(
            volts - volts.mean(axis=0), SFREQ, 1, 40, verbose=False
        )
        signal, planted = detection.Signal.of(values, SFREQ), blocks.onsets[1:]
        ours = detection.track(signal, TransitionTracker(SFREQ))
        ours["segmentation"] = detection.find_transitions(signal)
        found = {name: ours[method].transitions for method, name in METHODS.items()}
        found |= _usual(values, len(planted), len(set(blocks.names)), rng)
        for method, times in found.items():
            hits = np.isfinite(match(times, planted, _TOLERANCE)).sum()
            rows.append(
                {"Task": label, "Method": method, "F1": 2 * hits / (len(times) + len(planted))}
            )
        if task == "eyes":
            rows += _distance_rows(values, planted)
    return rows


def _usual(
    values: np.ndarray, n_transitions: int, n_states: int, rng: np.random.Generator
) -> dict[str, np.ndarray]:
    """The rivals are told the number of transitions or of states."""
    windows = sliding_windows(values, 2 * _RATE, _RATE).signals
    power = np.add.reduceat(
        np.abs(tapered_spectra(windows)[..., :60]) ** 2, [2, 8, 16, 26], axis=-1
    )
    found = [
        np.array(ruptures.KernelCPD("rbf", 5).fit_predict(own, n_transitions)[:-1]) + 0.5
        for own in (to_edges(correlation(windows)), np.log(power).reshape(len(power), -1))
    ]
    longer = to_edges(correlation(sliding_windows(values, 10 * _RATE, _RATE).signals))
    states = KMeans(n_states, n_init=5, random_state=rng.integers(2**31)).fit_predict(longer)
    return dict(zip(_USUAL, [*found, np.flatnonzero(np.diff(states)) + 5.5], strict=True))


def _distance_rows(values: np.ndarray, planted: np.ndarray) -> list[dict[str, Any]]:
    stops, windows = sliding_windows(values, 2 * _RATE, 2 * _RATE)
    gaps = np.abs(stops[:-1, None] / SFREQ - planted).min(axis=1)
    networks, rows = correlation(windows), []
    for name, label in DISTANCES.items():
        steps = distances.graph_distance(networks[:-1], networks[1:], name)
        rows.append({"Distance": label, _AUC: area_under_curve(steps[gaps <= 1], steps[gaps > 2])})
    return rows


def claims(table: pd.DataFrame) -> list[Claim]:
    scored = table.dropna(subset="F1")
    f1 = scored.pivot(index=["Task", "repeat"], columns="Method", values="F1")
    eyes, senses = (f1.loc[label] for label in _TASKS.values())
    reconstruction = "The methods and the alarm rule are reconstructed from the captions."

    def figures(own: pd.DataFrame, *methods: str) -> str:
        return f"F1 within 4 s: {', '.join(f'{m} {spread(own[m], 2)}' for m in methods)}."

    def plot(*methods: str) -> Plot:
        return Plot(scored[scored["Method"].isin(methods)], "Method", "F1", "Task")

    def leads(own: pd.DataFrame, method: str, *others: str) -> bool:
        margins = own[list(others)].rsub(own[method], axis=0)
        return bool((margins.mean() > 2 * margins.sem()).all())

    return [
        Claim(
            "Maheshwari 2022",
            "Angles between consecutive invariant spaces show when the eyes open and close.",
            f"Figure 4.7 and Table 4.1, on real recordings. {reconstruction}",
            figures(eyes, _ANGLES, _CRV),
            "The mean F1 of the angles is at least 0.7.",
            bool(eyes[_ANGLES].mean() >= 0.7),
            plot(_ANGLES, _CRV),
        ),
        Claim(
            "Maheshwari 2022",
            "Across visual and auditory blocks, the CRV tracks transitions better than the angles.",
            f"The abstract and Table 4.2. {reconstruction}",
            figures(senses, _CRV, _ANGLES),
            "The CRV's F1 is higher, by over two standard errors.",
            leads(senses, _CRV, _ANGLES),
            plot(_ANGLES, _CRV),
        ),
        crv_leads(table, _AUC, "transitions", "marks the eyes' transitions", "Figures 6.3 and 6.4"),
        Claim(
            "dynconn",
            "Segmentation finds transitions better than the two published scores.",
            "None. Segmentation sees the whole recording; the published scores see only the past.",
            figures(f1, _OURS, _ANGLES, _CRV),
            "Its F1 is higher than each, by over two standard errors.",
            leads(f1, _OURS, _ANGLES, _CRV),
            plot(_OURS, _ANGLES, _CRV),
        ),
        Claim(
            "dynconn",
            "On a stream, the power shift finds transitions better than the two published scores.",
            "None. All three see only the past.",
            figures(f1, _SHIFT, _ANGLES, _CRV),
            "Its F1 is higher than each, by over two standard errors.",
            leads(f1, _SHIFT, _ANGLES, _CRV),
            plot(_SHIFT, _ANGLES, _CRV),
        ),
        Claim(
            "dynconn",
            "Segmentation finds transitions better than ruptures, or sliding windows with k-means.",
            "None. The rivals are told the number of transitions or states; segmentation is not.",
            figures(f1, _OURS, *_USUAL),
            "Its F1 is higher than each, by over two standard errors.",
            leads(f1, _OURS, *_USUAL),
            plot(_OURS, *_USUAL),
        ),
    ]
