"""Computes one subject's networks for one analysis."""

from collections.abc import Sequence
from pathlib import Path

from dynconn.connectivity.subject import subject_networks
from dynconn.io.results import write_arrays
from dynconn.settings.connectivity import Connectivity


def run(
    epochs: Path,
    networks: Path,
    in_blocks: bool,
    settings: Connectivity,
    template: Sequence[Path] = (),
) -> None:
    write_arrays(networks, subject_networks(epochs, settings, in_blocks, template=template))
