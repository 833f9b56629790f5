"""Finds the group's change points by each method, and gives each a p-value."""

from pathlib import Path

from dynconn.analyses.states.change_points import COLUMNS, described, find_change_points
from dynconn.analyses.states.group import read_group_networks
from dynconn.io.results import read_table, write_arrays, write_table
from dynconn.methods.connectivity.bands import join_bands
from dynconn.settings.analyses.states import ChangePointSettings


def run(
    networks: list[Path],
    cohort: Path,
    change_points: Path,
    evidence: Path,
    settings: ChangePointSettings,
    seed: int,
    aligned: Path | None = None,
) -> None:
    group, rows, seen = read_group_networks(networks, aligned, cohort), [], {}
    for own in group.by_band():
        found, seen[own.band], waveforms = find_change_points(own, settings, seed)
        rows += found
    write_table(change_points, rows, COLUMNS)
    trials = read_table(cohort).groupby("condition")["n_trials"].median()[list(group.files)]
    arrays = described(join_bands(seen, group.has_band_axis), waveforms, group)
    write_arrays(evidence, arrays.assign(n_trials=("condition", trials.to_numpy())))
