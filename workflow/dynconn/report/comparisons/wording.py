"""Comparisons as they stand in a label or a sentence. A `row` is one of a table of tests."""

import textwrap
from collections.abc import Callable
from typing import Any

import pandas as pd

from dynconn.report.words import count, number, p_value, series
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


def comparison_name(row: Any, separator: str = " ") -> str:
    """Such as `patients − controls in (task − rest)`."""
    what = _score(row) if row.comparison == "correlate" else f"{row.b} − {row.a}"
    places = [f"({own})" if " − " in own else own for own in _places(row)]
    return what + (f"{separator}in {', '.join(places)}" if places else "")


def wrapped(label: str) -> str:
    """Each line of a label in up to two short ones."""
    lines = (textwrap.fill(line, 24, max_lines=2, placeholder="…") for line in label.split("\n"))
    return "\n".join(lines)


def claim(row: Any, plural: bool = True) -> str:
    """What a significant row says of its subject: `differ between “a” and “b” in “rest”`."""
    changes = [own.partition(" − ") for own in _places(row) if " − " in own]
    where = [f"“{own}”" for own in _places(row) if " − " not in own]
    if row.comparison == "correlate":
        verb, rest = ("vary", "varies"), f"with {_score(row)}"
    else:
        verb, rest = ("differ", "differs"), f"between “{row.a}” and “{row.b}”"
    for later, _, earlier in changes:
        manner = f"in a way that varies {rest}"
        if row.comparison == "interaction":
            manner = f"differently in “{row.a}” and “{row.b}”"
        verb, rest = ("change", "changes"), f"from “{earlier}” to “{later}” {manner}"
    return f"{verb[not plural]} {rest}" + (f" in {', '.join(where)}" if where else "")


def adjustment(row: Any) -> str:
    names = text(row, "adjusted_for")
    return f"adjusted for {series(names.split(', '))}" if names else ""


def corrected(p: float, relation: str = "=") -> str:
    shown = p_value(p)
    return f"corrected p {shown}" if shown.startswith("<") else f"corrected p {relation} {shown}"


def absences(rows: pd.DataFrame) -> str:
    """`no significant …`, for each tested kind of comparison without a finding; or empty."""
    parts = []
    for kind, own in rows.dropna(subset="p_adjusted").groupby("comparison", sort=False):
        if not own["significant"].any():
            noun = _NOUNS.get(str(kind)) or f"relation to {series(own['a'].unique(), 'or')}"
            bound = corrected(own["p_adjusted"].min(), "≥" if len(own) > 1 else "=")
            parts.append(f"{noun} ({_details(next(own.itertuples()), bound)})")
    return f"no significant {series(parts, 'or')}" if parts else ""


def feature_finding(rows: pd.DataFrame, name: Callable[[Any], str]) -> str:
    """A sentence on a table of `compare_features`; `name` says what a row's feature is."""
    found = rows[rows["significant"].astype(bool)].sort_values("p_adjusted", kind="stable")
    strongest = found.drop_duplicates(KEYS).head(_MOST_NAMED)
    clauses = [
        f"{name(row)} {claim(row, plural=False)} ({_details(row, corrected(row.p_adjusted))})"
        for row in strongest.itertuples()
    ]
    if more := len(found) - len(strongest):
        clauses.append(f"{count(more, 'more test is', 'more tests are')} significant")
    if absent := absences(rows):
        clauses.append(f"there is {absent}")
    sentence = "; ".join(clauses) or "there are too few subjects for a comparison" * bool(len(rows))
    return f"{sentence[0].upper()}{sentence[1:]}." if sentence else ""


def interval(low: float, high: float, digits: int = 2) -> str:
    return f"{number(low, digits)} to {number(high, digits)}" if pd.notna(low) else "–"


def design_methods(rows: pd.DataFrame, design: StudyDesign) -> str:
    """For the methods text; empty where no row needed a linear model."""
    settings, kinds = design.settings, set(rows["comparison"])
    if not (rows["adjusted_for"].notna().any() or kinds & {"interaction", "correlate"}):
        return ""
    sentences = ["Tests between subjects used a linear model with one value per subject"]
    if settings.covariates:
        sentences[0] += f", adjusted for {series(settings.covariates)}"
    if "interaction" in kinds:
        sentences.append("Interactions were tested on each subject's change")
    if "correlate" in kinds and settings.within_groups and len(set(design.groups.values())) > 1:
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


def _details(row: Any, p_text: str) -> str:
    return ", ".join(filter(None, [adjustment(row), p_text]))
