"""`dynconn check`: what a config finds and what is wrong with it, without running anything."""

import os
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from dynconn.errors import InputError, listing
from dynconn.io.fmri.files import fmri_files
from dynconn.io.tables.config_file import read_config
from dynconn.io.tables.text import require_file
from dynconn.preprocess.epochs.event_names import absent_events, condition_of
from dynconn.wiring.design import design_summary
from dynconn.wiring.preflight import machine_memory_mb, preflight
from dynconn.wiring.studies import StudyPlan, plan_study
from dynconn.wiring.targets import pools_channels, preprocessing

if TYPE_CHECKING:
    from dynconn.preprocess.eeg.survey import Header


def main(parser: ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument(
        "config", nargs="?", type=Path, default=Path("config.yaml"), help="default: config.yaml"
    )
    config, problems = read_config([parser.parse_args(arguments).config]), []
    for name, settings in config.studies.items():
        try:
            study = plan_study(name, settings)
        except InputError as error:
            problems.append(str(error))
            continue
        findings = preflight(study, machine_memory_mb(), thorough=True)
        print(f"Study '{name}'")
        for label, text in [*_overview(study), *_contents(findings.headers)]:
            print(f"  {label:<12}{text}")
        problems += findings.unreadable + _unusable_fmri(study) + findings.refusals
        if preprocessing(study)["epochs"] and not findings.unreadable:
            problems += _missing_conditions(study, findings.headers)
            problems += _unshared_channels(study, findings.headers)
    for problem in problems:
        print(f"\nProblem: {problem}")
    if not problems:
        print("\nNo problems found.")
    return 1 if problems else 0


def _overview(study: StudyPlan) -> Iterator[tuple[str, str]]:
    rows = [entry for entries in study.subjects.values() for entry in entries]
    labels = [entries[0].subject for entries in study.subjects.values()]
    yield "Subjects", f"{len(labels)}{' simulated' * study.simulated}: {listing(labels)}"
    waiting = sum(not download.path.exists() for entry in rows for download in entry.downloads)
    yield "Recordings", f"{len(rows)}" + (f", with {waiting} files to download" if waiting else "")
    if with_fmri := sum(bool(entry.bold or entry.arrays) for entry in rows):
        yield "fMRI", f"{with_fmri} with `bold` or `arrays`, which are opened only when they run"
    for column in ("group", "session", "condition"):
        if tally := Counter(filter(None, (getattr(entry, column) for entry in rows))):
            yield f"{column.title()}s", _tally(tally)
    if design := design_summary(study.settings.design):
        yield "Design", design
    yield "Analyses", listing(study.settings.analyses) or "none; preprocessing only"
    for note in study.notes:
        yield "Note", note


def _contents(headers: "list[Header]") -> Iterator[tuple[str, str]]:
    if not headers:
        return
    counts = _span(len(header.channels.names) for header in headers)
    rates, seconds = _span(h.sfreq for h in headers), _span(round(h.seconds, 1) for h in headers)
    yield "EEG", f"{counts} channels at {rates} Hz, {seconds} s per recording"
    if not all(header.channels.positions for header in headers):
        yield "Positions", "unknown; set `preprocess.montage` for head maps, CSD and sources"
    if left_out := {name: why for h in headers for name, why in h.channels.left_out.items()}:
        yield "Left out", listing(f"{name} ({why})" for name, why in left_out.items())
    if events := sum((header.events for header in headers), Counter[str]()):
        yield "Events", _tally(events)


def _unusable_fmri(study: StudyPlan) -> list[str]:
    problems = []
    for file in fmri_files([entry for entries in study.subjects.values() for entry in entries]):
        try:
            if os.path.lexists(file):  # The others are still to be downloaded.
                require_file(Path(file))
        except InputError as error:
            problems.append(str(error))
    return problems


def _missing_conditions(study: StudyPlan, headers: "list[Header]") -> list[str]:
    if len(headers) < sum(map(len, study.subjects.values())):
        return []  # Some files are still to come.
    settings = study.settings.epochs
    found: dict[str, set[str | None]] = {}
    for header in headers:
        names = [header.recording.condition] if header.recording.condition else header.events
        own = found.setdefault(header.recording.subject, set())
        own |= {condition_of(name, settings) for name in names}
    problems = []
    if not any(found.values()):
        problems.append("has no events. Add an `events` or a `condition` column to the table.")
    for condition in settings.conditions or {}:
        lacking = [subject for subject in found if condition not in found[subject]]
        if len(lacking) == len(found) or (lacking and settings.incomplete == "stop"):
            problems.append(
                f"has no event of the condition '{condition}' in subject {listing(lacking)}. "
                "Correct `epochs.conditions`, or set `epochs.incomplete`."
            )
    try:
        absent_events(settings.named_events, (name for own in headers for name in own.events))
    except InputError as error:
        problems = problems or [f"has a doubtful event. {error}"]
    return [f"Study '{study.name}' {problem}" for problem in problems]


def _unshared_channels(study: StudyPlan, headers: "list[Header]") -> list[str]:
    montages = [set(header.channels.names.values()) for header in headers]
    chosen = study.settings.preprocess.channels
    if chosen or not (montages and pools_channels(study)) or len(set.intersection(*montages)) > 1:
        return []
    return [
        f"Study '{study.name}' has fewer than two channels that all recordings share. Analyse "
        "each montage as its own study."
    ]


def _span(values: Iterable[float]) -> str:
    ordered = sorted(set(values))
    return f"{ordered[0]:g}" + (f" to {ordered[-1]:g}" if len(ordered) > 1 else "")


def _tally(counts: Counter[str]) -> str:
    return listing((f"{name} ({counts[name]})" for name in sorted(counts)), most=30)
