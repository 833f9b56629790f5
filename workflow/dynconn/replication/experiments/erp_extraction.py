"""Learned dictionaries against cosines and averaging, on simulated error-related potentials."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import butter, sosfiltfilt

from dynconn.methods.erp.extraction import Extractor, extract_waveforms
from dynconn.replication.claim import Claim, Plot, Work, spread
from dynconn.simulate.waveforms import SFREQ, error_potential

REPEATS = {"quick": 3, "full": 50}
TRIALS = (10, 100)
_METHODS = {"learned": "Learned atoms", "dct": "Cosines", "average": "Plain average"}
_FILTERED, _SHRUNK = "Average, low-passed at 15 Hz", "Average, shrunk to the group's"
_ERROR, _TRIALS = "Error against the true waveform (µV)", "Trials per subject"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    rows = []
    for n_trials in TRIALS:
        truth, subjects = zip(*(error_potential(n_trials, rng) for _ in range(16)), strict=True)
        found = extract_waveforms(list(subjects), list(_METHODS), Extractor(16, 6), 5, rng)
        estimates = dict(zip(_METHODS.values(), found.waveforms.swapaxes(0, 1), strict=True))
        average = estimates["Plain average"]
        estimates[_FILTERED] = sosfiltfilt(butter(2, 15, fs=SFREQ, output="sos"), average)
        estimates[_SHRUNK] = _shrunk(average, np.array(subjects).mean(axis=2))
        held_out = dict(zip(_METHODS.values(), found.errors.mean(axis=0), strict=True))
        for name, estimate in estimates.items():
            error = np.sqrt(np.mean((estimate - truth) ** 2, axis=1)).mean()
            row = {_TRIALS: str(n_trials), "Method": name, _ERROR: error}
            rows.append(row | ({"held out": held_out[name]} if name in held_out else {}))
    return rows


def _shrunk(averages: np.ndarray, trials: np.ndarray) -> np.ndarray:
    """Towards the grand average, by the share of the variance between subjects that is noise."""
    noise = trials.var(axis=1, ddof=1).mean() / trials.shape[1]
    kept = max(0, 1 - noise / averages.var(axis=0, ddof=1).mean())
    return kept * averages + (1 - kept) * averages.mean(axis=0)


def claims(table: pd.DataFrame) -> list[Claim]:
    return [
        _against(
            table,
            ["Cosines"],
            "Mahyari 2017",
            "Learned dictionaries extract a waveform better than as many cosines.",
            "Argued in section 5.4.2, without a figure.",
        ),
        _against(
            table,
            ["Plain average"],
            "Mahyari 2017",
            "Learned dictionaries extract a waveform better than averaging.",
            "Judged by eye (Figure 5.2).",
        ),
        _against(
            table,
            [_FILTERED, _SHRUNK],
            "dynconn",
            "Learned dictionaries beat an average that is filtered or shrunk to the group's.",
            "No published comparison.",
        ),
        Claim(
            "Mahyari 2017",
            "The common dictionaries of error and correct responses differ.",
            "12 of 41 atoms are close (section 5.4.2), on 16 subjects.",
            "Not measured.",
            "The thesis's recordings are not distributed with it.",
            None,
        ),
    ]


def _against(table: pd.DataFrame, rivals: list[str], work: Work, claim: str, source: str) -> Claim:
    rows = table[table["Method"].isin(["Learned atoms", *rivals])]
    parts = [
        f"With {count} trials: "
        + "; ".join(
            f"{name} {spread(own[_ERROR], 2, ' µV')}"
            + "".join(
                f" (on held-out trials {mean:.2f})" for mean in own[["held out"]].mean().dropna()
            )
            for name, own in group.groupby("Method", sort=False)
        )
        for count, group in rows.groupby(_TRIALS)
    ]
    best = rows.pivot_table(_ERROR, _TRIALS, "Method").idxmin(axis=1)
    rule = "With few and with many trials, their mean error against the true waveform is lowest."
    holds = bool((best == "Learned atoms").all())
    plot = Plot(rows, "Method", _ERROR, _TRIALS)
    return Claim(work, claim, source, ". ".join(parts) + ".", rule, holds, plot)
