"""What sets each state apart from the others: its power map, its network, and the verdict."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.recurrence.stored import Cohort
from dynconn.comparisons.comparison import Comparison
from dynconn.comparisons.verdicts import verdict_of, with_kinds
from dynconn.io.stored.axes import channel_coords
from dynconn.methods.connectivity.evidence import N_FOLDS, Evidence, gather_evidence
from dynconn.methods.connectivity.verdict import Verdict, lagged_coherence
from dynconn.methods.design.model import Model
from dynconn.methods.edges import to_matrices
from dynconn.methods.graphs.networks import normalise
from dynconn.settings.analyses.recurrence import VerdictSettings

_LONE_PARTS = 10
Unit = dict[int, Evidence]
"""One subject's evidence, for each state in which they have enough windows."""


def gather_units(cohort: Cohort, states: np.ndarray) -> list[Unit]:
    """A lone subject's windows of each state are split in time, and the parts stand as units."""
    n_parts = _LONE_PARTS if cohort.windows["subject"].nunique() == 1 else 1
    units: list[Unit] = []
    for _, rows in cohort.windows.assign(state=states).groupby("subject", sort=False):
        sessions = list(_session_units(cohort, rows, n_parts))
        for parts in zip(*sessions, strict=True):
            # Sessions differ in gain, so only those that saw the most states are averaged.
            seen = max(map(set, parts), key=len)
            full = [part for part in parts if set(part) == seen]
            units.append({state: _mean([part[state] for part in full]) for state in seen})
    return units


def _session_units(cohort: Cohort, rows: pd.DataFrame, n_parts: int) -> Iterator[list[Unit]]:
    for file in rows["file"].unique():
        rhythms, states = cohort.rhythms(file), rows.loc[rows["file"] == file, "state"].to_numpy()
        units: list[Unit] = [{} for _ in range(n_parts)]
        for state in np.unique(states[states > 0]):
            windows = np.flatnonzero(states == state)
            count = max(min(n_parts, len(windows) // N_FOLDS), 1)
            for unit, own in zip(units, np.array_split(windows, count), strict=False):
                if len(own) >= N_FOLDS:
                    parts = (band[own].swapaxes(0, 1).astype(np.complex64) for band in rhythms)
                    unit[int(state)] = gather_evidence(parts, locked=False)
        yield units


def state_maps(cohort: Cohort, units: list[Unit], n_states: int) -> xr.Dataset:
    """Means over subjects, and their `_change` from the mean of each subject's other states."""
    shape = (n_states, len(cohort.bands), len(cohort.nodes))
    arrays: dict[str, tuple] = {}
    for name, measure in _MEASURES.items():
        axes = ("state", "band", *(["channel"] if name == "power" else ["source", "target"]))
        level, change = np.full((2, *shape, *shape[2 : len(axes) - 1]), np.nan, np.float32)
        values = [{state: measure(own) for state, own in unit.items()} for unit in units]
        for state in range(1, n_states + 1):
            if having := [own for own in values if state in own]:
                level[state - 1] = np.mean([own[state] for own in having], axis=0)
            if several := [own for own in having if len(own) > 1]:
                steps = [own[state] - np.mean(_others(own, state), axis=0) for own in several]
                change[state - 1] = np.mean(steps, axis=0)
        arrays |= {name: (axes, level), f"{name}_change": (axes, change)}
    coords = {"state": np.arange(1, n_states + 1), "band": cohort.bands}
    return xr.Dataset(arrays, coords | channel_coords(cohort.nodes, cohort.positions()))


def verdict_table(
    units: list[Unit], n_states: int, settings: VerdictSettings, rng: np.random.Generator
) -> pd.DataFrame:
    """Each state against the others, within subjects. Two states make one comparison."""
    asked = range(1, 2 if n_states == 2 else n_states + 1)
    table = pd.DataFrame([_verdict(units, state, settings.permutations, rng) for state in asked])
    table = with_kinds(table.assign(family=0), ["family"], settings.alpha).drop(columns="family")
    return pd.concat([table] * (n_states // len(table)), ignore_index=True)


def _verdict(
    units: list[Unit], state: int, n_permutations: int, rng: np.random.Generator
) -> Verdict:
    having = [unit for unit in units if state in unit and len(unit) > 1]
    if (count := len(having)) < 2:
        return Verdict(np.nan, np.nan)
    sides = [unit[state] for unit in having] + [_mean(_others(unit, state)) for unit in having]
    rows = np.arange(count)
    paired = Comparison({"comparison": "conditions"}, Model.of_mean(count), rows, count + rows)
    return verdict_of(Evidence.stack(sides), paired, n_permutations, rng)


def _others(unit: dict, state: int) -> list:
    return [own for other, own in unit.items() if other != state]


def _mean(each: list[Evidence]) -> Evidence:
    return Evidence(*(values.mean(axis=0) for values in Evidence.stack(each)))


_MEASURES = {
    "power": lambda own: own.power,
    "correlation": lambda own: normalise(own.cospectrum),
    "lagged_coherence": lambda own: to_matrices(lagged_coherence(own)).astype(np.float32),
}
