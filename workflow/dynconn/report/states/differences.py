"""The part of the states section that compares conditions, sessions and groups."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dynconn.report import style
from dynconn.report.comparisons import wording
from dynconn.report.comparisons.dots import DOTS_CAPTION, draw_dots
from dynconn.report.comparisons.heads import components_table, draw_change
from dynconn.report.comparisons.wording import KEYS, comparison_name, foremost, named, rows_of
from dynconn.report.section import Column, Section
from dynconn.report.verdicts import VERDICT_COLUMNS
from dynconn.report.words import corrected_p, count, milliseconds, p_value, places
from dynconn.settings.design import StudyDesign

_MOST_DRAWN, _MOST_NAMED = 6, 2
_CAUSES = {
    "coupling": ", and so does lagged coupling",
    "activity": ", and so does activity, with no evidence of coupling",
    "both": ", and so do lagged coupling and activity",
    "unclear": "; it is unclear whether coupling or activity is the cause",
}
_SPAN: dict[str, Column] = {"start": ("From (ms)", milliseconds), "stop": ("To (ms)", milliseconds)}
_P: dict[str, Column] = {"p_adjusted": ("Corrected p", p_value)}


@dataclass(frozen=True)
class Differences:
    design: StudyDesign
    tests: pd.DataFrame
    clusters: pd.DataFrame
    courses: pd.DataFrame
    edges: pd.DataFrame
    components: pd.DataFrame
    expression: pd.DataFrame

    @property
    def clearest(self) -> pd.DataFrame:
        """Each tested comparison's state with the strongest evidence."""
        tested = self.tests.dropna(subset="p_value")
        ordered = tested.sort_values(["significant", "statistic"], ascending=False, kind="stable")
        return ordered.drop_duplicates([*KEYS, "band"]).sort_index()

    @property
    def has_bands(self) -> bool:
        return self.tests["band"].nunique() > 1


def differences_finding(found: Differences) -> str:
    """By a comparison's clearest state, which has a verdict, or else by a cluster."""
    clusters = found.clusters.assign(kind="unclear").sort_values("p_value")
    rows = pd.concat([found.clearest, clusters], ignore_index=True)
    significant = rows[rows["significant"].astype(bool)].drop_duplicates([*KEYS, "band"])
    # The sentences before it have told of the conditions, so the other kinds come first.
    ranks = significant.assign(
        within=significant["comparison"] == "conditions",
        uncoupled=~significant["kind"].isin(["coupling", "both"]),
    )
    shown = ranks.sort_values(["within", "uncoupled", "p_value"]).head(_MOST_NAMED).sort_index()
    sentences = [
        _sentence(own, found.has_bands)
        for _, own in shown.groupby(["band", "start", "stop", "kind"], sort=False)
    ]
    if more := len(significant) - len(shown):
        sentences.append(f"It differs in {count(more, 'more comparison')} too.")
    if absent := wording.absences(rows):
        sentences.append(f"It shows {absent}.")
    return " ".join([*sentences, wording.qualifications(found.tests)]).strip()


def _sentence(rows: pd.DataFrame, has_bands: bool) -> str:
    first, where = rows.iloc[0], places(wording.place(row) for row in rows.itertuples())
    span = f"{milliseconds(first['start'])} to {milliseconds(first['stop'])} ms"
    bound = corrected_p(rows["p_adjusted"].max(), "≤" if len(rows) > 1 else "=")
    band = f" in the {first['band']} band" if has_bands else ""
    return f"At about {span}{band} the pattern differs {where} ({bound}){_CAUSES[first['kind']]}."


def differences_part(
    section: Section, found: Differences, nodes: list[str], positions: np.ndarray, unit: str
) -> None:
    if found.clearest.empty:
        return
    section.heading("Comparisons")
    band: dict[str, Column] = {"band": "Band"} if found.has_bands else {}
    columns = {"name": "Comparison", **band, **_SPAN}
    tests = named(found.tests.dropna(subset="p_value"))
    ends = tests[["effect", "effect_low", "effect_high"]].to_numpy()
    tests["size"] = [
        "{:.2f} ({:.2f} to {:.2f})".format(*own).replace(" (nan to nan)", "") for own in ends
    ]
    shown = {**columns, "size": "Effect (95% interval)", **_P, "kind": VERDICT_COLUMNS["kind"]}
    section.table(
        tests.loc[found.clearest.index],
        shown,
        "The whole network's test in each comparison's clearest state. P-values are corrected over "
        "the states, clusters and comparisons of each kind.",
    )
    section.gallery(
        "difference",
        _figures(found, nodes, positions),
        "Left: the whole network's F, which is near 1 by chance, and the level that starts a "
        "cluster (dashed). Shaded clusters are significant; their ends are no test of when a "
        "difference begins or stops. Middle and right: the clearest state. "
        f"{DOTS_CAPTION.format(unit=unit)} Red edges are stronger in the first-named.",
    )
    with section.folded("All states, clusters and components"):
        section.table(tests, shown, "From states/tests.tsv.")
        section.table(named(found.clusters), columns | _P, "From states/clusters.tsv.")
        components_table(section, found.components, "states/components.tsv")


def differences_methods(found: Differences) -> str:
    if found.clearest.empty:
        return ""
    over_time = " and over time by a cluster test (Maris and Oostenveld 2007)"
    return (
        "Comparisons were made by a permutation test of the whole network in the interior of each "
        f"state{over_time if len(found.courses) else ''}, with Bonferroni's correction within each "
        "kind of comparison. Where a state differed, edges were tested by the maximum statistic "
        "(Nichols and Holmes 2002) and by the network-based statistic (Zalesky et al. 2010). "
        + wording.design_methods(found.tests, found.design)
    ).strip()


def _figures(found: Differences, nodes: list[str], positions: np.ndarray) -> Iterator[Figure]:
    for row in foremost(found.clearest, _MOST_DRAWN).itertuples():
        figure, (course, dots, head) = style.new_figure(
            style.WIDE, 2.5, 1, 3, width_ratios=(5, 3, 4)
        )
        band = f", {row.band} band" * found.has_bands
        figure.suptitle(f"{comparison_name(row)}{band}: {row.kind}", weight="bold", size=10.5)
        _draw_course(course, found, row)
        subjects, edges, components = (
            own[own["start"] == row.start]
            for own in (rows_of(t, row) for t in (found.expression, found.edges, found.components))
        )
        draw_dots(dots, subjects, row)
        dots.set_title(
            f"{milliseconds(row.start)} to {milliseconds(row.stop)} ms",
            loc="center",
            size=9,
            weight="normal",
        )
        change = np.zeros((len(nodes), len(nodes)))
        for edge in pd.concat([components, edges]).itertuples():
            first, second = nodes.index(str(edge.source)), nodes.index(str(edge.target))
            change[first, second] = change[second, first] = edge.change
        draw_change(head, nodes, positions, change, edges, components)
        head.set_visible(row.significant)  # Edges are tested only there.
        yield figure


def _draw_course(axes: Axes, found: Differences, row: Any) -> None:
    if (course := rows_of(found.courses, row)).empty:
        axes.set_visible(False)
        return
    axes.plot(course["time"], course["statistic"], color=style.BLUE)
    axes.plot(course["time"], course["limit"], color=style.GREY, linewidth=1, linestyle="--")
    for cluster in rows_of(found.clusters, row).query("significant").itertuples():
        axes.axvspan(cluster.start, cluster.stop, color=style.ORANGE, alpha=0.25, linewidth=0)
    axes.set(xlabel="Time (s)", ylabel="F", ylim=(0, None))
