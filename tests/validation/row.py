"""One line of docs/accuracy.md, and the intervals that such lines need."""

from dataclasses import dataclass

import numpy as np
from scipy import stats


@dataclass(frozen=True)
class Row:
    question: str  # What is counted, such as "Seizures found by `graph`".
    data: str  # The recordings with their credit. Simulated ones start with "Simulated".
    ours: str  # Our figure with its 95% interval.
    peer: str  # The published method's figure or a peer's, with its name.
    in_view: str  # Whether these data were looked at during design: "No", "Yes", or which were.


def share(count, total):
    """Such as "48 of 59, 81% (70 to 89)", with Wilson's interval."""
    low, high = stats.binomtest(int(count), int(total)).proportion_ci(method="wilson")
    return f"{count} of {total}, {count / total:.0%} ({100 * low:.0f} to {100 * high:.0f})"


def typical(values, unit="", digits=2, statistic=np.mean):
    """Such as "12.3 mm (10.1 to 14.0)", with a bootstrap interval over independent values."""
    draws = np.random.default_rng(0).choice(values, (2000, len(values)))
    low, high = np.quantile(statistic(draws, axis=1), [0.025, 0.975])
    return f"{statistic(values):.{digits}f}{unit} ({low:.{digits}f} to {high:.{digits}f})"
