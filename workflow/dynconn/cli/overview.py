"""The lines in which `dynconn check` says what a study consists of."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from dynconn.errors import listing
from dynconn.wiring.design import design_summary
from dynconn.wiring.studies import StudyPlan

if TYPE_CHECKING:
    from dynconn.preprocess.eeg.survey import Header

_MOST_CHANNELS, _MOST_NOTES = 40, 20


def overview(study: StudyPlan) -> Iterator[tuple[str, str]]:
    rows = [entry for entries in study.subjects.values() for entry in entries]
    labels = [entries[0].subject for entries in study.subjects.values()]
    yield "Subjects", f"{len(labels)}{' simulated' * study.simulated}: {listing(labels)}"
    waiting = sum(not download.path.exists() for entry in rows for download in entry.downloads)
    yield "Recordings", f"{len(rows)}" + (f", with {waiting} files to download" if waiting else "")
    if with_fmri := sum(bool(entry.bold or entry.arrays) for entry in rows):
        yield "fMRI", f"{with_fmri} with `bold` or `arrays`"
    for column in ("group", "session", "condition"):
        members = {(getattr(entry, column), entry.subject) for entry in rows}
        if tally := Counter(label for label, _ in members if label):
            yield f"{column.title()}s", f"{_tally(tally)} subjects"
    if design := design_summary(study.settings.design):
        yield "Design", design
    yield "Analyses", listing(study.settings.analyses) or "none; preprocessing only"
    for note in study.notes:
        yield "Note", note


def contents(headers: "list[Header]") -> Iterator[tuple[str, str]]:
    if not headers:
        return
    counts = _span(len(header.channels.analysed) for header in headers)
    rates, seconds = _span(h.sfreq for h in headers), _span(round(h.seconds, 2) for h in headers)
    yield "EEG", f"{counts} channels at {rates} Hz, {seconds} s per recording"
    taken = Counter(name for header in headers for name in header.channels.analysed.values())
    partly = {name: f"{name} (in {n})" for name, n in taken.items() if n < len(headers)}
    yield "Channels", listing((partly.get(name, name) for name in taken), _MOST_CHANNELS)
    if not all(header.channels.positions for header in headers):
        yield "Positions", "unknown; set `preprocess.montage` for head maps, CSD and sources"
    by_reason: dict[str, dict[str, None]] = defaultdict(dict)
    for name, reason in (pair for header in headers for pair in header.channels.left_out.items()):
        by_reason[reason][name] = None
    for reason, names in by_reason.items():
        yield "Left out", f"{listing(names, _MOST_CHANNELS)} ({reason})"
    if events := Counter(event.name for header in headers for event in header.events):
        yield "Events", _tally(events)


def notes(remarks: Iterable[tuple[str, tuple[str, str, str, str]]]) -> Iterator[tuple[str, str]]:
    """Each subject's rows of a quality table, as far as they concern more than single trials."""
    subjects: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for subject, (item, name, action, reason) in remarks:
        label = "Warning" if action in ("suspect", "shared", "never found") else "Note"
        if item in ("recording", "subject"):
            subjects[label, f"{action}: " * (item == "subject") + reason][subject] = None
        elif label == "Warning" or action in ("not used for events", "closed"):
            subjects[label, f"{name}: {reason}"][subject] = None
        elif item == "trial" and not reason.startswith(("overlaps", "large", "flat", "reaches")):
            subjects[label, f"trials {action}: {reason}"][subject] = None
    ordered = sorted(subjects, key=lambda key: key[0] != "Warning")
    for label, text in ordered[:_MOST_NOTES]:
        whose = [name for name in subjects[label, text] if name != "all"]
        yield label, f"Subject {listing(whose, 5)}: " * bool(whose) + f"{text}."
    if len(ordered) > _MOST_NOTES:
        yield "Note", f"{len(ordered) - _MOST_NOTES} more will be in the run's quality.tsv."


def _span(values: Iterable[float]) -> str:
    ordered = sorted(set(values))
    return f"{ordered[0]:g}" + (f" to {ordered[-1]:g}" if len(ordered) > 1 else "")


def _tally(counts: Counter[str]) -> str:
    return listing((f"{name[:60]} ({counts[name]})" for name in sorted(counts)), most=30)
