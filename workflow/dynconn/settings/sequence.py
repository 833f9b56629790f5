"""An event that counts for a condition only in a certain sequence."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from dynconn.settings.base import Interval, Settings, Several


def _from_zero(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (0, value)


class EventSequence(Settings):
    """An event that is a trial only with, or without, another one before or after it."""

    event: Several[str]
    """The event or events to which the trial is locked."""
    after: Several[str] | None = None
    """One of these must come before it."""
    before: Several[str] | None = None
    """One of these must follow it."""
    not_after: Several[str] | None = None
    """None of these may come before it."""
    not_before: Several[str] | None = None
    """None of these may follow it, as for a stimulus that got no response."""
    within: Annotated[Interval, BeforeValidator(_from_zero)] = (0.0, 1.0)
    """The most seconds between the two, or the least and the most."""
    direct: bool = True
    """For `after` and `before`, no other event that the sequences name in either role may lie
    between the two. So a response that corrects another does not count."""

    @model_validator(mode="after")
    def _is_a_sequence(self) -> Self:
        if not self._relations:
            raise ValueError("give `after`, `before`, `not_after` or `not_before` beside `event`.")
        if self.within[0] < 0 or self.within[1] > 60:
            raise ValueError("give `within` in seconds, from 0 to 60.")
        return self

    @property
    def _relations(self) -> dict[str, list[str]]:
        keys = ("after", "before", "not_after", "not_before")
        return {key: names for key in keys if (names := getattr(self, key))}

    @property
    def names(self) -> list[str]:
        return [*self.event, *(name for names in self._relations.values() for name in names)]

    def __str__(self) -> str:
        span = f"{self.within[0]:g} to " * bool(self.within[0]) + f"{self.within[1]:g} s"
        relations = (
            f"{key.replace('_', ' ')} {' or '.join(names)}"
            for key, names in self._relations.items()
        )
        return f"{' or '.join(self.event)} {' and '.join(relations)} within {span}"

    def __hash__(self) -> int:
        return hash(str(self))
