"""A section per recording: what cleaning did to it, and the lines that would overrule that."""

import re
from dataclasses import dataclass
from typing import Any

import pandas as pd

from dynconn.report import quality
from dynconn.report.section import Section
from dynconn.report.subject import maps, signals
from dynconn.report.words import count, number
from dynconn.settings.overrides import OVERRULED, trial_place

_MOST_LINES, _LARGEST_TRIALS = 100, 5
_NO_SIGNAL = ("flat", "flat signal", "missing samples")
_BEYOND_OVERRIDES = ("not in", "overlaps", "reaches", "rejected in the file", "its events fall")


@dataclass(frozen=True)
class Shown:
    """One recording."""

    subject: str
    name: str
    views: dict[str, Any] | None
    """None for a recording that an earlier release cleaned."""
    log: pd.DataFrame
    trials: pd.DataFrame
    window: tuple[float, float]
    """Of a trial, around its onset."""

    def line(self, item: str, name: str, action: str) -> str:
        cells = (self.subject, self.name, item, name, action)
        quoted = ('"' + c.replace('"', '""') + '"' if re.search('["\t]', c) else c for c in cells)
        return "\t".join(quoted)

    def rows(self, item: str, *actions: str) -> pd.DataFrame:
        return self.log[(self.log["item"] == item) & self.log["action"].isin(actions)]


def recording_section(own: Shown, shared_with: str | None) -> Section:
    """`shared_with` names an earlier recording whose section shows the same components."""
    section = Section(
        quality.anchor(own.name), own.name, quality.tally(own.log, len(own.trials) or None)
    )
    for row in own.rows("recording", "suspect", "corrected").itertuples():
        section.caveat(f"{str(row.action).capitalize()}: {row.reason}.")
    if not (views := own.views):
        section.text("An earlier release cleaned this recording, and stored no pictures of it.")
        return section
    replaced = set(own.rows("channel", "interpolated", "dropped")["name"])
    marked = replaced | set(own.rows("channel", "kept", "restored")["name"])
    section.drawings(
        [signals.spectra(views), maps.channels(views, replaced, marked)],
        "The median channel's spectrum, with the range of all channels. On the head, red "
        "electrodes were interpolated or dropped, and blue ones kept or restored.",
    )
    section.drawings(
        [signals.picture(views, replaced, _lost_spans(own, views))],
        "Each channel's amplitude after the filter and before any repair, against the recording's "
        "median. Red is large, and blue is small. The bars on top show what was left out.",
    )
    first = views["traces"]["first"]
    start = f"{number(first)} s" if views["seconds"] else f"trial {first + 1}"
    section.drawings(
        signals.traces(views, replaced),
        f"From {start}, around a stretch that is larger than nine in ten, whether or not its "
        "trials were kept. Caps of 8 or more channels are drawn against the mean of the good ones.",
    )
    if shared_with:
        section.text(f"The components are those of {shared_with}, and were removed alike.")
    elif views["components"]:
        _components(section, own, views)
    _decisions(section, own)
    return section


def _lost_spans(own: Shown, views: dict[str, Any]) -> list[tuple[float, float]]:
    places = filter(None, map(trial_place, own.rows("trial", "dropped")["name"]))
    before, after = own.window if views["seconds"] else (-1, 0)
    return [(at + before, at + after) for _, at in places]


def _components(section: Section, own: Shown, views: dict[str, Any]) -> None:
    cards: dict[bool, list] = {True: [], False: []}
    for part, drawing in zip(views["components"], maps.components(views), strict=True):
        title = f"{part['name'].split('-')[0]}: {part['label']}"
        text = f"{part['evidence']}. {number(part['size'], 2)}\u00a0µV."
        if part["overruled"]:
            text += f" {'Removed' if part['removed'] else 'Kept'} by an override."
        line = own.line("component", part["name"], "keep" if part["removed"] else "drop")
        cards[part["removed"]].append((drawing, title, text, None if part["overruled"] else line))
    reading = "Each has its map, and its spectrum over 40 dB."
    if cards[True]:
        section.heading(f"{count(len(cards[True]), 'component')} removed")
        section.cards(cards[True], f"{reading} Its line would keep it.")
    with section.folded(f"The {count(len(cards[False]), 'component')} that stayed"):
        section.cards(cards[False], f"{reading} Its line would remove it.")


def _decisions(section: Section, own: Shown) -> None:
    """Every row of the log, with the line that reverses it where one can."""
    channels = own.rows("channel", "interpolated", "dropped", "kept", "restored")
    if len(channels):
        section.heading("Channels")
        section.lines([_reversal(own, row, "channel") for row in channels.itertuples()])
    for item, named, title in (("segment", "time", "Stretches"), ("trial", "trial", "Trials")):
        rows = own.rows(item, "left out", "dropped", "kept")
        with section.folded(f"{title} that were left out or overruled ({len(rows):,})"):
            section.lines([_reversal(own, row, named) for row in rows[:_MOST_LINES].itertuples()])
            if len(rows) > _MOST_LINES:
                section.text(f"The first {_MOST_LINES}. All stand in quality.tsv.")
    with section.folded("The largest trials that were kept"):
        largest = own.trials.nlargest(_LARGEST_TRIALS, "peak")
        section.lines(
            [
                (f"{name}: {peak:.0f} µV from peak to peak", own.line("trial", name, "drop"))
                for name, peak in zip(largest["name"], largest["peak"], strict=True)
            ]
        )


def _reversal(own: Shown, row: Any, item: str) -> tuple[str, str | None]:
    fixed = row.reason in _NO_SIGNAL or row.action == "restored"
    fixed |= row.reason.startswith((OVERRULED, *_BEYOND_OVERRIDES))
    fixed |= item == "time" and not row.name.endswith(" s")
    name = row.name.replace("–", "-") if item == "time" else row.name
    line = own.line(item, name, "drop" if row.action == "kept" else "keep")
    return f"{row.name} {row.action}: {row.reason}", None if fixed else line
