"""What RID-Rihaczek PLV does and does not detect."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods import synchrony
from dynconn.methods.wavelets import wavelet_bank
from dynconn.replication.claim import Claim, Plot, spread
from dynconn.simulate.scalp import pink_noise

REPEATS = {"quick": 10, "full": 100}
_SFREQ, _N_TRIALS, _BAND = 128.0, 100, (5.0, 7.0)
_TIMES = np.arange(256) / _SFREQ - 1
_RID, _MORLET = "RID-Rihaczek PLV", "Morlet PLV"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    def noise() -> np.ndarray:
        return pink_noise(_N_TRIALS, len(_TIMES), _SFREQ, rng)

    def bursts(phases: np.ndarray) -> np.ndarray:
        return 3 * np.exp(-(_TIMES**2) / (2 * 0.2**2)) * np.cos(2 * np.pi * 6 * _TIMES + phases)

    phases, others = rng.uniform(0, 2 * np.pi, (2, _N_TRIALS, 1))
    shared = 2 * noise()
    pairs = {
        "Phase-locked bursts": (bursts(phases) + noise(), bursts(phases + 1) + noise()),
        "Independent bursts": (bursts(phases) + noise(), bursts(others) + noise()),
        "Shared noise": (shared + noise(), shared + noise()),
        "Independent noise": (noise(), noise()),
    }
    centre, bank, rows = np.array([128]), wavelet_bank(_BAND, 2.0, None), []
    for name, pair in pairs.items():
        trials = np.stack(pair, axis=1)
        networks = {
            _MORLET: synchrony.plv(trials, _SFREQ, bank, centre),
            _RID: synchrony.rid_rihaczek_plv(trials, _SFREQ, _BAND, 1.0, centre),
        }
        rows += [
            {"Signals": name, "Measure": measure, "Synchrony": float(network[0, 0, 1])}
            for measure, network in networks.items()
        ]
    return rows


def claims(table: pd.DataFrame) -> list[Claim]:
    return [
        _contrast(
            table[table["Signals"].str.endswith("bursts")],
            "RID-Rihaczek PLV tells phase-locked oscillations from independent ones.",
        ),
        _contrast(
            table[table["Signals"].str.endswith("noise")],
            "RID-Rihaczek PLV rises when two channels share a waveform.",
        ),
    ]


def _contrast(rows: pd.DataFrame, claim: str) -> Claim:
    coupled, independent = rows["Signals"].unique()
    values = dict(list(rows.groupby(["Measure", "Signals"])["Synchrony"]))
    measured = "; ".join(
        f"{measure} {spread(values[measure, coupled], 2)} against "
        f"{spread(values[measure, independent], 2)}"
        for measure in (_RID, _MORLET)
    )
    return Claim(
        "Mahyari 2017",
        claim,
        "Section 2.1 presents it as a measure of phase synchrony, without a simulation.",
        f"{measured} ({_N_TRIALS} trials, σ = 1).",
        "Its mean is at least 0.2 higher for the coupled pair than for the independent one.",
        bool(values[_RID, coupled].mean() - values[_RID, independent].mean() >= 0.2),
        Plot(rows, "Signals", "Synchrony", "Measure"),
    )
