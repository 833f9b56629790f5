"""Settings of epoching and of who takes part in group results."""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from dynconn.settings.base import Count, Interval, Positive, Settings, Several

EVENT_WINDOW = (-1.0, 1.0)
FIXED_WINDOW = (0.0, 2.0)


class CuttingSettings(Settings):
    window: Interval | None = None
    """Seconds around each event. Default: −1 to 1, or all of a file that holds epochs. A recording
    with a `condition` is cut into consecutive pieces of this length, 2 s by default."""
    conditions: dict[str, Several[str]] | None = None
    """Each condition with the names of its events. Default: each event name is a condition."""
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
        return [event for names in (self.conditions or {}).values() for event in names]

    @field_validator("conditions")
    @classmethod
    def _one_condition_per_event(
        cls, conditions: dict[str, list[str]] | None
    ) -> dict[str, list[str]] | None:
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
