"""The iteration that both Douglas–Rachford solvers share."""

from collections.abc import Callable

import numpy as np

MOST_ITERATIONS = 20_000
_STRAIGHT, _CHECK_EVERY = 1e-3, 20


def fixed_point(
    step: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]], point: np.ndarray, accuracy: float
) -> tuple[np.ndarray, bool]:
    """Follow `step`, which gives a move and an estimate, until the move's RMS is under `accuracy`.

    Returns the last estimate, and whether it got there. On a nearly degenerate linear program the
    iterates creep along a line or circle the solution for thousands of steps. So the stride doubles
    while the move stays the same, and they jump to their mean where that moves far less.
    """
    last, heading, stride = np.zeros_like(point), np.zeros_like(point), 1.0
    total, count = np.zeros_like(point), 0
    for iteration in range(1, MOST_ITERATIONS):
        move, estimate = step(point)
        size, turn = move @ move, move - last
        if size <= len(move) * accuracy**2:
            return estimate, True
        point, last = point + move, move
        if turn @ turn < _STRAIGHT**2 * size:
            stride = 2 * stride if np.square(move - heading).sum() < _STRAIGHT * size else 1.0
            point, heading = point + stride * move, move
        total, count = total + point, count + 1
        if count % _CHECK_EVERY == 0:
            closer = np.square(step(total / count)[0]).sum() < size / 4
            point = total / count if closer else point
            if closer or count > iteration / 2:
                total, count = np.zeros_like(point), 0
    return estimate, False
