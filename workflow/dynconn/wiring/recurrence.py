"""What a subject's windows for `recurrence` are cut from."""

from typing import Any

from dynconn.wiring.head import head_inputs
from dynconn.wiring.studies import StudyPlan
from dynconn.wiring.targets import CLEANED

RECURRENCE_BOLD = "results/{study}/recurrence/bold/{subject}"


def recurrence_inputs(study: StudyPlan, subject: str) -> dict[str, Any]:
    settings, names = study.analysis("recurrence"), {"study": study.name, "subject": subject}
    if settings.signal == "fmri":
        return {"cleaned": RECURRENCE_BOLD.format(**names)}
    label = study.subjects[subject][0].subject
    return {"cleaned": CLEANED.format(**names)} | head_inputs(settings, [label])
