"""What makes a design untestable, found from the tables alone."""

from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from dynconn.comparisons.comparison import Comparison
from dynconn.comparisons.questions import comparisons_of
from dynconn.comparisons.variables import Cell, Variable, group_variable
from dynconn.errors import InputError, listing
from dynconn.methods.design.model import Model
from dynconn.settings.design import StudyDesign

_FEWEST_FREEDOM = 2
_DUPLICATE, _ENTANGLED = 0.02, 0.25
"""Shares of the effect's variance that the covariates leave."""


def check_design(design: StudyDesign, labels: pd.DataFrame) -> list[str]:
    """Raises InputError for a design that cannot be tested, and returns notes on a weak one.

    `labels` has a row for each subject, condition and session, as far as those are known.
    """
    variables = [Variable(name, design) for name in design.settings.columns]
    groups = group_variable(design)
    if design.settings.correlates and design.settings.within_groups and len(groups.levels) > 1:
        variables.append(groups)
    notes = _all_of([partial(_check_column, own, design, labels) for own in variables])
    asked = [
        own
        for own in comparisons_of(labels, design)
        if own.adjusted_for or own.kind in ("interaction", "correlate")
    ]
    if design.settings.covariates and not asked:
        notes.append("`design.covariates` has no effect: no test is between subjects.")
    return notes + _all_of([partial(_check_comparison, own, design, labels) for own in asked])


def _all_of(checks: list[Callable[[], list[str]]]) -> list[str]:
    """Their notes, or one error with all that is wrong."""
    notes, problems = [], []
    for check in checks:
        try:
            notes += check()
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n  Also, ".join(dict.fromkeys(problems)))
    return list(dict.fromkeys(notes))


def _check_column(variable: Variable, design: StudyDesign, labels: pd.DataFrame) -> list[str]:
    name, levels = variable.name, variable.levels
    if levels and variable.varying:
        raise InputError(
            f"subject {variable.varying[0]} has two values of '{name}'. A category must stay the "
            "same; make one that changes the `session` or the `condition`."
        )
    rows = labels[["subject", *Cell._fields]].to_numpy()
    values = np.array([variable.at([who], Cell(*cell))[0] for who, *cell in rows])
    lacking = list(dict.fromkeys(labels["subject"][np.isnan(values)]))
    if lacking and design.settings.missing == "stop":
        raise InputError(
            f"subject {listing(lacking)} lacks a value of '{name}'. Fill it in, or set "
            "`design.missing: exclude` to leave them out of the tests that need it."
        )
    if len(known := np.unique(values[np.isfinite(values)])) < 2:
        value = "" if not len(known) else levels[int(known[0])] if levels else f"{known[0]:g}"
        raise InputError(
            f"'{name}' is constant: it is {value or 'missing'} for every subject, so it can "
            "explain nothing. Remove it from `design`."
        )
    if len(levels) > 2 and name in (design.settings.correlates or []):
        raise InputError(
            f"the correlate '{name}' has {len(levels)} categories ({listing(levels, 4)}). Write it "
            "as numbers, or make it the `group`."
        )
    if not lacking:
        return []
    return [f"Subject {listing(lacking)} has no '{name}' and is left out of the tests with it."]


def _check_comparison(
    comparison: Comparison, design: StudyDesign, labels: pd.DataFrame
) -> list[str]:
    model, names = comparison.model, comparison.labels
    is_score = comparison.kind == "correlate"
    effect = f"'{names['a']}'" if is_score else f"the group ({names['a']} or {names['b']})"
    covariates = listing(f"'{name}'" for name in comparison.adjusted_for)
    if not len(model):
        raise InputError(
            f"no subject is left to test {effect} in '{names['condition'] or names['session']}'. "
            "An interaction needs the same subjects in both conditions or sessions."
        )
    if model.freedom < _FEWEST_FREEDOM:
        adjusted = f" adjusted for {covariates}" if covariates else ""
        needed = len(model) - model.freedom + _FEWEST_FREEDOM
        raise InputError(
            f"too few subjects: a test of {effect}{adjusted} needs at least {needed}, and there "
            f"are {len(model)}. Add subjects"
            + (", or name fewer `design.covariates`." if covariates else ".")
        )
    if model.own_share < _DUPLICATE:
        raise InputError(_duplicate(comparison, effect, design, labels))
    if not model.testable:
        rarest = Counter(model.effect.tolist()).most_common()[-1][1] == 1 and not is_score
        raise InputError(
            f"too few subjects: the test of {effect} would rest on a single one. "
            + ("Each group needs two." if rarest else "Add subjects, or simplify `design`.")
        )
    notes = []
    if model.own_share < _ENTANGLED:
        notes.append(
            f"{covariates} explains {1 - model.own_share:.0%} of {effect}, which leaves the "
            "adjusted test little power."
        )
    if (least := Model.of_slope(model.effect).smallest_p) > 0.05:
        notes.append(
            f"Too few subjects: with {len(model)}, permuting {effect} gives no p-value below "
            f"{least:.2g}."
        )
    return notes


def _duplicate(
    comparison: Comparison, effect: str, design: StudyDesign, labels: pd.DataFrame
) -> str:
    """Names the one covariate that does it, if one does."""
    culprits = list(comparison.adjusted_for)
    for name in comparison.adjusted_for:
        named = name in (design.settings.covariates or [])
        only = {"covariates": [name] * named, "within_groups": not named}
        alone = design.model_copy(update={"settings": design.settings.model_copy(update=only)})
        (same,) = (own for own in comparisons_of(labels, alone) if own.labels == comparison.labels)
        if same.model.own_share < _DUPLICATE:
            culprits = [name]
            break
    if culprits == ["group"] and comparison.kind == "correlate":
        return (
            f"the correlate {effect} duplicates the group: it hardly varies within one. Remove it, "
            "or set `design.within_groups: false`."
        )
    if not culprits:
        return f"{effect} is constant among the subjects of its test. Remove it from `design`."
    names = listing(f"'{name}'" for name in culprits)
    verb = (
        f"covariate {names} duplicates" if len(culprits) == 1 else f"covariates {names} duplicate"
    )
    return (
        f"the {verb} {effect}, so no test can tell them apart. Remove "
        f"{'it' if len(culprits) == 1 else 'one'} from `design.covariates`."
    )
