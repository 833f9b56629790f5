"""Puts the transitions section together."""

from collections.abc import Sequence
from pathlib import Path

from dynconn.errors import listing
from dynconn.report.section import Column, Section
from dynconn.report.transitions import figures as draw
from dynconn.report.transitions.methods_text import methods_text
from dynconn.report.transitions.results import METHODS, TransitionsResults, title_of
from dynconn.report.words import count, number

_PERCENT = "{:.0%}".format
_SCORES: dict[str, Column] = {
    "method": ("Method", METHODS.__getitem__),
    "n_found": "Found",
    "n_matched": "Matched",
    "precision": ("Precision", _PERCENT),
    "recall": ("Recall", _PERCENT),
    "error": ("Error (s)", lambda value: number(round(value, 1))),
    "delay": ("Delay (s)", lambda value: number(round(value, 1))),
}
_HIGH_CHANCE = 0.5


def transitions_section(results: TransitionsResults, figures: Path) -> Section:
    section = Section("transitions", "Transitions", _finding(results), figures)
    _caveats(section, results)
    section.figure(
        "overview",
        draw.overview_figure(results),
        f"Where the {_method_words(results)} method finds transitions, by subject and recording."
        + _first(draw.MOST_ROWS, results),
    )
    _performance(section, results)
    _timelines(section, results)
    with section.folded("All transitions"):
        times = {"time": "Time (s)", "annotated_time": f"{results.marked.capitalize()} at (s)"}
        section.table(
            results.transitions.sort_values("primary", ascending=False, kind="stable"),
            {"subject": "Subject", "recording": "Recording", "method": _SCORES["method"]}
            | {name: (heading, "{:,.1f}".format) for name, heading in times.items()}
            | {"score": "Score"},
            "From transitions/transitions.tsv.",
        )
    section.methods(methods_text(results))
    return section


def _method_words(results: TransitionsResults) -> str:
    return "CRV" if results.method == "crv" else METHODS[results.method].lower()


def _finding(results: TransitionsResults) -> str:
    total = int(results.transitions["primary"].sum())
    minutes = sum(record["duration"] for record in results.recordings) / 60
    text = (
        f"The {_method_words(results)} method finds "
        f"{count(total, 'transition') if total else 'no transition'} in "
        f"{count(len(results.recordings), 'recording')} ({number(minutes, 2)} min)"
    )
    if results.overall.empty:
        return f"{text}."
    own = results.overall.iloc[0]
    return (
        f"{text}, and matches {own.n_matched:,} of the {own.n_annotated:,} {results.marked} "
        f"within {number(results.settings.tolerance)} s."
    )


def _caveats(section: Section, results: TransitionsResults) -> None:
    short = [own for own in results.recordings if not own["methods"][results.method]["judged"]]
    if short:
        section.caveat(
            f"Too little clean EEG to look for transitions: {listing(map(title_of, short))}."
        )
    if results.overall.empty:
        section.caveat(
            "No recording has annotated changes of state, so nothing here is scored. A transition "
            "is any lasting change of the signal, of the muscles or an electrode as well as of "
            "the brain. If brief markers name the states, list them in `transitions.events`."
        )
    elif (chance := results.overall["chance_precision"].iloc[0]) > _HIGH_CHANCE:
        section.caveat(
            f"The {results.marked} transitions are so dense that {chance:.0%} of all moments lie "
            "within the tolerance of one, so a match says little. For states this brief, lower "
            "`transitions.tolerance`, `min_duration` and `window`."
        )


def _performance(section: Section, results: TransitionsResults) -> None:
    if results.overall.empty:
        return
    own = results.overall.iloc[0]
    section.leading_table(
        results.overall.assign(primary=results.overall["method"] == results.method),
        _SCORES,
        f"Against the {count(own.n_annotated, f'{results.marked} transition')}. A "
        f"guess at random would have a precision of {own.chance_precision:.0%}. Error is the "
        "median distance of the matches; delay is the median time until a causal method's alarm.",
        "The other methods' scores",
    )
    subjects = results.performance.drop(results.overall.index)
    if subjects["subject"].nunique() > 1:
        with section.folded("Each subject's scores"):
            caption = "From transitions/performance.tsv."
            section.table(subjects, {"subject": "Subject"} | _SCORES, caption)


def _timelines(section: Section, results: TransitionsResults) -> None:
    section.heading("The evidence")
    section.text(
        "The score, at the moment that it speaks of. Grey lines are the level to pass, "
        "dots are found transitions, "
        + (f"dashed lines are {results.marked} ones, " if len(results.annotated) else "")
        + "and shaded stretches were left out."
        + _first(len(results.scores), results)
    )

    def timeline(index: int, methods: Sequence[str]) -> None:
        record = results.recordings[index]
        figure = draw.timeline_figure(results, index, methods)
        counts = (f"{METHODS[name]} {len(record['methods'][name]['times'])}" for name in methods)
        section.figure(f"scores {title_of(record)}", figure, f"Found: {', '.join(counts)}.")

    drawn, methods = range(len(results.scores)), results.settings.methods
    for index in drawn[:2]:
        timeline(index, [results.method])
    with section.folded("Each recording by all methods" if methods[1:] else "More recordings"):
        for index in drawn if methods[1:] else drawn[2:]:
            timeline(index, methods)
    pairs = zip(results.recordings, results.changes, strict=False)
    if heads := [draw.change_figure(record, change) for record, change in pairs if change]:
        section.heading("What changes")
        section.gallery(
            "change",
            heads,
            f"The correlations that rise (red) or fall (blue) most, at most {draw.MOST_EDGES}, at "
            "each recording's strongest transition. They describe it and are not tested. A change "
            "around one channel or at the rim suggests an electrode or a muscle.",
        )


def _first(shown: int, results: TransitionsResults) -> str:
    total = len(results.recordings)
    return f" The first {shown} of {total:,} recordings are drawn." if total > shown else ""
