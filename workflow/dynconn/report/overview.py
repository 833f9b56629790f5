"""The study's overview of its recordings, and the warnings on artefacts that follow the design."""

from collections.abc import Callable, Mapping
from urllib.parse import quote

import pandas as pd

from dynconn.report import words
from dynconn.report.quality import anchor
from dynconn.report.section import Column, Section
from dynconn.report.words import count, number, series

_OPEN_ROWS, _DARKEST = 25, 6.0
_WHAT = {
    "eyes": "Slow frontal activity, as from blinks,",
    "muscle": "Fast activity, as from muscle,",
}


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.005 or not share else "<1%"


def _size(value: float) -> str:
    return f"{value:.1f}" if value < 10 else f"{value:,.0f}"


_MEASURES: dict[str, tuple[str, Callable[[float], str]]] = {
    "bad_channels": ("Bad chan\u00adnels", _percent),
    "bad_time": ("Bad time", _percent),
    "lost_trials": ("Trials lost", _percent),
    "components": ("ICs out", lambda value: f"{value:.0f}"),
    "amplitude": ("Size (µV)", _size),
    "eyes": ("Eyes (×)", _size),
    "muscle": ("Mus\u00adcle (µV)", _size),
}


def odd_sentence(table: pd.DataFrame) -> str:
    odd = table[table["odd"]]
    if odd.empty:
        return ""
    worst = f"“{_labels(table)[0]}”"
    if len(odd) == 1:
        return f" The recording {worst} stands out from the others."
    return f" {len(odd)} of {count(len(table), 'recording')} stand out, most of all {worst}."


def add_overview(section: Section, table: pd.DataFrame, pages: Mapping[str, str]) -> None:
    """`pages` has the address of each subject's page, if there are such."""
    rows = table.assign(label=_labels(table))
    shown = [name for name in _MEASURES if rows[name].notna().any()]
    columns: dict[str, Column] = {"label": "Recording"} | {name: _MEASURES[name] for name in shown}
    scores = rows.filter(regex="^z_").rename(columns=lambda name: name.removeprefix("z_"))
    shades = ((scores - 1) / (_DARKEST - 1)).clip(0, 1)
    links = [
        f"{quote(pages[subject])}#{anchor(name)}" if pages else None
        for subject, name in zip(rows["subject"], rows["recording"], strict=True)
    ]
    caption = (
        "The oddest recording comes first; the redder a cell, the further it lies from the study's "
        "median. Size is the median channel's RMS after cleaning. Eyes is the frontal amplitude at "
        "1–4 Hz as a multiple of the median channel's, and muscle the RMS at 25–45 Hz."
    )
    caption += " A name leads to the pictures of that recording." if pages else ""
    first, rest = slice(_OPEN_ROWS), slice(_OPEN_ROWS, None)
    section.shaded_table(rows[first], columns, caption, shades[first], links[first])
    with section.folded(f"The other {count(len(rows[rest]), 'recording')}"):
        section.shaded_table(rows[rest], columns, "From overview.tsv.", shades[rest], links[rest])


def imbalance_warning(balance: pd.DataFrame) -> str:
    """The largest difference of each kind, as sentences; empty if there is none."""
    differing = balance[balance["differs"]].sort_values("ratio", ascending=False, kind="stable")
    sentences = []
    for measure, rows in differing.groupby("measure"):
        clauses = (
            f"{number(row.ratio, 2)} times as strong in {'group ' * (row.comparison == 'groups')}"
            f"“{row.a}” as in “{row.b}”"
            for row in rows.drop_duplicates("comparison").itertuples()
        )
        sentences.append(f"{_WHAT[str(measure)]} is {series(clauses)}.")
    return (
        " ".join([*sentences, "That can pass for a difference in networks."]) if sentences else ""
    )


def add_balance(section: Section, balance: pd.DataFrame) -> None:
    with section.folded("Eyes and muscle in the conditions and groups"):
        section.table(
            balance.sort_values(["differs", "ratio"], ascending=False, kind="stable"),
            {"measure": "Measure", "a": "More in", "b": "Than in", "ratio": "Ratio"}
            | {"p_adjusted": ("Corrected p", words.p_value), "differs": "Warned of"},
            "What is left after cleaning, by t-tests on log amplitudes with Bonferroni's "
            "correction. From artefact_balance.tsv.",
        )


def _labels(table: pd.DataFrame) -> list[str]:
    """The subject, and the recording too where a subject has several."""
    if not table["subject"].duplicated().any():
        return list(table["subject"])
    return [
        name if subject in name else f"{subject}: {name}"
        for subject, name in zip(table["subject"], table["recording"], strict=True)
    ]
