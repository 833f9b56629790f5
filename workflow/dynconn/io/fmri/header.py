"""Tells a header of atlas numbers from a first volume, and gives columns even names."""

import re

import numpy as np

from dynconn.errors import InputError

# So many values rise by chance once in 120 first volumes, and once in 40,320.
_SUSPICIOUS_RISE, _CERTAIN_RISE = 5, 8
_FAR = 6


def column_name(cell: str) -> str:
    """`#2001` and `2001.0` name the region `2001`."""
    name = cell.strip().removeprefix("#").strip()
    return re.sub(r"^(\d+)\.0+$", r"\1", name) or cell.strip()


def starts_with_labels(numbers: np.ndarray, as_integers: bool) -> bool:
    """Whether the first row numbers the columns. `as_integers`: it has no decimal marks."""
    first, rest = numbers[0], numbers[1:]
    if not np.isfinite(first).all() or (first % 1).any() or (first < 0).any():
        return False
    rest = np.ma.masked_invalid(rest)
    if len(set(first)) < len(first) or len(rest) < 2:
        return False
    spread = rest.std(axis=0).filled(0)
    if not (varying := spread > 0).any():
        return False
    fractional = (rest % 1 > 0).filled(False).any(axis=0)
    if fractional[varying].mean() > 0.5 and (as_integers or len(first) > 2):
        return True
    means = rest.mean(axis=0).filled(0)
    far = (np.abs(first - means) > _FAR * spread)[varying].mean() > 0.5
    # Where the columns' levels rise too, so does any volume.
    rises = (np.diff(first) > 0).all() and not (np.diff(means) > spread[1:]).all()
    counts = len(first) > 2 and first[0] <= 1 and (np.diff(first) == 1).all()
    if rises and (far or counts or len(first) >= _CERTAIN_RISE):
        return True
    if far or (rises and len(first) >= _SUSPICIOUS_RISE):
        raise InputError(
            "its first row may be atlas numbers or a volume. Start the table with a header of "
            "names that hold a letter, such as R1 and R2."
        )
    return False
