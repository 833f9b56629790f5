"""Puts the seizure section together."""

from pathlib import Path
from typing import Any

from dynconn.errors import listing
from dynconn.report.section import Section
from dynconn.report.seizure import curves
from dynconn.report.seizure.methods_text import methods_text
from dynconn.report.seizure.performance import add_performance
from dynconn.report.seizure.results import IN_TEXT, OUTCOMES, SeizureResults, clock, unit
from dynconn.report.seizure.traces import excerpt_figure
from dynconn.report.words import count, number

_OPEN_TIMELINES, _MOST_TIMELINES, _OPEN_EXCERPTS = 4, 24, 3


def seizure_section(results: SeizureResults, figures: Path) -> Section:
    section = Section("seizure", "Seizures", _finding(results), figures)
    section.caveat(
        "This is a research tool, not a medical device. It misses seizures and raises false "
        "alarms, so the lack of a detection rules nothing out."
    )
    for row in results.overall.query("unscored > 0").itertuples():
        section.caveat(
            f"The {IN_TEXT[row.detector]} detector cannot score the montage of "
            f"{count(row.unscored, 'recording')}, which count neither for nor against it. The "
            "quality section says how many derivations it needs."
        )
    if len(blind := results.inventory.query("scored == 0")) > results.overall["unscored"].iloc[0]:
        section.caveat(
            f"No alarm could sound in {count(len(blind), 'recording')}, for want of usable signal: "
            f"{listing(blind['recording'])}."
        )
    _doubts_about_labels(section, results)
    if results.overall["hours"].any():
        add_performance(section, results)
    _timelines(section, results)
    _events(section, results)
    section.methods(methods_text(results))
    return section


def _doubts_about_labels(section: Section, results: SeizureResults) -> None:
    for problem in results.quality.query("action == 'matched nothing'")["reason"]:
        section.caveat(f"{problem} A seizure under another name counts as a false alarm.")
    if len(torn := results.quality.query("action == 'taken as unlabelled'")):
        names = listing(f"{row.recording} of subject {row.subject}" for row in torn.itertuples())
        section.caveat(
            f"The performance leaves out {count(len(torn), 'recording')} whose annotations mark a "
            f"seizure while the listed events hold none: {names}. Make the two agree."
        )


def _length(seconds: float) -> str:
    if seconds >= 3600:
        return f"{number(seconds / 3600)} h"
    return f"{number(seconds / 60, 2)} min" if seconds >= 120 else f"{seconds:.0f} s"


def _finding(results: SeizureResults) -> str:
    row, parts = next(results.overall.itertuples()), []
    alarms = f"{count(row.false_alarms, 'false alarm')} in {_length(3600 * row.hours)}"
    if row.seizures:
        parts.append(f"found {row.hits} of {count(row.seizures, 'seizure')}, with {alarms}")
    elif row.hours:
        parts.append(f"raised {alarms} of EEG in which no seizure is labelled")
    if len(results.unlabelled) and row.unscored < len(results.inventory):
        found = len(results.events.query("primary and outcome == 'unlabelled'"))
        length = _length(results.unlabelled["duration"].sum())
        parts.append(f"marked {count(found, 'event')} to review in {length} of unlabelled EEG")
    if row.unscored:
        parts.append(f"cannot score the few channels of {count(row.unscored, 'recording')}")
    return f"The {IN_TEXT[results.detector]} detector {', and '.join(parts)}."


def _timelines(section: Section, results: SeizureResults) -> None:
    subjects = list(results.inventory["subject"].unique())
    section.heading("Timelines")
    section.text(
        f"A subject's recordings, end to end. The curve is the level that the "
        f"{IN_TEXT[results.detector]} score has held for "
        f"{number(results.settings.min_duration)} s; "
        "the dotted line is its threshold. Dots are alarms, crosses are false ones, and grey bars "
        "mark recordings without labels."
    )

    def draw(chosen: list[str]) -> None:
        for subject in chosen:
            own = results.inventory[results.inventory["subject"] == subject]
            caption = f"{count(len(own), 'recording')}, {_length(own['duration'].sum())}."
            section.figure(f"timeline {subject}", curves.timeline_figure(results, subject), caption)

    draw(subjects[:_OPEN_TIMELINES])
    more = subjects[_OPEN_TIMELINES:_MOST_TIMELINES]
    with section.folded(f"{len(more)} more of the {len(subjects)} subjects"):
        draw(more)


def _events(section: Section, results: SeizureResults) -> None:
    events = results.events[results.events["primary"]]
    if events.empty:
        return
    section.heading("Events to review")
    several = results.inventory["subject"].duplicated().any()
    section.table(
        events.assign(
            channels=events["channels"].map(lambda text: text.replace(",", ", "), "ignore")
        ),
        {
            "subject": "Subject",
            **({"recording": "Recording"} if several else {}),
            "onset": ("Onset", clock),
            "duration": "Duration (s)",
            "outcome": ("Outcome", OUTCOMES.__getitem__),
            "peak": f"Peak ({unit(results.detector)})",
            "channels": "Channels",
        },
        "Labelled seizures, and the detections that match none. From seizure/events.tsv.",
    )
    if not results.excerpts:
        return
    which = (
        "each event" if len(results.excerpts) == len(events) else f"{len(results.excerpts)} of them"
    )
    section.text(
        f"Below is the EEG around {which}, 0.5–30 Hz, negative up. Coloured channels "
        "drove the score, or came nearest to it in a miss. Dashed lines bound the "
        "seizure; the solid line is the alarm."
    )
    # One of each outcome comes first, so that misses and false alarms are not folded away.
    drawn = results.events.iloc[[each.attrs["row"] for each in results.excerpts]]
    order = drawn.duplicated("outcome").to_numpy().argsort(kind="stable")
    for index in order[:_OPEN_EXCERPTS]:
        _excerpt(section, results, results.excerpts[index])
    with section.folded(f"The other {len(order) - _OPEN_EXCERPTS}"):
        for index in order[_OPEN_EXCERPTS:]:
            _excerpt(section, results, results.excerpts[index])


def _excerpt(section: Section, results: SeizureResults, excerpt: Any) -> None:
    event = results.events.iloc[excerpt.attrs["row"]]
    caption = f"Subject {event.subject}, {event.recording}, at {clock(event.onset)}."
    if planted := results.planted(event):
        caption += f" Planted: {planted}."
    name = f"{OUTCOMES[event.outcome]} {event.subject} {clock(event.onset)}"
    section.figure(name, excerpt_figure(results, excerpt, event), caption)
