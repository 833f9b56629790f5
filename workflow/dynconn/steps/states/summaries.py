"""Sums each state up in a network, finds its edges and hubs, and gives it a verdict."""

from pathlib import Path

import pandas as pd

from dynconn.analyses.states import summaries
from dynconn.analyses.states.group import read_group_networks
from dynconn.analyses.states.verdicts import EPISODE_COLUMNS
from dynconn.io.results import read_table, write_arrays, write_table
from dynconn.settings.analyses.states import SummarySettings


def run(
    networks: list[Path],
    cohort: Path,
    change_points: Path,
    states: Path,
    edges: Path,
    hubs: Path,
    episodes: Path,
    maps: Path,
    methods: list[str],
    settings: SummarySettings,
    seed: int,
    aligned: Path | None = None,
) -> None:
    group = read_group_networks(networks, aligned, cohort)
    cuts = read_table(change_points).query("significant")
    results = summaries.summarise(group, cuts, methods, settings, seed)
    write_table(states, results.states, summaries.STATE_COLUMNS)
    write_table(edges, pd.concat(results.edges), summaries.EDGE_COLUMNS)
    write_table(hubs, pd.concat(results.hubs), summaries.HUB_COLUMNS)
    write_table(episodes, [own.row for own in results.episodes], EPISODE_COLUMNS)
    write_arrays(maps, summaries.maps_of(results, group, settings))
