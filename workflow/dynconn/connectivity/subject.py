"""One subject's networks, as they are stored."""

from collections.abc import Sequence
from pathlib import Path

import xarray as xr

from dynconn.connectivity.blocks import trials_by_condition
from dynconn.connectivity.loading import load_nodes
from dynconn.connectivity.over_time import networks_over_time
from dynconn.connectivity.over_window import networks_over_window
from dynconn.errors import concerning
from dynconn.io.stored.axes import channel_coords
from dynconn.preprocess.epochs.layout import Layout
from dynconn.settings.analyses.states import ConnectivitySettings
from dynconn.settings.connectivity import Connectivity


def subject_networks(
    epochs: Path,
    settings: Connectivity,
    in_blocks: bool = False,
    layout: Layout | None = None,
    template: Sequence[Path] = (),
) -> xr.Dataset:
    """Empty for a subject without enough trials, whom the cohort step names or excludes."""
    loaded = load_nodes(epochs, settings, layout, template)
    if not loaded or not (rows := trials_by_condition(loaded.nodes, settings.min_trials)):
        return xr.Dataset()
    nodes = loaded.nodes
    with concerning(f"Subject {nodes.subject}"):
        if isinstance(settings.networks, ConnectivitySettings):
            arrays = networks_over_time(loaded, rows, in_blocks, settings.networks)
        else:
            arrays = networks_over_window(loaded, rows, in_blocks, settings.networks)
    coords = {"condition": list(rows)} | channel_coords(nodes.channels, nodes.positions)
    attributes = {"subject": nodes.subject, "consecutive": int(not loaded.locked)}
    return arrays.assign_coords(coords).assign_attrs(attributes)
