"""Checks that a subject's runs bring one head, since they are fitted with one set of maps."""

from typing import Any

from dynconn.errors import InputError
from dynconn.settings.recording import Recording

# As a share of the largest entry. It allows for a copy that was saved in single precision.
_TOLERANCE = 1e-5


def require_same(name: str, arrays: list[Any], recordings: list[Recording]) -> None:
    """`arrays` has each run's array of this name, dense or sparse, or None where it has none."""
    for array, recording in zip(arrays, recordings, strict=True):
        if not _same(arrays[0], array):
            one, other = (
                f"{row.name} ({row.arrays or 'no `arrays`'})" for row in (recordings[0], recording)
            )
            raise InputError(
                f"the runs {one} and {other} differ in their `{name}`, so they cannot be fitted as "
                "one. Give every run the same mesh and lead field, with the sites in one order, or "
                "put the runs in separate studies."
            )


def _same(first: Any, second: Any) -> bool:
    if first is None or second is None:
        return first is second
    return first.shape == second.shape and bool(
        abs(first - second).max() <= _TOLERANCE * abs(first).max()
    )
