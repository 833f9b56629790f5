"""The tests of graph metrics."""

import pandas as pd

from dynconn.report.comparisons.wording import interval, named, signed
from dynconn.report.section import Column, Section
from dynconn.report.words import p_value

_COLUMNS: dict[str, Column] = {
    "name": "Comparison",
    "metric": ("Metric", str.capitalize),
    "node": "Node",
    "change": ("Change", signed),
    "interval": "95% interval",
    "effect": ("d", signed),
    "p_adjusted": ("Corrected p", p_value),
    "note": ("Note", str.capitalize),
}


def metrics_part(section: Section, tests: pd.DataFrame) -> None:
    rows = named(tests.dropna(subset="p_value"))
    if rows.empty:
        return
    ends = rows[["change_low", "change_high"]].to_numpy()
    rows = rows.assign(interval=[interval(low, high) for low, high in ends])
    whole, nodes = rows[rows["node"] == "all"], rows[(rows["node"] != "all") & rows["significant"]]
    columns = {key: column for key, column in _COLUMNS.items() if key != "node"}
    section.heading("Graph metrics")
    if not whole["significant"].any():
        section.text(
            "No comparison is significant for the whole network's strength, clustering, efficiency "
            "or modularity. Each subject's values are in contrast/measures.tsv."
        )
    section.table(
        whole[whole["significant"]],
        columns,
        "The whole network's significant metrics. One that follows mean strength is no longer "
        "significant with it as a covariate, and so is no evidence of another organisation. Each "
        "subject's values are in contrast/measures.tsv.",
    )
    with section.folded("All metrics of the whole network"):
        section.table(whole, columns, "From contrast/measure_tests.tsv.")
    with section.folded("The significant nodes"):
        section.table(nodes, _COLUMNS, "Corrected over nodes, metrics and comparisons.")
