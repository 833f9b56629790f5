"""Settings of epoching and of who takes part in group results."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from dynconn.settings.base import Count, Interval, Positive, Settings, Several
from dynconn.settings.sequence import EventSequence

EVENT_WINDOW = (-1.0, 1.0)
FIXED_WINDOW = (0.0, 2.0)

# The brackets keep the tags out of messages.
_BY_SHAPE = Discriminator(
    lambda value: "[pairs]" if isinstance(value, dict | Settings) else "[one]"
)
Rule = Annotated[Annotated[str, Tag("[one]")] | Annotated[EventSequence, Tag("[pairs]")], _BY_SHAPE]
_Seconds = Annotated[float, Field(gt=-1, lt=1)]
Delay = Annotated[
    Annotated[_Seconds, Tag("[one]")] | Annotated[dict[str, _Seconds], Tag("[pairs]")], _BY_SHAPE
]


class CuttingSettings(Settings):
    window: Interval | None = None
    """Seconds around each event. Default: −1 to 1, or all of a file that holds epochs. A recording
    with a `condition` is cut into consecutive pieces of this length, 2 s by default."""
    conditions: dict[str, Several[Rule]] | None = None
    """Each condition with its events: names, or sequences such as
    `{event: right, after: left_arrow, within: 1}`. Default: each event name is a condition."""
    delay: Delay = 0.0
    """Seconds by which events happened after their triggers, such as a screen's delay. One number
    for all, or a number for each event name that has one."""
    fill_events: bool = False
    """Cut the whole duration of each event into consecutive epochs, 2 s by default. For events that
    are lasting states, such as eyes closed."""
    baseline: Interval | Literal["auto", "none"] = "auto"
    """Seconds whose mean is subtracted from each trial. `auto` takes all time before the event,
    and leaves files of averages as they are."""
    reject: Positive | Literal["auto", "none"] = "auto"
    """Drop trials whose peak-to-peak amplitude passes this many µV in any channel. `auto` drops
    those that stand far out from the subject's other trials."""

    @property
    def named_events(self) -> list[str]:
        rules = [rule for own in (self.conditions or {}).values() for rule in own]
        names = [[rule] if isinstance(rule, str) else rule.names for rule in rules]
        names.append(list(self.delay) if isinstance(self.delay, dict) else [])
        return list(dict.fromkeys(name for own in names for name in own))

    @field_validator("conditions")
    @classmethod
    def _one_condition_per_event(
        cls, conditions: dict[str, list[Rule]] | None
    ) -> dict[str, list[Rule]] | None:
        events = [event for names in (conditions or {}).values() for event in names]
        for event in events:
            if events.count(event) > 1:
                raise ValueError(f"the event '{event}' is in two conditions. Keep it in one.")
        return conditions or None


class CohortSettings(Settings):
    min_trials: Count = 5
    """Fewest trials that a subject needs in each condition. Files of averages are exempt."""
    incomplete: Literal["stop", "exclude", "keep"] = "stop"
    """What happens when a subject lacks a condition, a session or enough trials: stop and name
    the subject, exclude them, or keep them in the conditions that they do have."""


class EpochsSettings(CohortSettings, CuttingSettings):
    """How trials are cut and chosen."""

    @model_validator(mode="after")
    def _baseline_inside_window(self) -> Self:
        window, baseline = self.window, self.baseline
        if (
            window
            and isinstance(baseline, tuple)
            and (baseline[1] < window[0] or baseline[0] > window[1])
        ):
            raise ValueError("`baseline` lies outside `window`. Give both in seconds.")
        return self
