"""The links and their directions: of the group, of each subject, and under the design."""

import pandas as pd

from dynconn.report import words
from dynconn.report.comparisons.dots import dots_figure
from dynconn.report.comparisons.wording import KEYS, comparison_name, interval, rows_of
from dynconn.report.granger import networks
from dynconn.report.granger.results import GrangerResults
from dynconn.report.section import Column, Section
from dynconn.report.words import count, number

_MOST_LISTED, _MOST_PLOTS = 10, 6
_EVIDENCE = {"none": "–", "skew": "Skewness", "lag": "Lag", "both": "Skewness and lag"}
_DIRECTIONS = {"unknown": "unknown", "a_to_b": "A → B", "b_to_a": "B → A"}


def add_links(section: Section, results: GrangerResults) -> None:
    linked, lagged = results.linked(), results.one_way_only()
    if len(linked) or len(lagged):
        caption = (
            f"The significant links, at most the {networks.MOST_ARROWS} strongest. Wider ones have "
            "larger partial correlations. An arrow points at the region that is driven."
        )
        if len(lagged):
            caption += " Dashed arrows join pairs without a link, where a lag predicts one way."
        section.figure("links", networks.links_figure(results), caption)
    if (planted := results.planted_edges) is not None:
        arrows = pd.concat([results.directed(), lagged])
        found = set(zip(arrows["source"], arrows["target"], strict=True))
        section.text(
            f"Of the {count(len(planted), 'planted edge')}, {len(found & planted)} have their "
            f"arrow; {count(len(found - planted), 'arrow was', 'arrows were')} not planted."
        )
    columns = _columns(results)
    section.table(
        linked[:_MOST_LISTED],
        columns,
        "The strongest links. A link is direct: it remains "
        "when all other regions are accounted for.",
    )
    with section.folded("All links", when=bool(len(linked) or len(lagged))):
        file = "group_links" if results.n_subjects > 1 else "links"
        section.figure(
            "partial correlations",
            networks.partial_figure(results),
            f"Every pair, as in granger/{file}.tsv. Dots mark significant links."
            + networks.region_key(results.regions),
        )
        section.table(linked[_MOST_LISTED:], columns, "The weaker significant links.")
    if results.n_subjects > 1:
        _subjects(section, results)


def add_design(section: Section, results: GrangerResults) -> None:
    tests = results.link_tests.dropna(subset="p_adjusted").sort_values("p_adjusted", kind="stable")
    if tests.empty:
        return
    section.heading("Comparisons")
    figures = []
    for row in tests.drop_duplicates(KEYS)[:_MOST_PLOTS].itertuples():
        dots = rows_of(results.link_subjects, row)
        label = "{source} and {target}".format(**dots.iloc[0])
        figures.append(dots_figure(dots, row, f"{label} (z)"))
    section.gallery(
        "comparisons",
        figures,
        "Each comparison's clearest pair, with a dot per subject: the Fisher z of its partial "
        "correlation, or the change in it. It was picked from all pairs, so it overstates its "
        "effect; the p-value allows for that.",
    )
    found = tests[tests["significant"]]
    section.table(
        found.assign(
            name=[comparison_name(row) for row in found.itertuples()],
            interval=list(map(interval, found["change_low"], found["change_high"])),
        ),
        {"name": "Comparison", "source": "Region A", "target": "Region B", "change": "Change in z"}
        | {"interval": "95% interval", "p_adjusted": ("Corrected p", words.p_value)},
        "The significant comparisons. All are in granger/link_tests.tsv.",
    )


def _columns(results: GrangerResults) -> dict[str, Column]:
    columns: dict[str, Column] = {"a": "Region A", "b": "Region B"}
    columns["partial_correlation"] = ("Partial correlation", lambda value: number(value, 2))
    if results.n_subjects > 1:
        columns["n_significant"] = "Subjects with it"
    if results.links["p_adjusted"].notna().any():
        columns["p_adjusted"] = ("Corrected p", words.p_value)
    return columns | {
        "direction": ("Direction", _DIRECTIONS.__getitem__),
        "evidence": ("Shown by", _EVIDENCE.__getitem__),
    }


def _subjects(section: Section, results: GrangerResults) -> None:
    rows = []
    for subject, own in results.subject_links.groupby("subject", sort=False):
        linked = own[own["significant"]].sort_values("partial_correlation", key=abs)
        strongest = "{a} and {b}".format(**linked.iloc[-1]) if len(linked) else None
        rows.append((subject, len(linked), (linked["direction"] != "unknown").sum(), strongest))
    table = pd.DataFrame(rows, columns=["Subject", "Links", "With a direction", "The strongest"])
    section.text(f"Taken one by one, the subjects have {words.span(table['Links'])} links.")
    with section.folded("Each subject's links", when=len(table) > _MOST_LISTED):
        section.table(table, {name: name for name in table}, "All are in granger/links.tsv.")
