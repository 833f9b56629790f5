"""Applies a user's overrides of channels and of time."""

from collections.abc import Sequence

from dynconn.errors import suggestion
from dynconn.io.channels import standard_name
from dynconn.io.eeg.events import Event
from dynconn.io.stored.quality import QualityLog
from dynconn.settings.overrides import OVERRULED, Override, applying

_ROUNDING = 0.005  # The quality log and the pages give times to two decimals.
_NO_SIGNAL = ("BAD missing samples", "BAD flat signal")


def overruled_channels(
    bad: dict[str, str], names: dict[str, str], overrides: Sequence[Override], log: QualityLog
) -> dict[str, str]:
    """The bad channels as the user wants them. `names` has the channels by the file's labels."""
    spellings = {own.casefold(): new for old, new in names.items() for own in (old, new)}
    bad = dict(bad)
    for row in applying(overrides, "channel", log.recording):
        written = row.name.casefold()
        name = spellings.get(written) or spellings.get((standard_name(written) or "").casefold())
        if name is None:
            hint = suggestion(row.name, names.values())
            raise row.refusal(f"it is none of the recording's scalp channels. {hint}")
        if row.action == "drop":
            bad[name] = OVERRULED
        elif bad.get(name) == "flat":
            raise row.refusal(
                "it is flat. If it was the recording's reference, name it in "
                "`preprocess.online_reference`; otherwise remove the line."
            )
        else:
            fault = bad.pop(name, None)
            log.add("channel", name, "kept", OVERRULED + (f" ({fault})" if fault else ""))
    return bad


def overruled_time(
    events: list[Event], duration: float | None, overrides: Sequence[Override], log: QualityLog
) -> list[Event]:
    """The events, with bad stretches added or cut. `duration` is None for a file of epochs."""
    rows = applying(overrides, "time", log.recording)
    for row in sorted(rows, key=lambda row: row.action == "drop"):
        start, stop = row.span()
        if duration is None:
            raise row.refusal("the recording is already cut into trials. Name a trial instead.")
        if start >= duration:
            raise row.refusal(f"the recording ends at {duration:.2f} s.")
        stop = min(stop, duration)
        if row.action == "drop":
            events = [*events, Event(start, stop - start, f"BAD {OVERRULED}")]
        else:
            span = (start - _ROUNDING, stop + _ROUNDING)
            events = [piece for event in events for piece in _outside(event, *span, row)]
            log.add("segment", f"{start:.2f}–{stop:.2f} s", "kept", OVERRULED)
    return events


def _outside(event: Event, start: float, stop: float, row: Override) -> list[Event]:
    """What remains of a bad stretch. Gaps stay, since the signal does not run on through them."""
    end = event.onset + event.duration
    if not event.is_bad or event.is_break or end < start or event.onset > stop:
        return [event]
    if event.name in _NO_SIGNAL:
        raise row.refusal(
            f"a channel has no signal from {event.onset:.2f} to {end:.2f} s. Keep a shorter "
            "stretch, or drop that channel."
        )
    pieces = [(event.onset, start), (stop, end)]
    return [Event(first, last - first, event.name) for first, last in pieces if last > first + 1e-9]
