"""Checks a study's settings against its files' headers, before any work."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import psutil

from dynconn.errors import InputError, concerning, listing
from dynconn.settings.analysis import Analysis
from dynconn.settings.preprocess import PassBand, passes, require_below_nyquist
from dynconn.settings.recording import Recording, is_csv
from dynconn.settings.signal import Signal
from dynconn.wiring.studies import StudyPlan
from dynconn.wiring.targets import preprocessing

if TYPE_CHECKING:
    from dynconn.preprocess.eeg.survey import Header

# A text file has no header, so it would be read twice in full.
_LARGEST_TEXT = 20_000_000
_MEMORY_PER_TEXT_BYTE = 6
_MOST_CAUSES = 10


@dataclass
class Findings:
    headers: "list[Header]" = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)
    """Such a file stops only its own subject's jobs."""
    refusals: list[str] = field(default_factory=list)
    """These stop the run before it starts."""

    def doubts(self) -> list[str]:
        """What the headers leave unclear, each once."""
        subjects: dict[str, dict[str, None]] = {}
        for header in self.headers:
            for remark in (own for own in header.remarks if own.action == "suspect"):
                subjects.setdefault(remark.reason, {})[header.recording.subject] = None
        doubts = [f"subject {listing(own, 5)}: {reason}." for reason, own in subjects.items()]
        return doubts[:_MOST_CAUSES]


def preflight(
    study: StudyPlan, memory_mb: float, thorough: bool = False, only: Collection[str] = ()
) -> Findings:
    """`thorough` also reads events, samples and large text files, as `dynconn check` does.

    `only` names the subjects to look at; by default all.
    """
    findings, cleans = Findings(), bool(preprocessing(study)["cleaned"])
    for check in (_check_simulated, _check_reference, _check_comparison):
        try:
            check(study)
        except InputError as error:
            findings.refusals.append(f"Study '{study.name}': {error}")
    if study.simulated or not (cleans or thorough):
        return findings
    causes: dict[str, list[str]] = {}
    for recordings in (study.subjects[subject] for subject in only or study.subjects):
        try:
            headers = _read_headers(study, recordings, memory_mb, thorough, findings)
            if headers and cleans:
                _check_subject(study, headers, memory_mb)
        except InputError as error:
            causes.setdefault(str(error), []).append(recordings[0].subject)
    for cause, subjects in list(causes.items())[:_MOST_CAUSES]:
        others = f" and {len(subjects) - 1} more" if len(subjects) > 1 else ""
        findings.refusals.append(f"Study '{study.name}', subject {subjects[0]}{others}: {cause}")
    return findings


def machine_memory_mb() -> float:
    """The machine's memory, or the container's where that is less."""
    total = psutil.virtual_memory().total
    with suppress(OSError, ValueError):
        total = min(total, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return total / 1e6


def _read_headers(
    study: StudyPlan, recordings: list[Recording], memory_mb: float, thorough: bool, found: Findings
) -> "list[Header]":
    # It loads MNE, which simulated studies need not wait for.
    from dynconn.preprocess.eeg.survey import read_header

    headers = []
    for recording in recordings:
        if not (recording.path and all(each.path.exists() for each in recording.downloads)):
            continue
        if is_csv(recording.path) and (size := recording.path.stat().st_size) > _LARGEST_TEXT:
            if _MEMORY_PER_TEXT_BYTE * size / 1e6 > memory_mb:
                raise InputError(f"{recording.path} does not fit in memory. Convert it to EDF.")
            if not thorough:
                continue
        try:
            headers.append(read_header(recording, study.settings.preprocess, thorough))
        except InputError as error:
            found.unreadable.append(str(error))
    found.headers += headers
    return headers


def _check_subject(study: StudyPlan, headers: "list[Header]", memory_mb: float) -> None:
    from dynconn.preprocess.eeg.survey import expected_signal

    signal = expected_signal(headers, study.settings, len(study.subjects), memory_mb)
    for name, analysis in study.settings.analyses.items():
        if analysis.reads != "recordings":
            for header in headers:
                _require_unfiltered(name, analysis, header)
            _check_analysis(name, analysis, signal)


def _require_unfiltered(name: str, analysis: Analysis, header: "Header") -> None:
    low, high = header.band
    named = getattr(analysis, "bands", None) or {}
    own = _explicit_band(analysis) or analysis.default_band()
    for band in filter(None, [*named.values(), own]):
        if not passes(band, header.band):
            raise InputError(
                f"`{name}` analyses {band[0]:g} to {band[1]:g} Hz, but {header.recording.path} was "
                f"already filtered to {low or 0:g} to {high or header.sfreq / 2:g} Hz. Choose a "
                "band inside that, or give the unfiltered recording."
            )


def _check_analysis(name: str, analysis: Analysis, signal: Signal) -> None:
    _require_passing(name, analysis, signal.pass_band)
    if band := _explicit_band(analysis):
        require_below_nyquist(f"{name}.band", band[1], signal.sfreq)
    with concerning(f"`{name}`"):
        analysis.check_signal(signal)


def _check_simulated(study: StudyPlan) -> None:
    """It has no headers yet, so only the configured pass band is known."""
    for name, analysis in study.settings.analyses.items() if study.simulated else ():
        _require_passing(name, analysis, study.settings.preprocess.pass_band)


def _require_passing(name: str, analysis: Analysis, pass_band: PassBand) -> None:
    named = getattr(analysis, "bands", None) or {}
    bands = {f"bands.{label}": band for label, band in named.items()}
    if analysis.reads != "recordings" and (own := _explicit_band(analysis)):
        bands["band"] = own
    for setting, band in bands.items():
        if not passes(band, pass_band):
            raise InputError(
                f"`{name}.{setting}` is {band[0]:g} to {band[1]:g} Hz, most of which the "
                "filter of preprocessing removes. Widen `preprocess.band`."
            )


def _check_reference(study: StudyPlan) -> None:
    if "sources" in study.settings.analyses and study.settings.preprocess.reference == "csd":
        raise InputError(
            "`sources` needs potentials, not `preprocess.reference: csd`. Leave the reference "
            "out: each analysis then gets the one that suits it."
        )


def _check_comparison(study: StudyPlan) -> None:
    require_comparison(study, list(study.settings.epochs.conditions or {}))


def require_comparison(study: StudyPlan, conditions: list[str]) -> None:
    groups = set(study.groups().values()) - {None}
    asked = len(groups) > 1 or study.design.sessions or study.settings.design.correlates
    if "contrast" in study.settings.analyses and len(conditions) == 1 and not asked:
        raise InputError(
            f"`contrast` has nothing to compare: there is one condition, '{conditions[0]}', and no "
            "two groups. Name two in `epochs.conditions`, or add a `group` column to the table."
        )


def _explicit_band(analysis: Analysis) -> tuple[float, float] | None:
    band = getattr(analysis, "band", None) if "band" in analysis.model_fields_set else None
    return band if isinstance(band, tuple) and None not in band else None
