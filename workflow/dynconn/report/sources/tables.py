"""Tables of source imaging."""

from dynconn.methods.head.parcellation import in_words
from dynconn.report.section import Column, Section
from dynconn.report.sources.results import SOLVERS, SourcesResults, rows_of
from dynconn.report.words import milliseconds, number, place


def solver_table(section: Section, results: SourcesResults) -> None:
    medians = results.fits.groupby("solver", sort=False)[
        ["n_sources", "n_time_courses", "explained"]
    ].median()
    columns: dict[str, Column] = {
        "solver": ("Solver", SOLVERS.__getitem__),
        "n_sources": ("Sources", lambda value: f"{value:,.0f}"),
        "n_time_courses": ("Rank", lambda value: f"{value:.0f}"),
        "explained": ("Explained", lambda value: f"{value:.0%}"),
    }
    caption = "Medians over subjects and conditions."
    if len(results.validation):
        medians["held_out"] = (
            rows_of(results.validation, chosen=True).groupby("solver")["error"].median()
        )
        columns["held_out"] = ("Held-out error", lambda value: f"{value:.3f}")
        caption += " A lower held-out error is better; 1 is that of no model."
    if len(results.accuracy):
        medians["miss"] = results.accuracy.groupby("solver")["error"].median()
        columns["miss"] = ("From planted (mm)", lambda value: f"{value:.0f}")
    section.table(medians.reset_index(), columns, caption)


def peak_tables(section: Section, results: SourcesResults) -> None:
    section.heading("Peaks")
    group, own = (rows_of(table, primary=True) for table in (results.group_peaks, results.peaks))
    group, own = (
        table.assign(place=[place(row) for row in table.itertuples()]) for table in (group, own)
    )
    where: dict[str, Column] = {
        "condition": "Condition",
        "rank": "Peak",
        "place": "MNI (mm)",
        "region": ("Region", in_words),
    }
    section.table(
        group[group["rank"] <= 3],
        where | {"strength": ("Strength", lambda value: f"{value:.2f}"), "n_near": "Subjects near"},
        "The peaks of the group's maps, and how many subjects have their strongest source within "
        "30 mm. All solvers are in sources/group_peaks.tsv.",
    )
    with section.folded("Each subject's peaks"):
        section.table(
            own[own["rank"] <= 3],
            {"subject": "Subject"}
            | where
            | {"amplitude": ("RMS (nAm)", number), "time": ("Largest at (ms)", milliseconds)},
            "All peaks and solvers are in sources/peaks.tsv.",
        )
