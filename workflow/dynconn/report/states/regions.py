"""A condition's clearest change between cortical regions."""

import numpy as np

from dynconn.report.regions import edge_mask, region_figures
from dynconn.report.section import Section
from dynconn.report.states.results import LABELS, StatesResults, leading
from dynconn.report.words import milliseconds


def state_regions(section: Section, results: StatesResults, condition: str) -> None:
    """The state with the most significant edges; without any, the first episode of coupling."""
    if results.settings.space != "cortex":
        return
    states = leading(results.states, condition).query("compared_with != 'nothing' and n_edges > 0")
    episodes = results.episodes.query("condition == @condition and what == 'coupling'")
    if len(states) and results.settings.edge_tests[0] == "permutation":
        row = next(states.nlargest(1, "n_edges").itertuples())
        maps, what = results.maps.isel(map=row.Index), LABELS[results.measure]
        change, power = maps["change"], maps["power_change"]
        picked = edge_mask(results.channels, leading(results.edges, condition, row.state))
    elif len(episodes):
        row = next(episodes.itertuples())
        maps, what = results.maps.isel(episode=row.Index), "lagged coherence"
        change, power, picked = maps["episode_coupling"], maps["episode_power"], np.zeros(1, bool)
    else:
        return
    title = f"The change of {what} from {milliseconds(row.start)} to {milliseconds(row.stop)} ms"
    nodes = results.channels, results.positions
    region_figures(section, title, *nodes, change.to_numpy(), picked, power.to_numpy())
