"""Whether what is left of eyes and muscle differs between the conditions or the groups."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.contamination import log_ratio_test

COLUMNS = ("measure", "comparison", "a", "b", "n", "ratio", "p_value", "p_adjusted", "differs")
_LEVEL, _RUNS = 0.05, 8
_NOTABLE, _GROSS = 1.15, 2.0
_EYES_ABOVE_BRAIN = 1.5  # Below this, the front of the head is like the rest of it.
Pair = tuple[str, str, str, np.ndarray, np.ndarray, bool]


def compared_pieces(
    entries: list[dict[str, Any]],
    trials: pd.DataFrame,
    cohort: pd.DataFrame | None,
    groups: dict[str, str | None],
) -> pd.DataFrame:
    """The trials that take part; in a study without epochs, the cleaned recordings."""
    if cohort is not None:
        pieces = trials.merge(cohort[["subject", "condition"]].drop_duplicates())
    else:
        rows = [entry | entry["applied"].get("signal", {}) for entry in entries]
        pieces = pd.DataFrame(rows, columns=["subject", "condition", "eyes", "muscle"])
    pieces = pieces.astype({"eyes": float, "muscle": float})
    return pieces.assign(group=pieces["subject"].map(groups))


def balance(pieces: pd.DataFrame) -> pd.DataFrame:
    """`pieces` are trials or recordings, with `subject`, `group`, `condition`, `eyes`, `muscle`.

    `a` is the side with more. A ratio `differs` if it is notable and significant, or gross: too few
    subjects for a test do not make an artefact harmless.
    """
    rows = []
    for measure in ("eyes", "muscle"):
        pairs = list(_pairs(pieces[pieces[measure] > 0], measure))
        for comparison, a, b, first, second, paired in pairs:
            ratio, p_value = log_ratio_test(first, second, paired)
            a, b, ratio = (a, b, ratio) if ratio >= 1 else (b, a, 1 / ratio)
            adjusted = np.minimum(1, p_value * sum(pair[0] == comparison for pair in pairs))
            differs = ratio >= _GROSS or (ratio >= _NOTABLE and adjusted <= _LEVEL)
            if measure == "eyes":
                differs &= max(map(_rms, (first, second))) >= _EYES_ABOVE_BRAIN
            n = len(first) + (0 if paired else len(second))
            rows.append((measure, comparison, a, b, n, ratio, p_value, adjusted, bool(differs)))
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype({"differs": bool})


def _pairs(pieces: pd.DataFrame, measure: str) -> Iterator[Pair]:
    means = pieces.groupby(["subject", "condition"])[measure].agg(_rms).unstack()
    for a, b in combinations(means.columns, 2):
        both = means[[a, b]].dropna()
        if len(means) == 1:
            first, second = (_runs(pieces.loc[pieces["condition"] == c, measure]) for c in (a, b))
            yield "conditions", a, b, first, second, False
        else:
            first, second = ((both if len(both) else means)[c].dropna().to_numpy() for c in (a, b))
            yield "conditions", a, b, first, second, len(both) > 0
    people = pieces.groupby(["group", "subject"])[measure].agg(_rms)
    for a, b in combinations(people.index.unique("group"), 2):
        yield "groups", a, b, people[a].to_numpy(), people[b].to_numpy(), False


def _runs(trials: pd.Series) -> np.ndarray:
    """One person's trials in a few runs: neighbours are alike, and most lack a blink."""
    return np.array(
        [_rms(own) for own in np.array_split(trials.to_numpy(), min(_RUNS, len(trials)))]
    )


def _rms(values: np.ndarray | pd.Series) -> float:
    return float(np.sqrt(np.mean(values**2)))
