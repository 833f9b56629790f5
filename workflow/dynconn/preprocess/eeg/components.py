"""Independent components under names that are bound to their maps, and the user's say on them."""

import base64
import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dynconn.io.stored.quality import QualityLog
from dynconn.settings.overrides import OVERRULED, Override

_BITS, _MOST_DIFFERING = 80, 4
_NAME = re.compile(r"(?:ic|component)? *(\d+)(?:-([a-z2-7]{16}))?", re.IGNORECASE)


@dataclass(frozen=True)
class Component:
    name: str
    label: str
    evidence: str
    """For the label, such as `p = 0.97`."""
    removed: bool
    pattern: dict[str, float]
    """Its map, by channel."""
    signal: np.ndarray
    """Window × time: its course in the data that it was learnt from."""
    sfreq: float
    overruled: bool = False


def component_name(number: int, pattern: dict[str, float]) -> str:
    """Such as `IC3-mfrggzdfmztwq2lk`. The code holds the signs of fixed projections of the map.

    Alike maps get alike codes, so rounding on another machine does not void an override.
    """
    values = np.array(list(pattern.values()))
    draws = [list(hashlib.shake_128(name.encode()).digest(_BITS)) for name in pattern]
    signs = (values - values.mean()) @ (np.array(draws) - 127.5) > 0
    code = base64.b32encode(np.packbits(signs ^ signs[0]).tobytes()).decode().lower()
    return f"IC{number}-{code}"


def overruled_components(
    components: list[Component], overrides: Sequence[Override]
) -> list[Component]:
    chosen = list(components)
    for index, component in enumerate(components):
        for row in overrides:
            if all(_agreement(row.name, component.name)):
                chosen[index] = replace(component, removed=row.action == "drop", overruled=True)
    return chosen


def require_component(row: Override, names: list[str]) -> None:
    """Refuses an override unless one of these components has its number and its map."""
    agreements = {name: _agreement(row.name, name) for name in names}
    if any(map(all, agreements.values())):
        return
    if not names:
        raise row.refusal("there are no components. Set `preprocess.ica`, or remove the line.")
    look = "Look at the subject's page of a run without this line, and copy the line from there."
    written = _NAME.fullmatch(row.name)
    if not (written and written[2]):
        now = [name for name, (number, _) in agreements.items() if number] or names
        raise row.refusal(
            "a number alone could come to mean another component. Give its whole name, such as "
            f"{now[0]}, as the subject's page shows it."
        )
    if moved := [name for name, (_, alike) in agreements.items() if alike]:
        look = f"The component with that map is now {moved[0]}: write that if you still mean it."
    raise row.refusal(f"the decomposition has changed, and that name fits no component. {look}")


def log_components(components: list[Component], log: QualityLog) -> None:
    for own in components:
        if own.removed or own.overruled:
            reason = f"{OVERRULED} ({own.label})" if own.overruled else None
            action = "removed" if own.removed else "kept"
            log.add("component", own.name, action, reason or f"{own.label} ({own.evidence})")


def _agreement(written: str, name: str) -> tuple[bool, bool]:
    """Whether two names have the same number, and whether they have the same map."""
    first, second = _NAME.fullmatch(written), _NAME.fullmatch(name)
    if not (first and second):
        return False, False
    same_number = int(first[1]) == int(second[1])
    if not first[2]:
        return same_number, False
    ours, theirs = (int.from_bytes(base64.b32decode(own[2].upper())) for own in (first, second))
    differing = (ours ^ theirs).bit_count()
    return same_number, min(differing, _BITS - differing) <= _MOST_DIFFERING  # Maps have no sign.
