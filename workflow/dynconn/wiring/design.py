"""A study's design with its values read and checked, before any job."""

from dynconn.errors import InputError, listing
from dynconn.io.layouts.bids import session_order
from dynconn.io.layouts.design_columns import read_design_columns
from dynconn.settings.config import Study
from dynconn.settings.design import DesignSettings, Entry, StudyDesign
from dynconn.settings.recording import Recording


def plan_design(study: Study, recordings: list[Recording]) -> tuple[StudyDesign, list[str]]:
    """Also gives notes on what is weak in it."""
    settings = study.design
    groups = {entry.subject: entry.group for entry in recordings if entry.group}
    subjects = list(dict.fromkeys(entry.subject for entry in recordings))
    design = StudyDesign(
        settings=settings,
        groups={subject: groups[subject] for subject in subjects if subject in groups},
        sessions=_sessions(study, recordings) if settings.sessions == "compare" else [],
        entries=_entries(study, subjects) if settings.columns else [],
    )
    notes = []
    if study.data.condition_from == "session" and any(r.events and r.condition for r in recordings):
        notes.append(
            "`condition_from: session` ignores the recordings' events. To keep them, set "
            "`design: {sessions: compare}`."
        )
    if not (settings.columns or settings.interaction):
        return design, notes
    import pandas as pd  # Most studies need not wait for these.

    from dynconn.comparisons.checks import check_design

    rows = [
        (entry.subject, entry.condition or "", (entry.session or "") if design.sessions else "")
        for entry in recordings
    ]
    _check_interaction(study, design, {condition for _, condition, _ in rows})
    labels = pd.DataFrame(dict.fromkeys(rows).keys(), columns=["subject", "condition", "session"])
    return design, notes + check_design(design, labels)


def with_events_intact(study: Study, recordings: list[Recording]) -> list[Recording]:
    """Where the design compares sessions, they need not take the place of the conditions."""
    if study.design.sessions != "compare" or study.data.condition_from != "session":
        return recordings
    return [
        entry.model_copy(update={"condition": None if entry.events else "recording"})
        for entry in recordings
    ]


def design_summary(settings: DesignSettings) -> str:
    """For `dynconn check`; empty without a design."""
    parts = [
        f"adjusted for {listing(settings.covariates)}" if settings.covariates else "",
        f"related to {listing(settings.correlates)}" if settings.correlates else "",
        "interactions" * settings.interaction,
        "sessions compared" * (settings.sessions == "compare"),
    ]
    return "; ".join(filter(None, parts))


def _entries(study: Study, subjects: list[str]) -> list[Entry]:
    if not (simulation := study.data.simulate):
        return read_design_columns(study.data, study.design, set(subjects))
    if absent := set(study.design.columns).difference(simulation.traits(subjects[0])):
        raise InputError(f"the simulated subjects have no '{min(absent)}'. Remove it.")
    return [Entry(subject=subject, values=simulation.traits(subject)) for subject in subjects]


def _sessions(study: Study, recordings: list[Recording]) -> list[str]:
    found = list(dict.fromkeys(entry.session for entry in recordings if entry.session))
    if len(found) < 2:
        raise InputError(
            f"`sessions: compare` needs two sessions, but the data have "
            f"{listing(found) or 'none'}. Fill in the `session` column of the recordings table."
        )
    if without := [entry.subject for entry in recordings if not entry.session]:
        raise InputError(f"subject {without[0]} has a recording without `session`. Fill it in.")
    return study.data.sessions or (sorted(found, key=session_order) if study.data.bids else found)


def _check_interaction(study: Study, design: StudyDesign, whole: set[str]) -> None:
    """`whole` holds the recordings' conditions, and empty text for those with events."""
    if not design.settings.interaction:
        return
    if len(set(design.groups.values())) < 2 and not design.settings.correlates:
        raise InputError(
            "`interaction` needs two groups or a correlate. Add a `group` column to the table."
        )
    conditions = study.epochs.conditions or whole
    if len(conditions) < 2 and "" not in conditions and not design.sessions:
        raise InputError(
            "`interaction` needs two conditions, or two sessions and `sessions: compare`."
        )
