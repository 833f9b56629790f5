"""A claim, the measurement that tests it, and how to plot that."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from dynconn.report.words import number

Work = Literal[
    "Mahyari 2017", "Maheshwari 2022", "Montoya Martínez 2014", "Karahan 2015", "dynconn"
]
"""`dynconn` is for comparisons of a primary method with the published and the usual one."""


@dataclass(frozen=True)
class Plot:
    """One row of `data` per repeat. Columns are named as the axes should read, with units."""

    data: pd.DataFrame
    x: str
    y: str
    hue: str | None = None
    """A numeric `x` gives lines with the range of the repeats; a text `x`, a row of dots each."""
    marks: tuple[float, ...] = ()
    """Published or planted values of `y`, drawn as dashed lines."""
    log_x: bool = False
    log_y: bool = False

    def record(self) -> dict[str, Any]:
        columns = [name for name in (self.x, self.y, self.hue) if name]
        return vars(self) | {"data": self.data[columns].to_dict("list")}


@dataclass(frozen=True)
class Claim:
    work: Work
    claim: str
    """One sentence, in our words."""
    published: str
    """The work's figure and where it stands, or that it gives none."""
    measured: str
    """Ours, formatted from the measurements, with its spread over repeats."""
    rule: str
    """What must hold for the claim to count as reproduced, or why it cannot be tested here."""
    holds: bool | None
    """The rule's outcome; None if the claim cannot be tested here."""
    plot: Plot | None = None
    analysis: str | None = field(default=None, kw_only=True)
    """What it concerns, where the first word of the experiment's name does not say."""

    @property
    def verdict(self) -> str:
        if self.holds is None:
            return "not testable here"
        return "reproduced" if self.holds else "not reproduced"


def spread(values: Any, digits: int = 3, unit: str = "") -> str:
    """The mean over repeats, and its standard deviation where there are several."""
    values = np.asarray(values, float)
    deviation = ""
    if len(values) > 1:
        # No finer than the mean's last digit, below which a spread is only rounding.
        size = abs(values.mean())
        decimals = digits - 1 - int(np.floor(np.log10(size))) if 0 < size < np.inf else digits
        deviation = f" ± {number(round(values.std(ddof=1), max(decimals, 0)), 2)}"
    return f"{number(values.mean(), digits)}{deviation}{unit}"


def rate(outcomes: Any) -> str:
    """How many repeats came out true, with the share's 95% Wilson interval."""
    hits, total = int(np.sum(outcomes)), len(outcomes)
    low, high = wilson_interval(outcomes)
    return f"{hits} of {total} ({hits / total:.0%}; 95% interval {100 * low:.0f}–{high:.0%})"


def wilson_interval(outcomes: Any) -> tuple[float, float]:
    total, share, z = len(outcomes), float(np.mean(outcomes)), 1.96
    half = z * np.sqrt(share * (1 - share) / total + z**2 / (4 * total**2))
    centre, scale = share + z**2 / (2 * total), 1 + z**2 / total
    return max(0.0, (centre - half) / scale), min(1.0, (centre + half) / scale)
