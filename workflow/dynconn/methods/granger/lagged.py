"""Time series as a regression of each volume on those before it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Lagged:
    """A row per predicted volume, in the order of time (Karahan 2015, equation 5.8)."""

    past: np.ndarray
    """Row × lag × site; the first lag is the volume before."""
    present: np.ndarray
    """Row × site."""

    @property
    def n_rows(self) -> int:
        return len(self.present)

    @property
    def n_lags(self) -> int:
        return self.past.shape[1]

    @property
    def n_sites(self) -> int:
        return self.present.shape[1]

    def rows(self, chosen: np.ndarray | slice) -> "Lagged":
        return Lagged(self.past[chosen], self.present[chosen])

    def first_lags(self, n_lags: int) -> "Lagged":
        return Lagged(self.past[:, :n_lags], self.present)

    def centred(self) -> "Lagged":
        return Lagged(self.past - self.past.mean(axis=0), self.present - self.present.mean(axis=0))

    def mixed(self, weights: np.ndarray) -> "Lagged":
        """The series of weighted sums of sites, from site × sum weights."""
        past = self.past.reshape(-1, self.n_sites) @ weights
        return Lagged(past.reshape(self.n_rows, self.n_lags, -1), self.present @ weights)

    def split(self, later_share: float) -> tuple["Lagged", "Lagged"]:
        cut = round(self.n_rows * (1 - later_share))
        return self.rows(slice(cut)), self.rows(slice(cut, None))

    def folds(self, n_folds: int = 4) -> Iterator[tuple["Lagged", "Lagged"]]:
        """Training and validation rows, where each stretch of time validates once."""
        stretch = np.arange(self.n_rows) * n_folds // self.n_rows
        for fold in range(n_folds):
            yield self.rows(stretch != fold), self.rows(stretch == fold)


def lagged(runs: np.ndarray | Sequence[np.ndarray], n_lags: int) -> Lagged:
    """From one site × volume run or a list of them. No row spans two runs or a volume with NaN."""
    pasts, presents = [], []
    for run in [runs] if isinstance(runs, np.ndarray) else runs:
        times = predictable(run, n_lags)
        pasts.append(run.T[times[:, None] - np.arange(1, n_lags + 1)])
        presents.append(run.T[times])
    return Lagged(np.concatenate(pasts), np.concatenate(presents))


def predictable(run: np.ndarray, n_lags: int) -> np.ndarray:
    """The volumes that are known, as are the `n_lags` before them."""
    gaps = np.concatenate([[0], np.cumsum(np.isnan(run).any(axis=0))])
    times = np.arange(n_lags, run.shape[1])
    return times[gaps[times + 1] == gaps[times - n_lags]]


def standardised(run: np.ndarray) -> np.ndarray:
    """Each site with mean 0 and variance 1 over the volumes that are not NaN."""
    return (run - np.nanmean(run, axis=1, keepdims=True)) / np.nanstd(run, axis=1, keepdims=True)
