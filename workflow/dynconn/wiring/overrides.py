"""A study's overrides, checked before any job."""

from dynconn.io.tables.overrides import read_overrides
from dynconn.settings.config import Study
from dynconn.settings.overrides import Override
from dynconn.settings.recording import Recording

CLEANING_ITEMS = ("channel", "component", "time")


def plan_overrides(study: Study, subjects: dict[str, list[Recording]]) -> tuple[Override, ...]:
    """Refuses a line that no step of this study would apply."""
    if not (table := study.preprocess.overrides):
        return ()
    names = {rows[0].subject: [row.name for row in rows] for rows in subjects.values()}
    overrides = read_overrides(
        table, names, partial=bool(study.data.subjects or study.data.sessions)
    )
    reads = {analysis.reads for analysis in study.analyses.values()} or {"epochs"}
    for row in overrides:
        if row.item == "component" and not study.preprocess.ica:
            raise row.refusal("`preprocess.ica` is off. Set it, or remove the line.")
        if row.item == "trial" and "epochs" not in reads:
            raise row.refusal("no analysis of this study cuts trials. Drop a `time` instead.")
        if reads == {"recordings"} and "fusion" not in study.analyses:
            raise row.refusal("no analysis of this study reads cleaned EEG. Remove the line.")
    return tuple(overrides)
