"""Writes one subject of the simulated network of fMRI regions."""

from pathlib import Path

import numpy as np
import pandas as pd

from dynconn.io.results import write_json, write_table
from dynconn.seeds import generator
from dynconn.settings.recording import Recording
from dynconn.settings.simulations.directed_network import TR, DirectedNetwork
from dynconn.simulate.autoregression import network_series, planted_edges, sparse_network


def run(truth: Path, recordings: list[Recording], settings: DirectedNetwork, seed: int) -> None:
    (recording,) = recordings
    assert recording.bold
    network = sparse_network(settings.regions, generator(seed, "directed_network"), settings.effect)
    rng = generator(seed, "directed_network", recording.subject)
    series = network_series(network, round(settings.duration / TR), rng)
    names = np.array([f"R{number + 1}" for number in range(settings.regions)])
    write_table(recording.bold, pd.DataFrame(series.T, columns=names))
    write_json(truth / "truth.json", {"edges": names[np.argwhere(planted_edges(network))]})
