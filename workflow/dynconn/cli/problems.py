"""What `dynconn check` can tell from all of a study's headers and events together."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from dynconn.cli.analysis_problems import analysis_problems
from dynconn.errors import InputError, concerning, listing
from dynconn.io.fmri.files import fmri_files
from dynconn.io.tables.text import require_file
from dynconn.preprocess.epochs.conditions import stored_conditions, trial_events
from dynconn.preprocess.epochs.event_names import absent_events
from dynconn.settings.epochs import CuttingSettings
from dynconn.wiring.preflight import Findings
from dynconn.wiring.studies import StudyPlan
from dynconn.wiring.targets import pools_channels, preprocessing

if TYPE_CHECKING:
    from dynconn.preprocess.eeg.survey import Header


def header_problems(study: StudyPlan, findings: Findings) -> list[str]:
    problems = _unusable_fmri(study)
    if preprocessing(study)["epochs"] and not findings.unreadable:
        try:
            problems += _missing_conditions(study, findings.headers)
        except InputError as error:
            problems.append(str(error))
        problems += _unshared_channels(study, findings.headers)
    if len(findings.headers) == sum(map(len, study.subjects.values())):
        problems += analysis_problems(study, findings.headers)
    return problems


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
        found.setdefault(header.recording.subject, set()).update(_conditions(header, settings))
    problems = []
    if not any(own.events or own.recording.condition for own in headers):
        problems.append("has no events. Add an `events` or a `condition` column to the table.")
    for condition in settings.conditions or {}:
        lacking = [subject for subject in found if condition not in found[subject]]
        if len(lacking) == len(found) or (lacking and settings.incomplete == "stop"):
            problems.append(
                f"has no event of the condition '{condition}' in subject {listing(lacking)}. "
                "Correct `epochs.conditions`, or set `epochs.incomplete`."
            )
    try:
        absent_events(settings.named_events, (e.name for own in headers for e in own.events))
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


def _conditions(header: "Header", settings: CuttingSettings) -> list[str | None]:
    whole = header.recording.condition
    with concerning(header.recording.path):
        if whole or header.epoch_span:
            return stored_conditions(
                [whole] if whole else [e.name for e in header.events], settings
            )
        return [event.name for event in trial_events(header.events, settings)]
