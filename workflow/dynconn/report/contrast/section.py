"""Puts the contrast section together."""

from pathlib import Path

import pandas as pd

from dynconn.methods.connectivity.bands import by_band
from dynconn.report.comparisons.dots import DOTS_CAPTION, dots_figure
from dynconn.report.comparisons.heads import components_table
from dynconn.report.comparisons.wording import KEYS, foremost, named, rows_of, signed
from dynconn.report.contrast import charts, maps
from dynconn.report.contrast.findings import caveats, finding, largest_lobe_changes
from dynconn.report.contrast.methods_text import methods_text
from dynconn.report.contrast.metrics import metrics_part
from dynconn.report.contrast.regions import contrast_regions
from dynconn.report.contrast.results import DISTANCES, ContrastResults
from dynconn.report.cortex_text import region_methods
from dynconn.report.section import Column, Section
from dynconn.report.verdicts import HOW_TO_READ, VERDICT_COLUMNS
from dynconn.report.words import p_value

_MOST_LOBES = 6
_CHANGE: dict[str, Column] = {
    "name": "Comparison",
    "source": "From",
    "target": "To",
    "change": ("Change", signed),
    "p_adjusted": ("Corrected p", p_value),
}


def contrast_section(results: ContrastResults, figures: Path) -> Section:
    section = Section("contrast", "Network contrasts", finding(results), figures)
    for text in caveats(results):
        section.caveat(text)
    section.table(
        named(results.leading),
        {"name": "Comparison"}
        | ({"band": "Band"} if results.settings.bands else {})
        | VERDICT_COLUMNS
        | {"p_adjusted": (f"p, {results.weight_label}", p_value)},
        f"{HOW_TO_READ} P-values are corrected over comparisons and bands.",
    )
    for band, own in by_band(results, results.arrays).items():
        if results.settings.bands:
            section.heading(f"The {band} band")
        _band(section, own)
    section.methods(methods_text(results) + region_methods(results.settings, results.channels))
    return section


def _band(section: Section, results: ContrastResults) -> None:
    tested = results.leading["effect"].notna().any()
    if tested:
        section.figure(
            "effects",
            charts.effects_figure(results),
            f"{DISTANCES[results.distance]} distance between the mean networks, relative to how "
            f"far {results.unit}s lie from their own mean, with rough 95% intervals; for a score, "
            "per SD of it. Filled dots are significant. A large p-value does not show that two "
            "networks are alike; the interval's upper end says how different they may still be."
            + _cut(charts.MOST_COMPARISONS, results),
        )
        rows = foremost(results.leading.dropna(subset="p_value"), maps.MOST_CHANGES)
        section.gallery(
            "subjects",
            (dots_figure(rows_of(results.expression, row), row) for row in rows.itertuples()),
            DOTS_CAPTION.format(unit=results.unit) + _cut(maps.MOST_CHANGES, results),
        )
    _where(section, results)
    metrics_part(section, results.measure_tests)
    if tested:
        _spread(section, results)
        _all_distances(section, results)
    _means(section, results)


def _where(section: Section, results: ContrastResults) -> None:
    section.heading("Where the differences lie")
    planted = results.truth.get("different") and results.node == "channel"
    rings = " Green rings mark the planted sources." if planted else ""
    caption = (
        f"Left: edges whose {results.weight_label} is higher (red) or lower (blue) in the "
        f"first-named, or with a higher score; wider lines are larger changes, and at most "
        f"{maps.MOST_EDGES} are drawn. Where few single edges are significant, significant "
        "components are drawn, or else the largest changes, dashed. Beside them: the largest "
        "changes of lagged coherence, where coupling differs, and the change of power, each in "
        f"the rhythm where it changes most.{rings}" + _cut(maps.MOST_CHANGES, results)
    )
    rows = foremost(results.leading, maps.MOST_CHANGES)
    leads = rows["significant"] | (rows["kind"] != "unclear")
    leads |= not leads.any()
    section.gallery("change", maps.change_heads(results, rows[leads]), caption)
    if not leads.all():
        with section.folded("The comparisons without a finding"):
            section.gallery("change", maps.change_heads(results, rows[~leads]), "As above.")
    contrast_regions(section, results)
    components_table(section, results.components, "contrast/components.tsv")
    if (results.lobes["source"] == results.lobes["target"]).any():
        section.figure(
            "lobes",
            charts.lobes_figure(results),
            f"Connectivity among the {results.node}s of each lobe: the median, quartiles and range "
            f"of the {results.unit}s."
            + " Lobes are scalp regions here, not sources."
            * (results.node == "channel"),
        )
    lobes = named(results.lobe_tests).sort_values("p_adjusted", kind="stable")
    caption = (
        "The largest significant changes of the mean absolute weight, within or between lobes."
    )
    section.table(largest_lobe_changes(results).head(_MOST_LOBES).pipe(named), _CHANGE, caption)
    with section.folded("All lobes"):
        section.table(lobes, _CHANGE, "From contrast/lobe_tests.tsv.")
    with section.folded("The significant edges"):
        edges = named(results.edges).sort_values("change", key=abs, ascending=False, kind="stable")
        section.table(edges, _CHANGE, "Largest change first. From contrast/edges.tsv.")


def _spread(section: Section, results: ContrastResults) -> None:
    section.heading(f"How much the {results.unit}s vary")
    section.figure(
        "distances",
        charts.distances_figure(results),
        f"The distances between all pairs of {results.unit}s: their median, quartiles and range.",
    )
    own = results.tests[results.tests["distance"] == results.distance]
    anova = own.loc[own["test"] == "anova", [*KEYS, "p_adjusted"]]
    rows = own[own["test"] == "dispersion"].merge(anova, on=KEYS, suffixes=("", "_anova"))
    intervals = [
        f"{row.effect_low:.2f} to {row.effect_high:.2f}" if pd.notna(row.effect_low) else "–"
        for row in rows.itertuples()
    ]
    section.table(
        named(rows).assign(interval=intervals),
        {
            "name": "Comparison",
            "effect": ("Ratio", "{:.2f}".format),
            "interval": "95% interval",
            "p_adjusted": ("Corrected p", p_value),
            "p_adjusted_anova": ("ANOVA’s p", p_value),
        },
        "The mean distance in the first-named over that in the second, and the permutation test of "
        "it. ANOVA is shown for comparison only: it takes the distances for independent, and so "
        "often finds differences that are not there.",
    )


def _all_distances(section: Section, results: ContrastResults) -> None:
    rows = named(results.tests[results.tests["test"] == "location"])
    with section.folded("The tests by every distance"):
        section.table(
            rows,
            {
                "distance": ("Distance", DISTANCES.__getitem__),
                "name": "Comparison",
                "distance_of_means": "Between means",
                "statistic": "F",
                "effect": ("Effect", "{:.2f}".format),
                "p_adjusted": ("Corrected p", p_value),
            },
            "P-values are not corrected over distances, so rely on the one chosen beforehand. The "
            "spectral, spanning-tree and feature distances ignore which channel is which. From "
            "contrast/tests.tsv.",
        )


def _means(section: Section, results: ContrastResults) -> None:
    section.heading("The mean networks")
    total, shown = results.arrays.sizes["set"], len(results.sets)
    cut = f" The first {shown} of {total} are drawn." if total > shown else ""
    caption = (
        f"The mean {results.weight_label} of every pair of {results.node}s, on one scale.{cut}"
    )
    section.gallery("matrix", maps.matrix_figures(results), caption)
    with section.folded("On the head"):
        caption = f"The strongest edges, at most {maps.MOST_EDGES}; blue ones are negative.{cut}"
        section.gallery("mean", maps.mean_heads(results), caption)


def _cut(shown: int, results: ContrastResults) -> str:
    total = len(results.leading)
    return f" Of {total} comparisons, the {shown} clearest are drawn." if total > shown else ""
