"""Finds the states that all subjects share, and each window's state."""

from pathlib import Path

from dynconn.analyses.recurrence.stored import WINDOWS, Cohort
from dynconn.io.results import write_table
from dynconn.methods.recurrence.constants import STABLE
from dynconn.methods.recurrence.discovery import find_states
from dynconn.methods.recurrence.selection import Candidate
from dynconn.seeds import generator
from dynconn.settings.analyses.recurrence import SearchSettings


def run(
    cut: list[Path],
    windows: Path,
    stationarity: Path,
    selection: Path,
    settings: SearchSettings,
    alpha: float,
    seed: int,
) -> None:
    cohort = Cohort.of(cut)
    limits = (settings.n_states, settings.max_states, settings.surrogates, alpha)
    found = find_states(cohort.sessions, generator(seed, "recurrence"), *limits)
    states = {
        "state": found.states,
        "held_out_state": found.held_out,
        "kmeans_state": found.sliding,
    }
    write_table(windows, cohort.windows[WINDOWS].assign(**{k: v + 1 for k, v in states.items()}))
    test, null = found.test, found.test.surrogates
    row = {"persistence": test.persistence, "n_surrogates": len(null)}
    row |= {"surrogate_mean": null.mean(), "surrogate_max": null.max(), "p_value": test.p_value}
    row |= {"significant": test.p_value <= alpha, "n_states": found.n_states}
    write_table(stationarity, [row])
    rows = [
        own._asdict()
        | {"stable": own.stability >= STABLE, "chosen": own.n_states == found.n_states}
        for own in found.candidates
    ]
    write_table(selection, rows, [*Candidate._fields, "stable", "chosen"])
