"""Checks the configured names of seizures against the events of the whole study."""

from difflib import get_close_matches

from dynconn.errors import InputError, suggestion
from dynconn.io.stored.quality import QualityLog

_TYPO_LIKENESS = 0.8


def check_labels(labels: list[str], names: set[str], log: QualityLog) -> None:
    """Logs each label that no event has. A study may have no seizure, so only typos are refused."""
    wanted, present = ({name.casefold(): name for name in own} for own in (labels, sorted(names)))
    others = {key: name for key, name in present.items() if key not in wanted}
    for key, label in wanted.items():
        if key in present:
            continue
        problem = f"`seizure.labels` names '{label}', which no recording has."
        if nearest := get_close_matches(key, others, 1, _TYPO_LIKENESS):
            problem += f" Did you mean '{others[nearest[0]]}'?"
            if wanted.keys().isdisjoint(present):
                raise InputError(f"{problem} If the study has no seizure, leave `labels` out.")
        elif others:
            problem += f" {suggestion(label, others.values())}"
        log.add("event", label, "matched nothing", problem)
