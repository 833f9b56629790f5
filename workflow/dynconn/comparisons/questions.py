"""The comparisons that a study's labels and design call for."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np
import pandas as pd

from dynconn.comparisons.comparison import Comparison
from dynconn.comparisons.variables import Cell, Variable, group_variable
from dynconn.methods.design.model import Model
from dynconn.settings.design import StudyDesign

KINDS = ("conditions", "sessions", "groups", "interaction", "correlate")


@dataclass(frozen=True)
class _Sample:
    """The subjects' rows in one cell, or their change from one cell to another."""

    cells: tuple[Cell, ...]
    subjects: np.ndarray
    rows: np.ndarray
    less: np.ndarray | None = None

    @property
    def where(self) -> dict[str, str | None]:
        names = (dict.fromkeys(reversed(own)) for own in zip(*self.cells, strict=True))
        return {key: " − ".join(own) or None for key, own in zip(Cell._fields, names, strict=True)}


def comparisons_of(labels: pd.DataFrame, design: StudyDesign) -> list[Comparison]:
    """For data whose rows have a `subject`, and perhaps a `condition`, `session` and `block`.

    Conditions are compared in each session and sessions in each condition. Groups and correlates
    are tested in each of those cells and, with `interaction`, in each of those changes.
    """
    table = labels.reindex(columns=["subject", *Cell._fields, "block"]).astype(object).fillna("")
    table = table.assign(row=np.arange(len(table)))
    sessions = [name for name in design.sessions if name in set(table["session"])]
    cells = {
        Cell(*cell): own
        for cell in product(table["condition"].unique(), sessions or table["session"].unique())
        if len(own := table[(table["condition"] == cell[0]) & (table["session"] == cell[1])])
    }
    covariates = [Variable(name, design) for name in design.settings.covariates or []]
    samples = [
        _Sample((cell,), own["subject"].to_numpy(), own["row"].to_numpy())
        for cell, own in cells.items()
    ]
    found = []
    for first, second in combinations(cells, 2):
        if first.condition == second.condition or first.session == second.session:
            comparison, change = _within({own: cells[own] for own in (first, second)}, covariates)
            found.append(comparison)
            samples += [change] if design.settings.interaction else []
    for sample in samples:
        found += _groups(sample, design, covariates)
        found += _correlates(sample, design, covariates)
    return sorted(found, key=lambda own: KINDS.index(own.kind))


def with_sessions(labels: pd.DataFrame, design: StudyDesign) -> pd.DataFrame:
    """Parts the `condition` that trials have into `condition` and `session`."""
    parts = [design.split(name) for name in labels["condition"]]
    return labels.assign(condition=[own[0] for own in parts], session=[own[1] for own in parts])


def _within(
    cells: dict[Cell, pd.DataFrame], covariates: list[Variable]
) -> tuple[Comparison, _Sample]:
    """Within the subjects who have both cells, or between those with one if they are more."""
    (a, first), (b, second) = cells.items()
    both = first.merge(second, on=["subject", "block"])
    change = _Sample((a, b), *(both[name].to_numpy() for name in ("subject", "row_y", "row_x")))
    factor = "condition" if a.session == b.session else "session"
    labels = {"comparison": f"{factor}s"} | change.where | {factor: None}
    labels |= {"a": getattr(a, factor), "b": getattr(b, factor)}
    alone = [own[~own["subject"].isin(both["subject"])] for own in (first, second)]
    if len(both) >= min(map(len, alone)):
        return Comparison(labels, Model.of_mean(len(both)), change.rows, change.less), change
    pooled = pd.concat(alone)
    sample = _Sample((Cell("", ""),), pooled["subject"].to_numpy(), pooled["row"].to_numpy())
    return _between(labels, sample, np.repeat([0.0, 1.0], [*map(len, alone)]), covariates), change


def _groups(
    sample: _Sample, design: StudyDesign, covariates: list[Variable]
) -> Iterator[Comparison]:
    groups = np.array([design.groups.get(subject, "") for subject in sample.subjects])
    kind = "groups" if sample.less is None else "interaction"
    present = [name for name in dict.fromkeys(design.groups.values()) if name in groups.tolist()]
    for a, b in combinations(present, 2):
        effect = np.select([groups == a, groups == b], [0.0, 1.0], np.nan)
        labels = {"comparison": kind} | sample.where | {"a": a, "b": b}
        yield _between(labels, sample, effect, covariates)


def _correlates(
    sample: _Sample, design: StudyDesign, covariates: list[Variable]
) -> Iterator[Comparison]:
    groups = group_variable(design)
    by_group = [groups] if design.settings.within_groups and len(groups.levels) > 1 else []
    for name in design.settings.correlates or []:
        variable = Variable(name, design)
        scores = [variable.at(list(sample.subjects), cell) for cell in sample.cells]
        labels = {"comparison": "correlate"} | sample.where | {"a": name, "b": None}
        if variable.levels:
            labels["b"] = variable.levels[-1]
        elif np.nansum(np.abs(scores[-1] - scores[0])) > 0:
            labels["b"], scores = "change", [scores[-1] - scores[0]]
        yield _between(labels, sample, np.mean(scores, axis=0), covariates + by_group)


def _between(
    labels: dict[str, str | None], sample: _Sample, effect: np.ndarray, covariates: list[Variable]
) -> Comparison:
    """Leaves out the subjects whose effect, or one of whose covariates, is NaN."""
    columns = [own.columns(list(sample.subjects), sample.cells) for own in covariates]
    kept = np.flatnonzero(np.isfinite(np.column_stack([effect, *columns])).all(axis=1))
    kept = kept[np.argsort(effect[kept], kind="stable")]
    model = Model.of_slope(effect[kept], *(own[kept] for own in columns))
    classical = labels["comparison"] in KINDS[:3] and not covariates
    less = None if sample.less is None else sample.less[kept]
    names = tuple(own.name for own in covariates)
    return Comparison(
        labels, replace(model, shuffle_only=classical), sample.rows[kept], less, names
    )
