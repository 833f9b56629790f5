"""The verdicts of the default analyses on three public data sets, as they fall."""

from math import isnan
from pathlib import Path

from dynconn.io.results import read_table
from dynconn.report.words import p_value
from support import snakemake
from validation.row import Row

STUDIES = {
    "pictures": ("uci-erp/recordings.tsv", "Picture matching, 16 people (Begleiter 1995)"),
    "eyes": ("eegmmidb/rest.tsv", "Eyes open and closed, 6 people (Schalk et al. 2004)"),
    "arithmetic": (
        "arithmetic/recordings.tsv",
        "Rest and arithmetic, 22 people (Zyma et al. 2019)",
    ),
}
IN_VIEW = {"pictures": "No", "eyes": "No", "arithmetic": "Ten people's rest, as background"}
LEADING = {"measures": "plv", "methods": "consensus", "summaries": "mean"}


def rows(data: Path, work: Path) -> list[Row]:
    studies = {
        name: {
            "data": {"table": str(data / table)},
            "analyses": {"contrast": {"distances": "matrix"}},
        }
        for name, (table, _) in STUDIES.items()
    }
    studies["pictures"]["analyses"]["states"] = LEADING
    tables = [f"results/{name}/contrast/tests.tsv" for name in STUDIES]
    snakemake(work, {"studies": studies}, "results/pictures/states/states.tsv", *tables)
    found = []
    states = read_table(work / "results/pictures/states/states.tsv")
    for condition, own in states.groupby("condition"):
        ours = "; ".join(
            f"{1000 * row.start:.0f} to {1000 * row.stop:.0f} ms: {verdict(row)}"
            for row in own.itertuples()
        )
        found.append(Row(f"`states` in “{condition}”", STUDIES["pictures"][1], ours, "", "No"))
    for (name, (_, source)), table in zip(STUDIES.items(), tables, strict=True):
        for (kind,), own in read_table(work / table).query("primary").groupby(["comparison"]):
            ours = "; ".join(f"{pair(row)}: {verdict(row)}" for row in own.itertuples())
            peer = ", ".join(p_value(p) for p in own["p_adjusted"])
            question = f"`contrast` between {kind}"
            found.append(Row(question, source, ours, f"Correlation alone: p {peer}", IN_VIEW[name]))
    return found


def pair(row):
    return f"{row.a} against {row.b}" + (
        f" in {row.condition}" if row.comparison == "groups" else ""
    )


def verdict(row):
    coupling, activity = (
        "n/a" if isnan(p) else p_value(p) for p in (row.p_coupling, row.p_activity)
    )
    return f"**{row.kind}** (p {coupling} for coupling, {activity} for activity)"
