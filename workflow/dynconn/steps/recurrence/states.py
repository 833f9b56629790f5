"""Describes each state: how much it is visited, its maps, and whether it is one of coupling."""

from pathlib import Path

import pandas as pd

from dynconn.analyses.recurrence.profiles import gather_units, state_maps, verdict_table
from dynconn.analyses.recurrence.stored import Cohort
from dynconn.analyses.recurrence.timelines import state_table
from dynconn.io.results import read_table, write_arrays, write_table
from dynconn.seeds import generator
from dynconn.settings.analyses.recurrence import VerdictSettings


def run(
    cut: list[Path],
    windows: Path,
    stationarity: Path,
    states: Path,
    networks: Path,
    is_eeg: bool,
    settings: VerdictSettings,
    seed: int,
) -> None:
    cohort, labelled, test = Cohort.of(cut), read_table(windows), read_table(stationarity).iloc[0]
    n_states = int(test["n_states"])
    units = gather_units(cohort, labelled["held_out_state"].to_numpy())
    maps = state_maps(cohort, units, n_states)
    lagged = ["lagged_coherence", "lagged_coherence_change"]
    write_arrays(networks, maps if is_eeg else maps.drop_vars(lagged))
    verdicts = pd.DataFrame(columns=["p_coupling", "p_activity", "kind"])
    if is_eeg and test["significant"] and n_states > 1:
        verdicts = verdict_table(units, n_states, settings, generator(seed, "recurrence", "kinds"))
    write_table(states, state_table(labelled, n_states).join(verdicts))
