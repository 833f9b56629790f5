"""Sums each state up in a network, and finds its edges and hubs."""

from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.states.edge_tables import edges_and_hubs, pick_edges
from dynconn.analyses.states.group import GroupNetworks
from dynconn.analyses.states.separation import separation_of
from dynconn.analyses.states.verdicts import VERDICT, Episode, condition_verdicts
from dynconn.errors import InputError
from dynconn.methods.edges import to_matrices
from dynconn.methods.permutation import sign_flip_test
from dynconn.methods.states import edge_tests, summaries
from dynconn.methods.states.innovation import Separation
from dynconn.seeds import generator
from dynconn.settings.analyses.states import SummarySettings

_STATE = ("condition", "measure", "method", "state", "start", "stop")
STATE_COLUMNS = (*_STATE, "n_units", "compared_with", "n_edges", "primary", *VERDICT, "band")
EDGE_COLUMNS = (
    *(*_STATE, "summary", "test", "source", "target", "weight", "change"),
    *("p_value", "p_adjusted", "normality_p", "primary", "band"),
)
HUB_COLUMNS = (*_STATE, "summary", "test", "channel", "degree", "primary", "band")


@dataclass
class Summaries:
    states: list[dict[str, Any]] = field(default_factory=list)
    edges: list[pd.DataFrame] = field(default_factory=list)
    hubs: list[pd.DataFrame] = field(default_factory=list)
    weights: list[list[np.ndarray]] = field(default_factory=list)
    changes: list[np.ndarray] = field(default_factory=list)
    powers: list[np.ndarray] = field(default_factory=list)
    episodes: list[Episode] = field(default_factory=list)


def summarise(
    everything: GroupNetworks,
    cuts: pd.DataFrame,
    methods: list[str],
    settings: SummarySettings,
    seed: int,
) -> Summaries:
    """The states between the significant change points `cuts`, in every band and condition."""
    results, baseline = Summaries(), _baseline(everything, settings)
    separation = separation_of(everything, settings)
    for group, condition in product(everything.by_band(), everything.files):
        by_measure, _ = group.load(condition)
        verdicts = condition_verdicts(group, condition, baseline, settings, seed)
        results.episodes += verdicts.episodes()
        for (measure, tensor), method in product(by_measure.items(), methods):
            labels = {"condition": condition, "measure": measure, "method": method}
            rng, labels = generator(seed, *labels.values()), labels | {"band": group.band}
            own = cuts[(cuts[list(labels)] == pd.Series(labels)).all(axis=1)]
            steps = [int(np.abs(group.times - time).argmin()) for time in own["time"]]
            spans = list(pairwise([0, *steps, len(group.times)]))
            leads = {"primary": (measure, method) == (group.measures[0], methods[0])}
            results.weights += _weights(tensor, spans, separation, settings)
            _add_states(results, labels | leads, tensor, spans, baseline, group, settings, rng)
            for state in results.states[-len(spans) :]:
                is_reference = state["compared_with"] == "nothing" and len(spans) > 1
                state |= verdicts.of_state(state["start"], state["stop"], is_reference)
                results.powers.append(verdicts.power_change(state["start"], state["stop"]))
    return results


def _baseline(group: GroupNetworks, settings: SummarySettings) -> np.ndarray:
    if settings.baseline is None:
        before = group.times <= -2 * group.header.attrs["wavelet_sd"]
        return before & (before.sum() >= 3) & (group.times[-1] > 0)
    inside = (group.times >= settings.baseline[0]) & (group.times <= settings.baseline[1])
    if not inside.any():
        raise InputError(
            f"`states.baseline` lies outside the times that have networks, {group.times[0]:g} to "
            f"{group.times[-1]:g} s. Move it inside or lengthen `epochs.window`."
        )
    return inside


def _add_states(
    results: Summaries,
    labels: dict[str, Any],
    tensor: np.ndarray,
    spans: list[tuple[int, int]],
    baseline: np.ndarray,
    group: GroupNetworks,
    settings: SummarySettings,
    rng: np.random.Generator,
) -> None:
    changes = edge_tests.changes_from_reference(tensor, spans, baseline)
    p_values = {}
    if changes:  # One family: all edges of all states.
        jointly = sign_flip_test(np.hstack(list(changes.values())), settings.permutations, rng)
        p_values = dict(zip(changes, np.split(jointly, len(changes)), strict=True))
    unknown = np.full(tensor.shape[2], np.nan)
    for index, (start, stop) in enumerate(spans):
        weights = results.weights[len(results.states)]
        end = group.times[min(stop, len(group.times) - 1)]
        state = labels | {"state": index + 1, "start": group.times[start], "stop": end}
        change = changes[index].mean(axis=0) if index in changes else unknown
        first = len(results.edges)
        for (name, weight), test in product(
            zip(settings.summaries, weights, strict=True), settings.edge_tests
        ):
            leads = state["primary"] and len(results.edges) == first
            p_value = p_values.get(index, unknown)
            picked = pick_edges(test, weight, p_value, group.n_families, settings)
            row = state | {"summary": name, "test": test, "primary": leads}
            table = picked.assign(weight=weight, change=change)
            edges, hubs = edges_and_hubs(table, row, group.channels)
            results.edges.append(edges)
            results.hubs.append(hubs)
        reference = ("baseline" if baseline.any() else "rest") if index in changes else "nothing"
        counts = {"n_units": len(tensor), "n_edges": len(results.edges[first])}
        results.states.append(state | counts | {"compared_with": reference})
        results.changes.append(change)


def _weights(
    tensor: np.ndarray,
    spans: list[tuple[int, int]],
    separation: Separation,
    settings: SummarySettings,
) -> list[list[np.ndarray]]:
    """For each state, its network by each summary."""
    innovations = separation.innovations(tensor) if "common" in settings.summaries else np.empty(0)
    return [
        [
            separation.common(innovations[start:stop])
            if name == "common"
            else _summarise(name, tensor[:, start:stop], settings)
            for name in settings.summaries
        ]
        for start, stop in spans
    ]


def _summarise(name: str, state: np.ndarray, settings: SummarySettings) -> np.ndarray:
    if name == "single_vector":
        if settings.subject_vector > state.shape[0] or settings.time_vector > state.shape[1]:
            raise InputError(
                f"A state has only {state.shape[0]} subjects and {state.shape[1]} time steps. "
                "Lower `states.subject_vector` or `states.time_vector`."
            )
        return summaries.single_vector_summary(state, settings.time_vector, settings.subject_vector)
    return {"mean": summaries.mean_summary, "projection": summaries.projection_summary}[name](state)


def maps_of(results: Summaries, group: GroupNetworks, settings: SummarySettings) -> xr.Dataset:
    """The `map` axis follows the rows of states.tsv, and `episode` those of episodes.tsv."""
    n_nodes, episodes = len(group.channels), results.episodes
    arrays = {
        "weight": (
            ("map", "summary", "source", "target"),
            to_matrices(np.array(results.weights, "f4")),
        ),
        "change": (("map", "source", "target"), to_matrices(np.array(results.changes, "f4"))),
        "power_change": (("map", "channel"), np.array(results.powers, "f4")),
        "episode_coupling": (
            ("episode", "source", "target"),
            np.reshape([own.coupling for own in episodes], (-1, n_nodes, n_nodes)),
        ),
        "episode_power": (
            ("episode", "channel"),
            np.reshape([own.power for own in episodes], (-1, n_nodes)),
        ),
        "in_baseline": ("time", _baseline(group, settings)),
    }
    labels = {
        name: ("map", [state[name] for state in results.states]) for name in (*_STATE, "band")
    }
    return xr.Dataset(arrays, group.coords() | labels | {"summary": list(settings.summaries)})
