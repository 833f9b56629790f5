"""Puts the recurring states section together."""

from pathlib import Path

from dynconn.errors import listing
from dynconn.report import fmri
from dynconn.report.comparisons.wording import comparison_name, interval
from dynconn.report.cortex_text import region_caveats
from dynconn.report.recurrence import maps, timelines
from dynconn.report.recurrence.finding import finding
from dynconn.report.recurrence.methods_text import methods_text
from dynconn.report.recurrence.results import RecurrenceResults, feature_name
from dynconn.report.section import Column, Section
from dynconn.report.verdicts import VERDICT_COLUMNS
from dynconn.report.words import number, p_value
from dynconn.settings.analyses.recurrence import FEWEST_WINDOWS

_STATES: dict[str, Column] = {
    "state": "State",
    "occupancy": ("Occupancy", "{:.0%}".format),
    "dwell_time": "Dwell time (s)",
    "n_subjects": "Subjects",
}
_TESTS: dict[str, Column] = {
    "name": "Comparison",
    "feature": "Of",
    "change": "Difference",
    "interval": "95% interval",
    "p_adjusted": ("Corrected p", p_value),
}
_SHOWN_TESTS = 8


def recurrence_section(results: RecurrenceResults, figures: Path) -> Section:
    section = Section("recurrence", "Recurring states", finding(results), figures)
    _left_out(section, results)
    _caveats(section, results)
    if results.n_states > 1:
        _timelines(section, results)
        _states(section, results)
        _dynamics(section, results)
    _evidence(section, results)
    section.methods(methods_text(results))
    return section


def _left_out(section: Section, results: RecurrenceResults) -> None:
    if short := [own["recordings"][0] for own in results.sessions if "file" not in own]:
        names = (", ".join(filter(None, [run["subject"], run["session"]])) for run in short)
        section.caveat(
            f"Left out, with fewer than {FEWEST_WINDOWS} usable windows: subject {listing(names)}."
        )
    seen = {node for own in results.sessions for node in own.get("nodes", [])}
    if lost := sorted(seen - set(results.nodes)):
        section.caveat(f"Left out, as some subjects lack them: {listing(lost)}.")


def _caveats(section: Section, results: RecurrenceResults) -> None:
    texts = list(fmri.warnings([run.get("applied", {}) for run in results.recordings]))
    if results.n_states > 1:
        texts += region_caveats(results.settings, results.nodes, "dwpli")
    for text in texts:
        section.caveat(text)


def _timelines(section: Section, results: RecurrenceResults) -> None:
    caption = "Each recording's states. White stretches were left out."
    if len(timelines.condition_blocks(results)):
        which = "planted states" if results.simulated else "annotated conditions"
        caption += f" The grey strips are the {which}, which the model does not see."
    if (total := len(results.recordings)) > timelines.MOST_ROWS:
        caption += f" The first {timelines.MOST_ROWS} of {total:,} recordings are drawn."
    section.figure("timelines", timelines.timeline_figure(results, results.visits), caption)
    with section.folded("The same by sliding windows and k-means"):
        kappas = (f"{own.kmeans_agreement:.2f}" for own in results.states.itertuples())
        section.figure(
            "timelines by k-means",
            timelines.timeline_figure(results, results.kmeans_visits),
            f"Its agreement with the hidden Markov model, as κ by state: {', '.join(kappas)}.",
        )


def _states(section: Section, results: RecurrenceResults) -> None:
    section.heading("What the states are")
    judged = bool(results.states["kind"].notna().any())
    section.table(
        results.states,
        _STATES | (VERDICT_COLUMNS if judged else {}),
        "“Subjects” spend 2% of their time or more in the state."
        + judged
        * (
            " “Coupling” means that lagged coupling differs from the other states, which no mixing "
            "of independent sources can fake. “Activity” means that power differs, with no "
            "evidence of coupling. Both need six subjects or more, or one long recording."
        ),
    )
    known = results.maps["power_change"].notnull().any(["band", "channel"])
    if heads := [maps.state_figure(results, int(own)) for own in known["state"][known]]:
        section.gallery(
            "state",
            heads,
            "How each state differs from the mean of the others"
            + ", in the band where it differs most" * results.is_eeg
            + f". Red is more and blue is less. The {maps.MOST_EDGES} largest edges are drawn, "
            "dashed unless the verdict found coupling; no single edge is tested.",
        )


def _dynamics(section: Section, results: RecurrenceResults) -> None:
    section.heading("How they are visited")
    figure = timelines.dynamics_figure(results)
    section.figure("dynamics", figure, "A dot per subject; bars are means.")
    tests = results.tests.dropna(subset="p_adjusted").sort_values("p_adjusted", kind="stable")
    rows = list(tests.itertuples())
    tests = tests.assign(
        name=[comparison_name(row) for row in rows],
        feature=[feature_name(row).removeprefix("the ") for row in rows],
        interval=[interval(row.change_low, row.change_high) for row in rows],
    )
    caption = (
        "The strongest comparisons, on stretches cut to one length. Intervals are not corrected."
    )
    section.table(tests.head(_SHOWN_TESTS), _TESTS, caption)
    with section.folded("The other comparisons"):
        section.table(tests.iloc[_SHOWN_TESTS:], _TESTS, "From recurrence/tests.tsv.")
    with section.folded("Transition probabilities"):
        figure = timelines.probability_figure(results)
        section.gallery("probabilities", [figure], "In percent, over all subjects' windows.")


def _evidence(section: Section, results: RecurrenceResults) -> None:
    test = results.test
    section.heading("Are they real, and how many?" if results.n_states > 1 else "The evidence")
    section.text(
        f"The most lasting pattern has a persistence of {number(test.persistence)}. In stationary "
        f"surrogates with the same spectra it has {number(test.surrogate_mean)} on average, and "
        f"{number(test.surrogate_max)} at most. Persistence is the variance that adjacent windows "
        "share over the variance that they do not, so states briefer than two windows escape it."
    )
    if len(results.selection) > 1:
        section.figure(
            "number of states",
            timelines.selection_figure(results),
            f"Models were fitted to {results.halves}. Left: how much better than one state they "
            "predict the other half. Right: how well the two halves agree on the state where they "
            "agree least; above the line it counts as stable. Red is the number taken.",
        )
