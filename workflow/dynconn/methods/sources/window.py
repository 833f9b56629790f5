"""The time window of a response, from its global field power (Lehmann and Skrandies 1980)."""

import numpy as np

PROMINENT, EDGE, CLEAR = 0.6, 0.5, 1.5


def response_window(times: np.ndarray, average: np.ndarray) -> tuple[float, float] | None:
    """The first large deflection of a channel × time average after the event; None if none is.

    It is the first to reach 60% of the largest, as later ones have more sources, and lasts while
    the field power stays above half its peak. The largest must be 1.5 times the usual level.
    """
    power, after = average.std(axis=0), times >= 0
    if after.sum() < 2:
        return None
    usual = np.median(power[~after] if (~after).sum() > 2 else power)
    times, power = times[after], power[after]
    least = max(PROMINENT * power.max(), CLEAR * usual)
    # Only what rises after the event responds to it.
    rising = np.flatnonzero((power[1:] >= least) & (np.diff(power) > 0))
    if not len(rising):
        return None
    peak = last = int(rising[0]) + 1
    while last + 1 < len(power) and power[last + 1] >= EDGE * power[peak]:
        last += 1
        if power[last] > power[last - 1] and power[last - 1] < 0.8 * power[peak]:
            last -= 1  # The next deflection begins.
            break
        peak = last if power[last] > power[peak] else peak
    first = peak
    while first and power[first - 1] >= EDGE * power[peak]:
        first -= 1
    return float(times[first - (first == last)]), float(times[last])
