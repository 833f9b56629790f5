"""The replication report: a section per work, with a verdict and a plot per claim."""

import textwrap
from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from dynconn.report import style
from dynconn.report.section import Section
from dynconn.report.words import count, series


def replication_sections(claims: list[dict[str, Any]], figures: Path, full: bool) -> list[Section]:
    works = dict.fromkeys(claim["work"] for claim in claims)
    sections = [
        _section(work, [claim for claim in claims if claim["work"] == work], figures)
        for work in works
    ]
    repeats = "every solver and the repeats that each claim states" if full else "few repeats"
    sections[0].methods(
        f"The experiments of {series(work for work in works if work != 'dynconn')} were rerun on "
        f"simulated data, or on real recordings where a claim says so, with {repeats}. "
        "Each verdict follows from the rule stated with it. "
        "Figures with ± are the mean and standard deviation over repeats."
    )
    return sections


def _section(work: str, claims: list[dict[str, Any]], figures: Path) -> Section:
    name = work.split()[0].lower()
    tally = Counter(claim["verdict"] for claim in claims)
    parts = (
        f"{tally[verdict]} {'is' if tally[verdict] == 1 else 'are'} {verdict}"
        for verdict in ("reproduced", "not reproduced", "not testable here")
        if tally[verdict]
    )
    finding = f"Of {count(len(claims), 'claim')}, {series(parts)}."
    title = "dynconn's own choices" if work == "dynconn" else work
    section = Section(name, title, finding, figures / name)
    section.table(
        pd.DataFrame(claims).assign(number=range(1, len(claims) + 1)),
        {"number": "No.", "claim": "Claim", "measured": "Measured", "verdict": "Verdict"},
        "The verdicts. Each claim's published figure, rule and plot unfold below.",
    )
    for number, claim in enumerate(claims, start=1):
        with section.folded(f"{number}. {claim['claim']}"):
            _details(section, claim)
    return section


def _details(section: Section, claim: dict[str, Any]) -> None:
    untestable = claim["verdict"] == "not testable here"
    section.facts(
        {
            "Verdict": claim["verdict"].capitalize(),
            "Published": claim["published"],
            "Measured": claim["measured"],
            "Reason" if untestable else "Rule": claim["rule"],
        }
    )
    if plot := claim["plot"]:
        shown = "Dots are single repeats; bars mark their mean"
        if _is_curve(plot):
            shown = "Lines are means and bands the range"
        marks = " Dashed lines mark published, planted or required values." if plot["marks"] else ""
        caption = f"{shown} ({count(claim['repeats'], 'repeat')}).{marks}"
        section.figure(claim["experiment"], _draw(**plot), caption)


def _is_curve(plot: dict[str, Any]) -> bool:
    return not isinstance(plot["data"][plot["x"]][0], str)


def _draw(
    data: dict[str, list],
    x: str,
    y: str,
    hue: str | None,
    marks: list[float],
    log_x: bool,
    log_y: bool,
) -> Figure:
    table = pd.DataFrame(data)
    n_hues = table[hue].nunique() if hue else 1
    colours: dict[str, Any] = {"color": style.BLUE}
    if hue:
        table[hue] = table[hue].astype(str)
        palette = [*style.PALETTE[:6], style.INK, style.GREY, style.YELLOW] * n_hues
        colours = {"hue": hue, "palette": palette[:n_hues]}
    if _is_curve({"data": data, "x": x}):
        figure, axes = style.new_figure(style.WIDE, 2.8)
        markers = {"style": hue, "markers": True, "dashes": False} if hue else {"marker": "o"}
        sns.lineplot(table, x=x, y=y, errorbar=("pi", 100), ax=axes, **markers, **colours)
        axes.set(xscale="log" if log_x else "linear", yscale="log" if log_y else "linear")
        axes.set_ylabel(textwrap.fill(y, 32))
        mark = axes.axhline
    else:
        height = 0.9 + table[x].nunique() * max(0.36, 0.17 * n_hues + 0.08)
        figure, axes = style.new_figure(style.WIDE, max(height, 0.6 + 0.24 * n_hues))
        table[x] = table[x].map(lambda label: textwrap.fill(label, 28))
        shared = {"x": y, "y": x, "ax": axes, "log_scale": log_y} | colours
        sns.stripplot(table, dodge=n_hues > 1, jitter=False, alpha=0.35, size=5, **shared)
        bars = {"marker": "|", "markersize": 11, "markeredgewidth": 2.5, "linestyle": "none"}
        dodge = 0.8 - 0.8 / n_hues if n_hues > 1 else False
        sns.pointplot(table, dodge=dodge, errorbar=None, legend=False, **bars, **shared)
        axes.set_ylabel("")
        mark = axes.axvline
    if log_x or log_y:
        style.plain_log_ticks(axes)
    for value in marks:
        mark(value, **style.TRUTH)
    if axes.get_legend():
        sns.move_legend(axes, "upper left", bbox_to_anchor=(1, 1), alignment="left")
    return figure
