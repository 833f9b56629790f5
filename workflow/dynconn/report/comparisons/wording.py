"""Comparisons as they stand in a label or a sentence. A `row` is one of a table of tests."""

import textwrap
from collections.abc import Callable
from typing import Any

import pandas as pd

from dynconn.report.words import corrected_p, count, number, series
from dynconn.settings.design import StudyDesign

KEYS = ["comparison", "condition", "session", "a", "b"]
_MOST_NAMED = 3
_NOUNS = {
    "conditions": "difference between the conditions",
    "sessions": "difference between the sessions",
    "groups": "difference between the groups",
    "interaction": "interaction with the group",
}


def text(row: Any, column: str) -> str:
    """A label, which is empty where it is missing."""
    value = getattr(row, column, None)
    return value if isinstance(value, str) else ""


def rows_of(table: pd.DataFrame, row: Any) -> pd.DataFrame:
    """The rows of the same comparison, and of the same band where there are several."""
    keys = [key for key in (*KEYS, "band") if key in table and hasattr(row, key)]
    labels = table[keys].astype(object).fillna("")
    return table[(labels == [text(row, key) for key in keys]).all(axis=1)]


def foremost(rows: pd.DataFrame, most: int) -> pd.DataFrame:
    """Those with the smallest p-values, taking turns among the kinds, in their own order."""
    ordered = rows.sort_values("p_value", kind="stable")
    turns = ordered.groupby("comparison").cumcount().sort_values(kind="stable")
    return rows.loc[turns.index[:most]].sort_index()


def comparison_name(row: Any, separator: str = " ") -> str:
    """Such as `patients − controls in (task − rest)`."""
    what = _score(row) if row.comparison == "correlate" else f"{row.b} − {row.a}"
    places = [f"({own})" if " − " in own else own for own in _places(row)]
    return what + (f"{separator}in {', '.join(places)}" if places else "")


def named(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(name=[comparison_name(row) for row in rows.itertuples()])


def signed(value: float) -> str:
    return f"{value:+.2g}".replace("-", "−")


def wrapped(label: str) -> str:
    """Each line of a label in up to two short ones."""
    lines = (textwrap.fill(line, 24, max_lines=2, placeholder="…") for line in label.split("\n"))
    return "\n".join(lines)


def claim(row: Any) -> str:
    """What a significant row says of its subject: `differs between “a” and “b” in “rest”`."""
    changes = [own.partition(" − ") for own in _places(row) if " − " in own]
    where = [f"“{own}”" for own in _places(row) if " − " not in own]
    if row.comparison == "correlate":
        verb, rest = "varies", f"with {_score(row)}"
    else:
        verb, rest = "differs", f"between “{row.a}” and “{row.b}”"
    for later, _, earlier in changes:
        manner = f"in a way that varies {rest}"
        if row.comparison == "interaction":
            manner = f"differently in “{row.a}” and “{row.b}”"
        verb, rest = "changes", f"from “{earlier}” to “{later}” {manner}"
    return f"{verb} {rest}" + (f" in {', '.join(where)}" if where else "")


def place(row: Any) -> str:
    """Completes “coupling differed …”."""
    what = f"between “{row.a}” and “{row.b}”"
    if row.comparison == "correlate":
        what = f"according to {_score(row)}"
    where = [
        "the change from “{2}” to “{0}”".format(*own.partition(" − "))
        if " − " in own
        else f"“{own}”"
        for own in _places(row)
    ]
    return " in ".join([what, *where])


def qualifications(rows: pd.DataFrame) -> str:
    """The sentences, if any, that close a finding: the adjustments, and what went untested."""
    names = _adjusted_for(rows)
    parts = ["correlations for the group"] * ("group" in names)
    if covariates := [name for name in names if name != "group"]:
        parts = [f"tests between subjects for {series(covariates)}", *parts]
    sentences = [", and ".join(parts).replace(" for ", " are adjusted for ", 1)]
    tested = rows.groupby(KEYS, dropna=False)["p_adjusted"].transform("count") > 0
    if tested.any() and len(untested := rows[~tested].drop_duplicates(KEYS)):
        cause = "too few subjects"
        if adjusted := untested["adjusted_for"].dropna().tolist():
            cause += f", or what is tested coincides with {series(adjusted[0].split(', '), 'or')}"
        what = count(len(untested), "comparison has", "comparisons have")
        sentences.append(f"{what} no test: there are {cause}")
    return " ".join(f"{own[0].upper()}{own[1:]}." for own in sentences if own)


def absences(rows: pd.DataFrame) -> str:
    """`no significant …`, for each tested kind of comparison without a finding; or empty."""
    parts = []
    for kind, own in rows.dropna(subset="p_adjusted").groupby("comparison", sort=False):
        if not own["significant"].any():
            noun = _NOUNS.get(str(kind)) or f"relation to {series(own['a'].unique(), 'or')}"
            relation = "≥" if own["p_adjusted"].nunique() > 1 else "="
            parts.append(f"{noun} ({corrected_p(own['p_adjusted'].min(), relation)})")
    return f"no significant {series(parts, 'or')}" if parts else ""


def feature_finding(rows: pd.DataFrame, name: Callable[[Any], str]) -> str:
    """A sentence on a table of `compare_features`; `name` says what a row's feature is."""
    found = rows[rows["significant"].astype(bool)].sort_values("p_adjusted", kind="stable")
    strongest = found.drop_duplicates(KEYS).head(_MOST_NAMED)
    clauses = [
        f"{name(row)} {claim(row)} ({corrected_p(row.p_adjusted)})"
        for row in strongest.itertuples()
    ]
    if more := len(found) - len(strongest):
        clauses.append(f"{count(more, 'more test is', 'more tests are')} significant")
    if absent := absences(rows):
        clauses.append(f"there is {absent}")
    sentence = "; ".join(clauses) or "there are too few subjects for a comparison" * bool(len(rows))
    return sentence and f"{sentence[0].upper()}{sentence[1:]}. {qualifications(rows)}".strip()


def interval(low: float, high: float, digits: int = 2) -> str:
    return f"{number(low, digits)} to {number(high, digits)}" if pd.notna(low) else "–"


def design_methods(rows: pd.DataFrame, design: StudyDesign) -> str:
    """For the methods text; empty where no row needed a linear model."""
    settings, kinds = design.settings, set(rows["comparison"])
    adjusted = _adjusted_for(rows)
    if not (adjusted or kinds & {"interaction", "correlate"}):
        return ""
    sentences = ["Tests between subjects used a linear model with one value per subject"]
    if covariates := [name for name in adjusted if name != "group"]:
        sentences[0] += f", adjusted for {series(covariates)}"
    if "interaction" in kinds:
        sentences.append("Interactions were tested on each subject's change")
    if "group" in adjusted:
        sentences.append(
            f"Relations to {series(settings.correlates or [])} were adjusted for group"
        )
    sentences.append(
        "Standard errors allowed for unequal variances (MacKinnon and White 1985). Null "
        "distributions came from shuffling the reduced model's residuals and from flipping their "
        "signs (Freedman and Lane 1983; Winkler et al. 2014), for single features also from a "
        "rescaled bootstrap, and the largest p-value was kept"
    )
    return ". ".join(sentences) + "."


def _places(row: Any) -> list[str]:
    return [own for own in (text(row, "condition"), text(row, "session")) if own]


def _score(row: Any) -> str:
    return f"the change in {row.a}" if text(row, "b") == "change" else str(row.a)


def _adjusted_for(rows: pd.DataFrame) -> list[str]:
    tested = rows.dropna(subset=["p_adjusted", "adjusted_for"])
    return list(dict.fromkeys(name for own in tested["adjusted_for"] for name in own.split(", ")))
