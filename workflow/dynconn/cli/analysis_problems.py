"""What the analyses would refuse later, as far as all headers and events together show it."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from dynconn.errors import InputError
from dynconn.wiring.preflight import require_comparison
from dynconn.wiring.studies import StudyPlan

if TYPE_CHECKING:
    from dynconn.preprocess.eeg.survey import Header


def analysis_problems(study: StudyPlan, headers: "list[Header]") -> list[str]:
    """`headers` are those of all the study's recordings."""
    problems = []
    for name, analysis in study.settings.analyses.items():
        cut = [header.recording.path for header in headers if header.epoch_span]
        try:
            if analysis.reads == "cleaned" and cut:
                raise InputError(
                    f"`{name}` needs continuous EEG, but {cut[0]} holds epochs or averages. Give "
                    "the continuous recording, or use `contrast` or `states`."
                )
            if check := _CHECKS.get(name):
                check(study, headers)
        except InputError as error:
            problems.append(f"Study '{study.name}': {error}")
    return problems


def _event_names(headers: "list[Header]") -> list[str]:
    return sorted({event.name for header in headers for event in header.events})


def _contrast(study: StudyPlan, headers: "list[Header]") -> None:
    whole = {header.recording.condition for header in headers if header.recording.condition}
    others = _event_names([header for header in headers if not header.recording.condition])
    if not study.settings.epochs.conditions:
        require_comparison(study, sorted({*whole, *others}))


def _erp(study: StudyPlan, headers: "list[Header]") -> None:
    import numpy as np

    from dynconn.analyses.erp.neighbourhood import choose_electrodes

    first, *others = (header.channels for header in headers)
    shared = first.wanted or [
        name for name in first.names.values() if all(name in own.names.values() for own in others)
    ]
    # An electrode that is still to be interpolated has no position yet.
    unknown = np.full(3, 0.0 if first.positions else np.nan)
    positions = np.array([first.positions.get(name, unknown) for name in shared])
    if len(shared) > 1 and study.settings.epochs.incomplete == "stop":
        choose_electrodes(shared, positions, study.analysis("erp"))


def _transitions(study: StudyPlan, headers: "list[Header]") -> None:
    from dynconn.steps.transitions.score import require_events

    require_events(_event_names(headers), study.analysis("transitions"))


_CHECKS: dict[str, Callable[[StudyPlan, "list[Header]"], None]] = {
    "contrast": _contrast,
    "erp": _erp,
    "transitions": _transitions,
}
