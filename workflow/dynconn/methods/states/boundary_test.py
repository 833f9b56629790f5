"""P-values for change points, corrected over time, whichever method proposed them.

A boundary's statistic is the variance that it explains between its two neighbours. Only products
of different subjects enter, so a subject's own slow fluctuations add nothing on average: each
subject is in effect scored on the others. The null is the largest such gain anywhere in surrogates
that shift each subject's time axis on its own.

Shifts are too lenient when networks drift over a quarter of the epoch or more: they break up the
trend that every such drift has. So groups large enough must also show that something changes at
all against surrogates that flip the sign of each subject's time course, which keeps those trends.
"""

from dataclasses import dataclass

import numpy as np

from dynconn.methods.permutation import sign_flips, tail_probability

_FEWEST_TO_FLIP = 10


@dataclass(frozen=True)
class BoundaryTest:
    agreement: np.ndarray
    """Time × time: the mean product of two different subjects' centred networks."""
    scores: np.ndarray
    """`scores[a, b]` is the shared variance that one state from a to b − 1 explains."""
    null: np.ndarray
    overall_p: float
    """From sign flips, that anything changes; 0 for a small group. No boundary gets less."""

    def explained(self, boundaries: list[int]) -> float:
        return float(self.scores[[0, *boundaries], [*boundaries, len(self.agreement)]].sum())

    def gains(self, boundaries: list[int]) -> np.ndarray:
        cuts = np.array([0, *boundaries, len(self.agreement)])
        before, at, after = cuts[:-2], cuts[1:-1], cuts[2:]
        return self.scores[before, at] + self.scores[at, after] - self.scores[before, after]

    def p_values(self, boundaries: list[int]) -> np.ndarray:
        return np.maximum(tail_probability(self.gains(boundaries), self.null), self.overall_p)

    def assess(self, boundaries: list[int], level: float) -> dict[int, float]:
        """A p-value per candidate. Failed ones leave weakest first, and their states merge.

        Otherwise a spurious neighbour would shorten a true boundary's states and hide it.
        """
        remaining = sorted(boundaries)
        verdicts: dict[int, float] = {}
        while remaining:
            p_values = self.p_values(remaining)
            verdicts |= dict(zip(remaining, p_values.tolist(), strict=True))
            if p_values.max() <= level:
                break
            del remaining[int(self.gains(remaining).argmin())]
        return dict(sorted(verdicts.items()))


def boundary_test(edges: np.ndarray, n_surrogates: int, rng: np.random.Generator) -> BoundaryTest:
    """Prepare the test for subject × time × edge networks of two or more subjects."""
    n_subjects, n_times, _ = edges.shape
    if n_subjects < 2:
        raise ValueError("Change points need two or more subjects, or blocks of trials.")
    centred = (edges - edges.mean(axis=1, keepdims=True)).astype(np.float32, copy=False)
    own = np.tile(centred @ centred.transpose(0, 2, 1), (1, 2, 2))

    def agreement(shifts: np.ndarray) -> np.ndarray:
        total, own_total = np.zeros_like(centred[0]), np.zeros((n_times, n_times))
        for subject, shift in enumerate(shifts):
            total[: n_times - shift] += centred[subject, shift:]
            total[n_times - shift :] += centred[subject, :shift]
            own_total += own[subject, shift : shift + n_times, shift : shift + n_times]
        return (total @ total.T - own_total) / (n_subjects * (n_subjects - 1))

    all_shifts = rng.integers(n_times, size=(n_surrogates, n_subjects))
    null = np.array([_largest_gain(state_scores(agreement(shifts))) for shifts in all_shifts])
    observed = agreement(np.zeros(n_subjects, int))
    scores, overall_p = state_scores(observed), 0.0
    if n_subjects >= _FEWEST_TO_FLIP:
        flipped = _flipped_gains(centred, sign_flips(n_subjects, n_surrogates, rng))
        overall_p = float(tail_probability(_largest_gain(scores), flipped))
    return BoundaryTest(observed, scores, null, overall_p)


def _flipped_gains(centred: np.ndarray, flips: np.ndarray) -> np.ndarray:
    n_subjects, n_times, _ = centred.shape
    own = (centred @ centred.transpose(0, 2, 1)).sum(axis=0, dtype=float)
    gains = []
    for batch in np.array_split(flips.astype(np.float32), 1 + len(flips) // 16):
        totals = (batch @ centred.reshape(n_subjects, -1)).reshape(len(batch), n_times, -1)
        gains += [_largest_gain(state_scores(total @ total.T - own)) for total in totals]
    return np.array(gains) / (n_subjects * (n_subjects - 1))


def state_scores(products: np.ndarray) -> np.ndarray:
    """For each start a and stop b, Σ products[a:b, a:b] / (b − a); −∞ unless a < b."""
    sums = np.pad(products.cumsum(axis=0).cumsum(axis=1), (1, 0))
    corner = np.diag(sums)
    lengths = np.arange(len(sums)) - np.arange(len(sums))[:, None]
    blocks = corner[:, None] + corner - sums - sums.T
    return np.where(lengths > 0, blocks / np.maximum(lengths, 1), -np.inf)


def _largest_gain(scores: np.ndarray) -> float:
    scores = scores.astype(np.float32)
    best = np.full_like(scores, -np.inf)
    for middle in range(1, len(scores) - 1):
        spanning = best[:middle, middle + 1 :]
        split = scores[:middle, middle, None] + scores[middle, middle + 1 :]
        np.maximum(spanning, split, out=spanning)
    splittable = np.isfinite(best)
    return float(np.max(best[splittable] - scores[splittable]))
