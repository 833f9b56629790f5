"""Whether conditions, sessions and groups differ within a state, and when over time."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from dynconn.analyses.states.group import GroupNetworks
from dynconn.analyses.states.verdicts import interior, parts_within
from dynconn.comparisons.comparison import Comparison
from dynconn.comparisons.edges import edge_table
from dynconn.comparisons.questions import comparisons_of, with_sessions
from dynconn.comparisons.tables import subject_table
from dynconn.comparisons.trial_counts import adjusting_for_trials
from dynconn.comparisons.verdicts import verdict_of
from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.connectivity.measures import MEASURES
from dynconn.methods.design.clusters import cluster_test
from dynconn.methods.design.effects import expressions, whole_effect
from dynconn.methods.design.whole import inner_products, whole_test
from dynconn.settings.analyses.states import DifferenceSettings
from dynconn.settings.design import StudyDesign

_MOST_CLUSTER_DRAWS = 1999


@dataclass
class Differences:
    """No p-value is corrected over comparisons yet."""

    family: list[str] = field(default_factory=list)
    """The kind of each test. A difference may show in a state or a cluster, so both count."""
    states: list[dict[str, Any]] = field(default_factory=list)
    clusters: list[dict[str, Any]] = field(default_factory=list)
    courses: list[pd.DataFrame] = field(default_factory=list)
    edges: list[pd.DataFrame] = field(default_factory=list)
    expression: list[pd.DataFrame] = field(default_factory=list)


@dataclass(frozen=True)
class _Band:
    group: GroupNetworks
    weights: np.ndarray
    """Row × time × edge, of the leading measure."""
    evidence: Evidence
    middles: np.ndarray
    design: StudyDesign
    settings: DifferenceSettings


def find_differences(
    group: GroupNetworks,
    cuts: pd.DataFrame,
    design: StudyDesign,
    settings: DifferenceSettings,
    seed: int,
) -> Differences:
    """`cuts` are the significant change points of the leading measure and method."""
    labels = with_sessions(group.rows, design)
    if not MEASURES[group.measures[0]].unbiased:
        design = adjusting_for_trials(design, labels)
    comparisons, found = comparisons_of(labels, design), Differences()
    spans = {
        own.band: [_spans(own, each, cuts, settings.min_duration) for each in comparisons]
        for own in group.by_band()
    }
    over_time = not group.header.attrs["consecutive"]
    for own_spans in spans.values():
        for comparison, states in zip(comparisons, own_spans, strict=True):
            found.family += (
                [comparison.kind] * (len(states) + over_time) * comparison.model.testable
            )
    for own in group.by_band() if comparisons else []:
        band = _Band(own, *own.load_rows(), design, settings)
        for comparison, states in zip(comparisons, spans[own.band], strict=True):
            rng = comparison.generator(seed, f"states {own.band}")
            for span in states:
                _add_state(found, band, comparison, span, rng)
            if over_time and comparison.model.testable:
                _add_course(found, band, comparison, rng)
    return found


def _spans(
    group: GroupNetworks, comparison: Comparison, cuts: pd.DataFrame, shortest: float
) -> list[tuple[float, float]]:
    """Between the change points of all conditions involved, of which near ones count as one."""
    conditions = group.rows["condition"].iloc[comparison.on_own_rows()[0]]
    own = cuts[(cuts["band"] == group.band) & cuts["condition"].isin(conditions)]
    times, steps = group.times, [0]
    for step in sorted({int(np.abs(times - time).argmin()) for time in own["time"]}):
        if len(steps) == 1 or times[step] - times[steps[-1]] >= shortest - 1e-9:
            steps.append(step)
    return list(pairwise(times[[*steps, -1]]))


def _add_state(
    found: Differences,
    band: _Band,
    comparison: Comparison,
    span: tuple[float, float],
    rng: np.random.Generator,
) -> None:
    times, draws, model = band.group.times, band.settings.permutations, comparison.model
    start, stop = span
    where = {"band": band.group.band, "start": start, "stop": stop}
    inner = interior(band.group, start, stop)
    means = band.weights[:, parts_within(times, *inner)].mean(axis=1)
    parts = parts_within(band.middles, *inner)
    products = inner_products(model, comparison.values(means))
    outcome = whole_test(model, products, draws, rng)
    row = comparison.description | where | outcome._asdict() | whole_effect(model, products).columns
    row |= verdict_of(band.evidence.in_parts(parts), comparison, draws, rng)._asdict()
    found.states.append(row)
    dots = expressions(model, comparison.products(means.astype(float) @ means.T))
    found.expression.append(subject_table(comparison, band.group.rows, dots).assign(**where))
    if outcome.p_value * found.family.count(comparison.kind) <= band.settings.alpha:
        threshold = band.design.settings.component_threshold
        edges = edge_table(comparison, means, band.group.channels, draws, rng, threshold)
        found.edges.append(edges.assign(**where))


def _add_course(
    found: Differences, band: _Band, comparison: Comparison, rng: np.random.Generator
) -> None:
    draws, times = min(band.settings.permutations, _MOST_CLUSTER_DRAWS), band.group.times
    course = cluster_test(comparison.model, comparison.values(band.weights), draws, rng)
    labels = comparison.description | {"band": band.group.band}
    columns = {"time": times, "statistic": course.statistic, "limit": course.limit}
    found.courses.append(pd.DataFrame(labels | columns))
    found.clusters += [
        labels | {"start": times[first], "stop": times[last], "mass": mass, "p_value": p_value}
        for first, last, mass, p_value in course.clusters
    ]
