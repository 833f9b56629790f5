"""A config's studies with their recordings found, checked and named."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dynconn import limits
from dynconn.errors import InputError, concerning, listing
from dynconn.io.eeg.marks import Event
from dynconn.io.fmri.files import fmri_files
from dynconn.io.layouts.beside import files_beside
from dynconn.io.layouts.bids import find_bids_recordings
from dynconn.io.layouts.chbmit import find_chbmit_recordings
from dynconn.io.layouts.fmriprep import find_fmriprep_recordings, with_fmriprep
from dynconn.io.layouts.recording_names import recording_names
from dynconn.io.layouts.recordings_table import read_recordings_table
from dynconn.io.stored.names import file_names
from dynconn.io.tables.text import require_file
from dynconn.settings.config import Study
from dynconn.settings.data import DataSettings
from dynconn.settings.design import StudyDesign
from dynconn.settings.overrides import Override
from dynconn.settings.preprocess import nearest_passing, passes
from dynconn.settings.recording import Recording
from dynconn.wiring.design import plan_design, with_events_intact
from dynconn.wiring.overrides import plan_overrides


@dataclass(frozen=True)
class StudyPlan:
    name: str
    settings: Study
    subjects: dict[str, list[Recording]]
    """Each subject's recordings, by the subject's safe file name: the `{subject}` wildcard."""
    design: StudyDesign
    notes: tuple[str, ...] = ()
    """The defaults that were adapted and the design's weak points, as sentences."""
    overrides: tuple[Override, ...] = ()

    @property
    def simulated(self) -> bool:
        return self.settings.data.simulate is not None

    def analysis(self, name: str) -> Any:
        return self.settings.analyses[name]

    def reads(self, kind: str) -> bool:
        """Whether any analysis reads `epochs`, `cleaned` recordings or the `recordings`."""
        return any(analysis.reads == kind for analysis in self.settings.analyses.values())

    def each_subject(self, pattern: str) -> list[str]:
        return [pattern.format(study=self.name, subject=subject) for subject in self.subjects]

    def ungrouped(self, subject: str) -> list[Recording]:
        """A subject's recordings for their own steps, which a change of group must not rerun."""
        return [entry.model_copy(update={"group": None}) for entry in self.subjects[subject]]

    def overrides_of(self, subject: str, *items: str) -> list[Override]:
        """Only these go into a job's params, so that an edit of the table reruns no other job."""
        label = self.subjects[subject][0].subject
        return [row for row in self.overrides if row.subject == label and row.item in items]

    def groups(self) -> dict[str, str | None]:
        """Each subject's group, by the subject's label."""
        return {entries[0].subject: entries[0].group for entries in self.subjects.values()}

    def files(self, subject: str) -> list[str]:
        """The inputs of a rule that reads a subject's recordings."""
        montage = self.settings.preprocess.montage
        positions = [montage] if montage and Path(montage).is_file() else []
        if self.simulated:
            return [f"results/{self.name}/simulated/sub-{subject}", *positions]
        named = [file for recording in self.subjects[subject] for file in recording.files]
        beside = [file for recording in self.subjects[subject] for file in files_beside(recording)]
        present = [str(file) for file in named + beside if file.exists()]
        return sorted({*present, *positions, *self.downloads(subject)})

    def downloads(self, subject: str) -> list[str]:
        """Those of a subject's files that the rule `download` fetches."""
        return [str(each.path) for entry in self.subjects[subject] for each in entry.downloads]

    def truth(self) -> list[str]:
        """Each subject's folder of planted truth; none for real recordings."""
        pattern = "results/{study}/simulated/derivatives/truth/sub-{subject}"
        return self.each_subject(pattern) if self.simulated else []


def plan_study(name: str, settings: Study) -> StudyPlan:
    with concerning(f"Study '{name}'"):
        recordings = with_events_intact(settings, _select(_find(name, settings), settings.data))
        if not settings.data.simulate:
            _check_files(recordings)
        by_label: dict[str, list[Recording]] = {}
        for recording in recordings:
            by_label.setdefault(recording.subject, []).append(recording)
        _check_subject_count(len(by_label))
        subjects = {
            safe: _complete(by_label[label], settings)
            for label, safe in file_names(by_label).items()
        }
        suited = {key: own.suited_to(recordings) for key, own in settings.analyses.items()}
        settings = settings.model_copy(update={"analyses": suited})
        for analysis_name, analysis in settings.analyses.items():
            with concerning(f"`{analysis_name}`"):
                if analysis.reads != "recordings":
                    _require_eeg(recordings)
                analysis.check(recordings)
        overrides = plan_overrides(settings, subjects)
        with concerning("`design`"):
            design, weak_points = plan_design(settings, recordings)
    settings, notes = _with_passing_bands(settings)
    return StudyPlan(name, settings, subjects, design, (*notes, *weak_points), overrides)


def _with_passing_bands(settings: Study) -> tuple[Study, tuple[str, ...]]:
    """Replaces each default band that the filter removes."""
    analyses, notes, pass_band = dict(settings.analyses), [], settings.preprocess.pass_band
    for name, analysis in settings.analyses.items():
        if (usual := analysis.default_band()) and not passes(usual, pass_band):
            low, high = nearest_passing(usual, pass_band)
            analyses[name] = analysis.model_copy(update={"band": (low, high)})
            notes.append(
                f"`{name}` uses {low:g} to {high:g} Hz, as `preprocess.band` removes its default "
                f"of {usual[0]:g} to {usual[1]:g} Hz. Set `{name}.band` to choose."
            )
    return settings.model_copy(update={"analyses": analyses}) if notes else settings, tuple(notes)


def _find(name: str, settings: Study) -> list[Recording]:
    data, analyses = settings.data, set(settings.analyses)
    if data.simulate:
        _check_subject_count(data.simulate.subjects)
        root, simulation = Path("results", name, "simulated"), data.simulate
        return [row for label in simulation.labels() for row in simulation.recordings(root, label)]
    on_regions = {
        key: dict(own)["atlas"]
        for key, own in settings.analyses.items()
        if key == "granger" or dict(own).get("signal") == "fmri"
    }
    if data.bids and analyses and analyses == set(on_regions):  # These need no EEG.
        return find_fmriprep_recordings(data.bids, data.task, next(iter(on_regions.values())))
    if data.bids:
        found = find_bids_recordings(data.bids, data.task, data.condition_from)
        return with_fmriprep(found, data.bids) if analyses & {"fusion", *on_regions} else found
    if data.chbmit:
        return find_chbmit_recordings(data.chbmit, data.subjects)
    assert data.table
    return read_recordings_table(data.table, data.checksums)


def _select(recordings: list[Recording], data: DataSettings) -> list[Recording]:
    for column, wanted in (("subject", data.subjects), ("session", data.sessions)):
        if wanted:
            present = sorted({str(getattr(recording, column)) for recording in recordings})
            if unknown := [label for label in wanted if label not in present]:
                raise InputError(
                    f"`data.{column}s` names {listing(unknown)}, but the data have "
                    f"{listing(present)}."
                )
            recordings = [entry for entry in recordings if getattr(entry, column) in wanted]
    return recordings


def _check_subject_count(count: int) -> None:
    if count > limits.SUBJECTS:
        raise InputError(
            f"it has {count:,} subjects, and the limit is {limits.SUBJECTS:,}. Split it."
        )


def _check_files(recordings: list[Recording]) -> None:
    fmri_files(recordings)  # Refuses names that it cannot place, here rather than in a rule.
    coming = {download.path for recording in recordings for download in recording.downloads}
    for file in (file for recording in recordings for file in recording.files):
        if not file.exists() and file not in coming:
            require_file(file)
        if set("{}") & set(str(file)):
            raise InputError(f"{file} has braces, which Snakemake reads as wildcards. Rename it.")


def _require_eeg(recordings: list[Recording]) -> None:
    if without := sorted({entry.subject for entry in recordings if not entry.path}):
        raise InputError(f"it needs EEG, but subject {listing(without)} has a row without `path`.")


def _complete(recordings: list[Recording], settings: Study) -> list[Recording]:
    """One subject's recordings, each with a name of its own and the study's reading options."""
    groups = sorted({entry.group for entry in recordings if entry.group})
    if len(groups) > 1:
        raise InputError(
            f"subject {recordings[0].subject} is in {listing(groups)}. Keep one group."
        )
    data, named = settings.data, settings.epochs.named_events
    shared: dict[str, Any] = {"event_column": data.event_column, "reader": data.reader}
    shared["trial_events"] = [
        name for name in named if Event(0, 0, name).is_bad or (name.isdecimal() and int(name) > 255)
    ]
    return [
        entry.model_copy(
            update=shared
            | {"name": name}
            | {"group": groups[0] if groups else None, "unit": entry.unit or data.unit}
        )
        for entry, name in zip(recordings, recording_names(recordings), strict=True)
    ]
