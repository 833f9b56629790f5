"""Runs a study's first steps in a temporary folder, for the faults that only samples show."""

import sys
import warnings
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from dynconn.errors import InputError, concerning, listing
from dynconn.io.results import read_table
from dynconn.io.stored.quality import QualityLog
from dynconn.settings.fmri import FmriSettings
from dynconn.settings.recording import Recording
from dynconn.wiring.overrides import CLEANING_ITEMS
from dynconn.wiring.studies import StudyPlan
from dynconn.wiring.targets import pools_channels, preprocessing

if TYPE_CHECKING:
    from dynconn.preprocess.eeg.survey import Header

Row = tuple[str, str, str, str]
"""Item, name, action and reason, as in a quality table."""
_MOST_PROBLEMS = 10
_AMPLE_SECONDS, _AMPLE_CHANNELS = 60, 16


@dataclass
class Rehearsal:
    problems: list[str] = field(default_factory=list)
    remarks: list[tuple[str, Row]] = field(default_factory=list)
    """By subject."""
    summary: list[tuple[str, str]] = field(default_factory=list)


def rehearse(study: StudyPlan, headers: "list[Header]", seed: int) -> Rehearsal:
    import mne

    result, names = Rehearsal(), set[str]()
    ready = [
        subject
        for subject in study.subjects
        if all(Path(file).exists() for file in study.downloads(subject))
    ]
    with (
        TemporaryDirectory(prefix="dynconn-") as temporary,
        warnings.catch_warnings(action="ignore"),
        mne.use_log_level("error"),
    ):
        folder = Path(temporary)
        for number, subject in enumerate(ready, start=1):
            _progress(f"  Trying subject {number} of {len(ready)}; --quick skips this")
            try:
                with_ica = _may_fail_in_ica(study, subject, headers)
                _subject(study, subject, folder / subject, with_ica, seed)
                if "seizure" in study.settings.analyses:
                    names |= _seizure(study, study.ungrouped(subject), folder / subject / "seizure")
            except InputError as error:
                result.problems.append(str(error))
            for stored in [*folder.glob(f"{subject}/**/*.fif"), *folder.glob(f"{subject}/**/*.nc")]:
                stored.unlink()
            if len(result.problems) == _MOST_PROBLEMS:
                break
        _progress("")
        is_whole = not result.problems and len(ready) == len(study.subjects)
        if is_whole and preprocessing(study)["cohort"]:
            _cohort(study, folder, result)
        if is_whole and "seizure" in study.settings.analyses:
            _seizure_labels(study, names, result)
        _read_logs(folder, result)
    return result


def _may_fail_in_ica(study: StudyPlan, subject: str, headers: "list[Header]") -> bool:
    """Elsewhere it is left out, as it takes most of the time."""
    own = [each for each in headers if each.recording.subject == study.subjects[subject][0].subject]
    is_scant = any(
        each.seconds < _AMPLE_SECONDS or len(each.channels.names) < _AMPLE_CHANNELS for each in own
    )
    is_labelled = study.settings.preprocess.ica == "iclabel"
    return bool(study.overrides_of(subject, "component")) or (is_labelled and is_scant)


def _subject(study: StudyPlan, subject: str, folder: Path, with_ica: bool, seed: int) -> None:
    from dynconn.steps.fmri import clean as fmri
    from dynconn.steps.fusion import align
    from dynconn.steps.preprocess import clean, epochs

    recordings, needed = study.ungrouped(subject), preprocessing(study)
    cleaning, cutting = study.settings.preprocess, study.settings.epochs
    tried = cleaning if with_ica else cleaning.model_copy(update={"ica": False})
    overrides = study.overrides_of(subject, *CLEANING_ITEMS)
    if needed["cleaned"]:
        clean.run(folder / "cleaned", recordings, tried, seed, overrides, cleaning.fixed_reference)
    if needed["epochs"]:
        if cleaning.ica:  # The blinks that it would remove must cost no trial here.
            cutting = cutting.model_copy(update={"reject": "none"})
        by_session, trials = bool(study.design.sessions), study.overrides_of(subject, "trial")
        epochs.run(folder / "cleaned", folder / "epochs", cutting, by_session, trials)
    for name, analysis in study.settings.analyses.items():
        if isinstance(analysis, FmriSettings) and analysis.reads == "recordings":
            bold = folder / name / "bold"
            fmri.run(bold, recordings, analysis.needs_tr, analysis.only(FmriSettings))
            if name == "fusion":
                files = folder / name / "aligned.nc", folder / name / "quality.tsv"
                align.run(bold, *files, recordings, study.analysis(name), tried, seed, overrides)


def _seizure(study: StudyPlan, recordings: list[Recording], folder: Path) -> set[str]:
    """Days of EEG are opened but not scored. Gives the names that could be a seizure's."""
    from dynconn.analyses.seizure.detection import check_recording
    from dynconn.analyses.seizure.labels import read_labels
    from dynconn.io.eeg.continuous import open_continuous

    settings, cleaning = study.analysis("seizure"), study.settings.preprocess
    log, names = QualityLog(recordings[0].subject), set[str]()
    for recording in recordings:
        eeg = open_continuous(recording, cleaning.montage, cleaning.channels)
        with concerning(recording.path):
            check_recording(eeg, settings)
        names.update(read_labels(recording, eeg.raw, settings, log.of(recording.name))[1])
    log.write(folder / "quality.tsv")
    return names


def _seizure_labels(study: StudyPlan, names: set[str], result: Rehearsal) -> None:
    from dynconn.analyses.seizure.label_check import check_labels

    log = QualityLog("all")
    try:
        check_labels(study.analysis("seizure").labels or [], names, log)
    except InputError as error:
        result.problems.append(f"Study '{study.name}': {error}")
    reasons = (row["reason"].removesuffix(".") for row in log.rows)
    result.remarks += [("all", ("recording", "", "suspect", reason)) for reason in reasons]


def _cohort(study: StudyPlan, folder: Path, result: Rehearsal) -> None:
    from dynconn.steps.preprocess import cohort

    settings = study.settings.epochs
    try:
        cohort.run(
            [folder / subject / "epochs" for subject in study.subjects],
            folder / "cohort.tsv",
            folder / "quality.tsv",
            study.design.by_session(settings.conditions or {}),
            settings,
            study.groups(),
            settings.named_events,
            pools_channels(study),
        )
    except InputError as error:
        result.problems.append(f"Study '{study.name}': {error}")
        return
    counts = read_table(folder / "cohort.tsv").groupby("condition", sort=False)["n_trials"]
    spans = (
        f"{name} ({own.min()}{f' to {own.max()}' * (own.nunique() > 1)})" for name, own in counts
    )
    before = ", before rejection" * bool(study.settings.preprocess.ica)
    result.summary.append(("Trials", f"{listing(spans, 30)} usable per subject{before}"))


def _read_logs(folder: Path, result: Rehearsal) -> None:
    repaired: dict[str, Counter[str]] = defaultdict(Counter)
    for log in sorted(folder.rglob("quality.tsv")):
        for row in read_table(log).fillna("").itertuples():
            if row.item == "channel" and row.action in ("interpolated", "dropped"):
                repaired[row.action][row.name] += 1
            else:
                result.remarks.append((row.subject, (row.item, row.name, row.action, row.reason)))
    for action, names in repaired.items():
        often = (name + f" ({n} times)" * (n > 1) for name, n in names.most_common())
        result.summary.append(("Bad", f"{listing(often)} will be {action}"))


def _progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
