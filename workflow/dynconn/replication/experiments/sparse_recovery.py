"""Hierarchical against exact recovery, in time and error (Mahyari 2017, section 4.3.6)."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.sparse import recovery
from dynconn.methods.sparse.bases import Basis, atoms_of
from dynconn.methods.sparse.linear_program import stacked_optimum
from dynconn.replication.claim import Claim, Plot, rate, spread
from dynconn.simulate.joint_sparse import thesis_signals

REPEATS = {"quick": 5, "full": 100}
_J, _SNR, _TIME = "Number of signals J", "Signal-to-noise ratio (dB)", "Time (ms)"
_COMMON, _SIGNALS = "Mean squared error of the common part", "Mean squared error of the signals"
_SHORT = 32  # Samples, where a linear program is timed: at 128 it takes a minute.
_INNOVATIONS: dict[str, Basis] = {"DCT and Haar": "haar", "DCT twice": "dct"}


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    rows = []
    for label, basis in _INNOVATIONS.items():
        for count in range(8, 81, 8):
            rows += _trial({"part": "size", "bases": label, _J: count}, count, basis, None, rng)
    for snr in range(-5, 41, 5):
        rows += _trial({"part": "noise", _SNR: snr}, 16, "dct", snr, rng)
    for count in (8, 16, 32, 64):
        signals = np.add(*thesis_signals(count, rng, n_samples=_SHORT))
        for name, solve in (("Exact", _program), ("Hierarchical", _two_stage_program)):
            milliseconds, _ = _timed(partial(solve, signals))
            rows.append({"part": "program", _J: count, "Recovery": name, _TIME: milliseconds})
    return rows


def _trial(
    labels: dict[str, Any], count: int, basis: Basis, snr: int | None, rng: np.random.Generator
) -> list[dict[str, Any]]:
    common, innovations = thesis_signals(count, rng, innovation=basis)
    clean = common + innovations
    noise = 0.0 if snr is None else float(np.sqrt(np.mean(clean**2) / 10 ** (snr / 10)))
    signals, rows = clean + rng.normal(0, noise, clean.shape), []
    solvers = {"Exact": recovery.exact_recovery, "Hierarchical": recovery.hierarchical_recovery}
    for name, solve in solvers.items():
        milliseconds, found = _timed(partial(solve, signals, "dct", basis, noise))
        errors = {
            _COMMON: np.mean((found.common - common) ** 2),
            _SIGNALS: np.mean((found.common + found.innovations - clean) ** 2),
        }
        rows.append(labels | errors | {"Recovery": name, _TIME: milliseconds})
    return rows


def _program(signals: np.ndarray) -> np.ndarray:
    cosines = atoms_of("dct", _SHORT)
    return stacked_optimum(signals, cosines, atoms_of("haar", _SHORT))[0] @ cosines


def _two_stage_program(signals: np.ndarray) -> np.ndarray:
    commons = np.array([_program(subset) for subset in np.split(signals, len(signals) // 8)])
    return _program(commons) if len(commons) > 1 else commons[0]


def _timed(solve: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    found = solve()
    return 1000 * (time.process_time() - start), found


def claims(table: pd.DataFrame) -> list[Claim]:
    size, noise, program = (table[table["part"] == part] for part in ("size", "noise", "program"))
    return [_program_claim(program), _speed_claim(size), _error_claim(size), _noise_claim(noise)]


def _at(rows: pd.DataFrame, axis: str, value: float, column: str) -> list[pd.Series]:
    """The exact and the hierarchical results at one point of an axis."""
    return [own[column] for _, own in rows[rows[axis] == value].groupby("Recovery")]


def _program_claim(rows: pd.DataFrame) -> Claim:
    exact, staged = _at(rows, _J, 64, _TIME)
    return Claim(
        "Mahyari 2017",
        "With a general solver, hierarchical recovery is faster than exact recovery for large J.",
        "Faster, and more so as J grows (Figures 4.2 and 4.4).",
        f"By SciPy's linear program at J = 64 and N = {_SHORT}: {spread(staged, 2, ' ms')} against "
        f"{spread(exact, 2, ' ms')}.",
        "Its mean time at the largest J is lower.",
        bool(staged.mean() < exact.mean()),
        Plot(rows, _J, _TIME, "Recovery", log_y=True),
        analysis="states",
    )


def _speed_claim(rows: pd.DataFrame) -> Claim:
    rows = rows[rows["bases"] == "DCT and Haar"]
    exact, staged = _at(rows, _J, 80, _TIME)
    return Claim(
        "dynconn",
        "With our solver, the exact recovery is the faster one.",
        "The thesis solves the stacked problem, for which the reverse holds.",
        f"At J = 80 and N = 128: {spread(exact, 2, ' ms')} against {spread(staged, 2, ' ms')}.",
        "Its mean time at the largest J is lower.",
        bool(exact.mean() < staged.mean()),
        Plot(rows, _J, _TIME, "Recovery"),
        analysis="states",
    )


def _error_claim(rows: pd.DataFrame) -> Claim:
    means = rows.pivot_table(_COMMON, ["bases", _J], "Recovery")
    excess = means["Hierarchical"] - means["Exact"]
    perfect = {name: own < 1e-10 for name, own in rows.groupby("Recovery")[_COMMON]}
    lines = rows.assign(Recovery=rows["Recovery"] + ", " + rows["bases"])
    return Claim(
        "Mahyari 2017",
        "Without noise, hierarchical recovery costs little accuracy.",
        "Its mean squared error is at most 0.0009 higher (Figure 4.3).",
        f"At most {excess.max():.4f} higher. The common part came back exactly in "
        f"{rate(perfect['Exact'])} exact and {rate(perfect['Hierarchical'])} hierarchical runs.",
        "At every J and for both pairs of bases, the mean excess is at most 0.0009.",
        bool(excess.max() <= 9e-4),
        Plot(lines, _J, _COMMON, "Recovery"),
        analysis="states",
    )


def _noise_claim(rows: pd.DataFrame) -> Claim:
    low, high = (_at(rows, _SNR, snr, _SIGNALS) for snr in (-5, 40))
    return Claim(
        "Mahyari 2017",
        "Exact recovery has the lower error in weak noise, and hierarchical in strong noise.",
        "The curves cross (Figure 4.7).",
        f"Exact against hierarchical at −5 dB: {spread(low[0])} and {spread(low[1])}; at 40 dB: "
        f"{spread(1e6 * high[0])} and {spread(1e6 * high[1])} millionths.",
        "At J = 16, the mean error is lower for hierarchical at −5 dB, and for exact at 40 dB.",
        bool(low[1].mean() < low[0].mean() and high[0].mean() < high[1].mean()),
        Plot(rows, _SNR, _SIGNALS, "Recovery", log_y=True),
        analysis="states",
    )
