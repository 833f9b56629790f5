"""Which times of an epoch get a network."""

import numpy as np

_MOST_STEPS, _MOST_PARTS = 128, 16
_ROUND_STEPS = np.outer([1e-3, 1e-2, 1e-1, 1, 10], [1, 2, 5]).ravel()


def end_margin(duration: float, widest: float) -> float:
    """Seconds left out at each end, where wavelets of SD `widest` reach past the epoch.

    That distorts all subjects alike and would pass for a change of state.
    """
    return float(np.clip(duration / 8, 1.5 * widest, 3 * widest))


def trusted_span(start: float, duration: float, widest: float) -> tuple[float, float]:
    margin = end_margin(duration, widest)
    return start + margin, start + duration - margin


def time_grid(start: float, stop: float, step: float | None, most: int = _MOST_STEPS) -> np.ndarray:
    """Multiples of a step, so that subjects share their times whatever their sampling rates."""
    step = step or float(_ROUND_STEPS[np.argmax((stop - start) / most <= _ROUND_STEPS)])
    multiples = np.arange(np.ceil(start / step - 1e-6), np.floor(stop / step + 1e-6) + 1)
    return np.round(multiples * step, 9) + 0.0


def part_times(start: float, duration: float, widest: float) -> np.ndarray:
    """Part × observation: round stretches of an epoch, each sampled at least once per wavelet SD.

    Their margins are wider than the networks', since power shows even a slight leak from the ends.
    """
    margin = max(end_margin(duration, widest), min(2.3 * widest, duration / 4))
    edges = time_grid(start + margin, start + duration - margin, None, _MOST_PARTS)
    width = edges[1] - edges[0]
    count = int(np.clip(np.ceil(width / widest), 1, 8))
    return edges[:-1, None] + width * (np.arange(count) + 0.5) / count
