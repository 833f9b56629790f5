"""Chooses one window for all subjects, around the group's response."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from dynconn.methods.sources.window import response_window
from dynconn.preprocess.epochs.inventory import is_consecutive, member_inventories
from dynconn.preprocess.epochs.trials import load_trials

Pairs = dict[str, tuple[str, str]]


def group_window(epochs: list[Path], cohort: Path, differences: Pairs) -> list[float] | None:
    """It spans the responses of the `differences`, or without any those of the conditions."""
    times, averages = np.zeros(0), defaultdict(list)
    for folder in member_inventories(epochs, cohort):
        if not is_consecutive(folder) and (trials := load_trials(folder, "average", "average")):
            times = times if len(times) else trials.times
            means = {name: trials.of(name).mean(axis=0) for name in set(trials.conditions)}
            for name, average in _asked_for(means, differences):
                rows = [np.interp(times, trials.times, row, np.nan, np.nan) for row in average]
                averages[name].append(pd.DataFrame(rows, trials.channels))
    windows = []
    for own in averages.values():
        grand = pd.concat(own).dropna(axis=1).groupby(level=0).mean()
        windows.append(response_window(times[grand.columns], grand.to_numpy()))
    found = [window for window in windows if window]
    return [min(start for start, _ in found), max(stop for _, stop in found)] if found else None


def _asked_for(means: dict[str, np.ndarray], pairs: Pairs) -> Iterator[tuple[str, np.ndarray]]:
    if not pairs:
        yield from means.items()
    for name, (first, second) in pairs.items():
        if first in means and second in means:
            yield name, means[first] - means[second]
