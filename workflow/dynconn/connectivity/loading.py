"""A subject's trials at the nodes of the network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from dynconn.connectivity.cortex import region_trials
from dynconn.errors import concerning
from dynconn.preprocess.eeg.continuous import micro_scale
from dynconn.preprocess.eeg.reference import choose_reference, reference_matrix
from dynconn.preprocess.epochs.inventory import is_consecutive
from dynconn.preprocess.epochs.layout import Layout
from dynconn.preprocess.epochs.trials import Trials, load_trials
from dynconn.settings.connectivity import Connectivity


@dataclass(frozen=True)
class Loaded:
    recorded: Trials
    """At the electrodes, in the reference that they were recorded with."""
    nodes: Trials
    """At electrodes or regions. In µV, or µV/cm² for a current source density."""
    locked: bool
    """Whether the trials are locked to an event, and not pieces of ongoing activity."""


def load_nodes(
    epochs: Path, settings: Connectivity, layout: Layout | None, template: Sequence[Path] = ()
) -> Loaded | None:
    """None for a subject without trials."""
    recorded = load_trials(epochs, "none", "none", layout)
    if recorded is None:
        return None
    with concerning(f"Subject {recorded.subject}"):
        if settings.space.space == "cortex":
            regions = region_trials(recorded, settings.space, template)
            return Loaded(recorded, regions, not is_consecutive(epochs))
        reference = choose_reference(recorded.info, settings.reference, "csd")
    data = reference_matrix(recorded.info, reference) @ recorded.data
    data *= micro_scale(recorded.info, reference)
    nodes = replace(recorded, data=data, reference=reference)
    return Loaded(recorded, nodes, not is_consecutive(epochs))
