"""Decodes the levels of a trigger port into one event per code that was sent."""

from typing import NamedTuple

import numpy as np

_LOW, _HIGH = 0x00FF, 0xFF00
_SETTLING_SAMPLES, _SETTLING_SECONDS = 2, 0.001
_RESTING_SHARE = 0.6
_LONGEST_PULSE = 1.0
_FEWEST_SWITCHES = 6


class Run(NamedTuple):
    start: int
    length: int
    level: int


def decode(
    starts: np.ndarray, levels: np.ndarray, n_times: int, sfreq: float
) -> list[tuple[int, int]]:
    """The sample and code of each event, from the samples at which 16-bit levels begin.

    A level at the first sample is an event only if it ends like the other pulses.
    """
    lengths = np.diff(starts, append=n_times)
    levels = _above_rest(levels, lengths, sfreq)
    runs = _joined([Run(*map(int, own)) for own in zip(starts, lengths, levels, strict=True)])
    settled = _settled(runs, max(_SETTLING_SAMPLES, round(_SETTLING_SECONDS * sfreq)))
    pulses = [run.length for run in settled[1:] if run.level]
    is_pulse = bool(pulses) and not settled[1].level and settled[0].length <= max(pulses)
    return [(sample, code) for sample, code in _codes(settled) if sample or is_pulse]


def _above_rest(levels: np.ndarray, lengths: np.ndarray, sfreq: float) -> np.ndarray:
    """Unconnected inputs stay high, and a button may pull its input down.

    Only a level that the port rests at is taken away: 1001 and 1002 also share high bits.
    """
    values, which = np.unique(levels, return_inverse=True)
    times = np.bincount(which, lengths)
    rest, others = int(values[times.argmax()]), lengths[which != times.argmax()]
    is_rest = times.max() > _RESTING_SHARE * times.sum() and (
        not len(others) or np.median(others) < _LONGEST_PULSE * sfreq
    )
    low, high = levels & _LOW, levels & _HIGH
    always = int(np.bitwise_and.reduce(levels))
    idle = always & _LOW
    # Zero is a recorder's padding, or else the true rest between codes that are held.
    is_raised = is_rest and np.count_nonzero(levels == 0) < len(levels) / 4
    if is_raised and rest & _LOW in (idle, _LOW):
        high = np.where(levels == 0, 0, high ^ (rest & _HIGH))
    elif always in values or always & _HIGH == _HIGH:
        high = high & ~always
    alternates = 2 * np.count_nonzero(low == idle) >= len(low) - 1 and len(np.unique(low)) > 2
    if alternates or (is_rest and idle == rest & _LOW):
        low = low & ~idle
    elif is_raised and rest & _LOW == _LOW:
        low = np.where(low == _LOW, 0, low)
    return high | low


def _joined(runs: list[Run]) -> list[Run]:
    joined = runs[:1]
    for run in runs[1:]:
        if run.level == joined[-1].level:
            joined[-1] = joined[-1]._replace(length=joined[-1].length + run.length)
        else:
            joined.append(run)
    return joined


def _settled(runs: list[Run], longest: int) -> list[Run]:
    """A port's lines switch a moment apart, so a code starts and ends with other levels."""
    result, at = runs[:1], 1
    while at < len(runs):
        stop, span = at, 0
        while stop < len(runs) - 1 and runs[stop].level and span + runs[stop].length <= longest:
            span, stop = span + runs[stop].length, stop + 1
        before, brief, after = result[-1], runs[at:stop], runs[stop]
        is_press = before.level == after.level and _adds_bits(brief, before)
        if after.level and not is_press and all(run.length < after.length for run in brief):
            taken, at = Run(runs[at].start, span + after.length, after.level), stop + 1
        elif brief and before.length > span and not _adds_bits(brief, before):
            taken, at = Run(runs[at].start, span, before.level), stop
        elif len(brief) > 1 and not after.level and brief[0].length < brief[-1].length:
            taken, at = Run(runs[at].start, span, brief[-1].level), stop
        else:
            taken, at = runs[at], at + 1
        result[-1:] = _joined([before, taken])
    return result


def _adds_bits(runs: list[Run], held: Run) -> bool:
    return any(run.level & ~held.level for run in runs)


def _codes(runs: list[Run]) -> list[tuple[int, int]]:
    """Where codes overlap, each counts once, when it begins."""
    levels = [run.level for run in runs]
    steps = list(zip([0, *levels[:-1]], levels, [*levels[1:], 0], strict=True))
    alone = {level for before, level, _ in steps if not before}
    # A port that holds each code until the next has no overlaps within a byte.
    is_pulsed = 5 * levels.count(0) >= len(levels)
    events, held, buttons = [], list[int](), _HIGH | _button_bits(levels)
    for run, (before, level, after) in zip(runs, steps, strict=True):
        staying = [code for code in held if level & code == code]
        new = level & ~sum(staying)
        if len(held) == 1 and staying and not _are_apart(before, new, buttons):
            is_known = level not in alone and (new in alone or new.bit_count() == 1)
            if not (is_pulsed and (after in (before, new) or is_known)):
                staying, new = [], level
        parts = [new & ~buttons, new & buttons]
        began = parts if all(parts) and after in parts else [new] * bool(new)
        events += [(run.start, code) for code in began]
        held = staying + began
    return events


def _are_apart(held: int, new: int, buttons: int) -> bool:
    """Whether one is on the buttons' lines alone, and the other on none of them."""
    return not (held & buttons or new & ~buttons) or not (held & ~buttons or new & buttons)


def _button_bits(levels: list[int]) -> int:
    """The highest lines of the low byte, as far as they switch on their own under several codes."""
    before, after = np.array(levels[:-1], int) & _LOW, np.array(levels[1:], int) & _LOW
    bits = 0
    for bit in (1 << place for place in range(7, 0, -1)):
        switches = (before ^ after) & bit > 0
        alone = switches & ((before ^ after) == bit)
        codes = np.unique(before[alone] & (bit - 1))
        if (
            alone.sum() >= _FEWEST_SWITCHES
            and alone.sum() > 0.9 * switches.sum()
            and np.count_nonzero(codes) > 1
        ):
            bits |= bit
        elif switches.any():
            break
    return bits
