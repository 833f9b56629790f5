"""Numbers and lists as they stand in a sentence."""

import re
from collections.abc import Iterable
from typing import Any

_FEWEST_FOR_SHARP_CSD = 24
REFERENCES = {
    "csd": (
        "the current source density (Perrin et al. 1989; spherical splines of order 4, 50 Legendre "
        "terms, λ = 10⁻⁵)"
    ),
    "average": "average-referenced signals",
    "none": "the signals as recorded",
    "cortex": "minimum-norm estimates of their activity",
    "named": "the signals as re-referenced in preprocessing",
}
"""Completes "computed on …"."""
NOT_TIME_LOCKED = (
    "Recordings were cut into consecutive pieces, which are locked to no event. Times here count "
    "from the arbitrary start of a piece, so neither a peak or change nor its absence says "
    "anything about the brain. For ongoing activity, use the transitions or contrast analysis."
)


def number(value: float, digits: int = 3) -> str:
    """Rounded to significant digits, with a true minus sign and no exponent for large values."""
    text = f"{value:,.0f}" if abs(value) >= 10**digits else f"{value + 0.0:.{digits}g}"
    return text.replace("-", "−")


def p_value(value: float) -> str:
    return "< 0.001" if value < 0.001 else f"{value:.3f}" if value < 0.1 else f"{value:.2f}"


def corrected_p(value: float, relation: str = "=") -> str:
    text = p_value(value)
    return f"corrected p {text}" if text.startswith("<") else f"corrected p {relation} {text}"


def milliseconds(seconds: float) -> str:
    return number(round(seconds * 1000))


def place(row: Any) -> str:
    """A row's x, y and z in whole millimetres."""
    return f"({', '.join(number(round(value)) for value in (row.x, row.y, row.z))})"


def count(amount: int, noun: str, plural: str | None = None) -> str:
    return f"{amount:,} {noun if amount == 1 else plural or noun + 's'}"


def series(items: Iterable[object], last: str = "and") -> str:
    """`a`, `a and b`, `a, b and c`."""
    *most, final = [str(item) for item in items] or [""]
    return f"{', '.join(most)} {last} {final}" if most else final


def places(items: Iterable[str]) -> str:
    """A series that names a pair once: `between a and b in c and in d`."""
    parts, before = [], None
    for item in items:
        what, _, where = item.partition("” in ")
        parts.append(f"in {where}" if where and what == before and item[:3] != "in " else item)
        before = what if where else None
    return series(parts)


def sentences(text: str) -> list[str]:
    return re.split(r"(?<=\.)(?<!al\.) (?=[A-Z\d])", text)


def shortened(text: str, width: int) -> str:
    """Keeps both ends, since file names tend to differ at the last."""
    return text if len(text) <= width else f"{text[: width // 2]}…{text[1 - width // 2 :]}"


def span(values: Iterable[int]) -> str:
    """`5`, or `5 to 42`."""
    ordered = sorted(values)
    return series(dict.fromkeys(f"{end:,}" for end in (ordered[0], ordered[-1])), "to")


def sparse_csd(reference: str, n_channels: int) -> list[str]:
    """The caveat, if any, on a current source density from few electrodes."""
    if reference != "csd" or n_channels >= _FEWEST_FOR_SHARP_CSD:
        return []
    return [
        f"With {n_channels} channels, the current source density mixes each with its neighbours, "
        "so one coupling can show on many edges. Go by the largest changes, and compare with "
        "`preprocess.reference: average`."
    ]
