"""The files and settings of the connectivity stage."""

from typing import Any

from dynconn.settings.connectivity import NETWORKS, Connectivity
from dynconn.settings.space import SpaceSettings
from dynconn.wiring.head import head_inputs
from dynconn.wiring.studies import StudyPlan
from dynconn.wiring.targets import COHORT


def subject_networks(study: StudyPlan, analysis: str) -> list[str]:
    """With one subject, blocks of trials stand in for subjects."""
    units = "subjects" if len(study.subjects) > 1 else "blocks"
    return study.each_subject(f"results/{{study}}/{analysis}/{units}/{{subject}}.nc")


def group_networks(study: StudyPlan, analysis: str) -> dict[str, Any]:
    """The inputs of a rule that reads the whole group's networks."""
    return {
        "networks": subject_networks(study, analysis),
        "aligned": f"results/{study.name}/{analysis}/aligned",
        "cohort": COHORT.format(study=study.name),
    }


def head_of(study: StudyPlan, analysis: str, subject: str | None = None) -> dict[str, list[str]]:
    """The head model and atlas of one subject, or of all."""
    labels = (
        study.subjects[name][0].subject for name in ([subject] if subject else study.subjects)
    )
    return head_inputs(study.analysis(analysis), labels)


def connectivity_settings(study: StudyPlan, analysis: str) -> Connectivity:
    return Connectivity.model_construct(
        networks=study.analysis(analysis).only(NETWORKS[analysis]),
        space=study.analysis(analysis).only(SpaceSettings),
        reference=study.settings.preprocess.reference,
        min_trials=study.settings.epochs.min_trials,
    )
