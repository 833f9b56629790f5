"""Decides which events are trials of which condition."""

from collections.abc import Callable, Iterable
from functools import cache, partial

from dynconn.errors import InputError, listing
from dynconn.io.eeg.marks import Event
from dynconn.preprocess.epochs.event_names import closeness
from dynconn.settings.epochs import CuttingSettings, Rule
from dynconn.settings.sequence import EventSequence

# Onsets are stored in single precision.
_SLACK = 1e-4


def trial_events(events: list[Event], settings: CuttingSettings) -> list[Event]:
    """The events that are trials, at their true times and under their conditions' names."""
    events = sorted(
        {event._replace(onset=event.onset + _delay(event.name, settings)) for event in events}
    )
    if settings.conditions is None:
        return events
    context = _Context(events, _sequences(settings))
    trials = []
    for at, event in enumerate(events):
        label = _condition(event.name, settings, partial(context.fits, at=at))
        trials += [event._replace(name=label)] if label else []
    return trials


def stored_conditions(names: list[str], settings: CuttingSettings) -> list[str | None]:
    """The conditions of trials that come ready cut, or of whole recordings."""
    if settings.conditions is None:
        return list(names)

    def refuse(rule: EventSequence) -> bool:
        raise InputError(
            f"its trials come ready cut, so the sequence '{rule}' of `epochs.conditions` cannot "
            "be seen. Give the continuous recording."
        )

    labels = {name: _condition(name, settings, refuse) for name in set(names)}
    return [labels[name] for name in names]


def stored_delay(settings: CuttingSettings) -> float:
    if isinstance(settings.delay, dict):
        raise InputError("its trials come ready cut, so `epochs.delay` must be one number for all.")
    return settings.delay


def _delay(event: str, settings: CuttingSettings) -> float:
    if not isinstance(settings.delay, dict):
        return settings.delay
    matches = [(closeness(name, event), seconds) for name, seconds in settings.delay.items()]
    return max((match for match in matches if match[0]), default=(0, 0.0))[1]


def _sequences(settings: CuttingSettings) -> list[EventSequence]:
    rules = (rule for own in (settings.conditions or {}).values() for rule in own)
    return [rule for rule in rules if isinstance(rule, EventSequence)]


def _condition(
    event: str, settings: CuttingSettings, fits: Callable[[EventSequence], bool]
) -> str | None:
    """The condition that describes the event most closely; a sequence is closer than a name."""

    def rank(rule: Rule) -> tuple[bool, int]:
        if isinstance(rule, str):
            return False, closeness(rule, event)
        close = max(closeness(name, event) for name in rule.event)
        return (True, close) if close and fits(rule) else (False, 0)

    ranks = {label: max(map(rank, rules)) for label, rules in (settings.conditions or {}).items()}
    best = [label for label, own in ranks.items() if own[1] and own == max(ranks.values())]
    if len(best) > 1:
        raise InputError(
            f"the event '{event}' falls in the conditions {listing(best)}, and a trial can have "
            "only one. Change `epochs.conditions`, or give each comparison its own study."
        )
    return best[0] if best else None


class _Context:
    """Looks at the events around one."""

    def __init__(self, events: list[Event], sequences: list[EventSequence]) -> None:
        self._events, self._sequences = events, sequences

    def fits(self, rule: EventSequence, at: int) -> bool:
        sides = ((-1, "after", rule.not_after), (1, "before", rule.not_before))
        for step, role, barred in sides:
            if barred and self._finds(barred, (), at, step, rule.within):
                return False
            peers = [own for own in self._sequences if rule.direct and getattr(own, role)]
            stops = [name for own in peers for name in (*own.event, *getattr(own, role))]
            needed = getattr(rule, role)
            if needed and not self._finds(needed, stops, at, step, rule.within):
                return False
        return True

    def _finds(
        self,
        names: list[str],
        stops: Iterable[str],
        at: int,
        step: int,
        within: tuple[float, float],
    ) -> bool:
        """Whether one of `names` lies that far in this direction, with none of `stops` nearer."""
        wanted, blocking = tuple(names), tuple(stops)
        for index in range(at + step, len(self._events) if step > 0 else -1, step):
            other = self._events[index]
            distance = abs(other.onset - self._events[at].onset)
            if distance > within[1] + _SLACK:
                break
            if _is_any(wanted, other.name) and distance >= within[0] - _SLACK:
                return True
            if _is_any(blocking, other.name) and distance > _SLACK:
                break
        return False


@cache
def _is_any(names: tuple[str, ...], event: str) -> bool:
    return any(closeness(name, event) for name in names)
