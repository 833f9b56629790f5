"""Averages with known cortical sources, for scoring solvers."""

from dataclasses import dataclass
from functools import cache

import mne
import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from dynconn.methods.head.cortex import Cortex, template_cortex
from dynconn.methods.head.template import OTHER_HEAD, along, shells, template_lead_field
from dynconn.simulate.scalp import pink_noise, rhythm

HEADSET = ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4")
_APART_MM = 40
SUPERFICIAL_MM = 15
"""A superficial source lies at most this far below the inner skull."""


@dataclass(frozen=True)
class Scene:
    data: np.ndarray
    """Channel × time, in V."""
    positions: np.ndarray
    """Of the main sources, in MNI millimetres."""
    waveforms: np.ndarray
    """Main source × time, in A·m."""
    support: np.ndarray
    """The numbers of all active sources, on the mesh that made the data."""


def cap_info(montage: str, sfreq: float = 200.0) -> mne.Info:
    """All electrodes of one of MNE's caps, such as `biosemi64`."""
    layout = mne.channels.make_standard_montage(montage)
    return mne.create_info(layout.ch_names, sfreq, "eeg").set_montage(layout)


def electrodes_of(info: mne.Info) -> np.ndarray:
    return np.array([channel["loc"][:3] for channel in info["chs"]])


def evoked_wave(
    times: np.ndarray, latency: float | np.ndarray, width: float | np.ndarray
) -> np.ndarray:
    """A deflection of height 1, and a slower rebound."""
    offsets = (times - latency) / width
    return np.exp(-(offsets**2) / 2) - 0.4 * np.exp(-((offsets - 3) ** 2) / 4.5)


def with_noise(signals: np.ndarray, snr_db: float, rng: np.random.Generator) -> np.ndarray:
    """Adds white noise at 20 log₁₀(‖signals‖/‖noise‖), the signals being average-referenced."""
    signals, noise = signals - signals.mean(axis=0), rng.standard_normal(signals.shape)
    return signals + noise * np.linalg.norm(signals) / np.linalg.norm(noise) / 10 ** (snr_db / 20)


def patch_scene(
    lead_field: np.ndarray, cortex: Cortex, n_neighbours: int, rng: np.random.Generator
) -> Scene:
    """The scenario of Montoya Martínez (2014, section 4.5): 161 samples of rank 4 at 10 dB.

    Four main sources lie anywhere on the cortex, 40 mm or more apart. The nearest neighbours of
    each follow it at half its size. Overlapping deflections stand in for the thesis's recordings.
    """
    tree, times = KDTree(cortex.positions), np.arange(161) / 200 - 0.2
    while True:
        main = rng.choice(len(cortex.positions), 4, replace=False)
        patches = tree.query(cortex.positions[main], 1 + n_neighbours)[1]
        apart = pdist(cortex.positions[main]).min() >= _APART_MM
        if apart and len(np.unique(patches)) == patches.size:
            break
    latencies = np.array([0.1, 0.17, 0.25, 0.36]) + rng.uniform(-0.015, 0.015, 4)
    waveforms = 1e-8 * evoked_wave(times, latencies[:, None], rng.uniform(0.02, 0.04, (4, 1)))
    patterns = lead_field[:, patches] @ np.array([1, *[0.5] * n_neighbours])
    data = with_noise(patterns @ waveforms, 10, rng)
    return Scene(data, cortex.positions[main], waveforms, patches.ravel())


@cache
def superficial_sources() -> np.ndarray:
    cortex = template_cortex(20484)
    candidates = np.flatnonzero((cortex.positions[:, 2] > 0) & (cortex.vertices >= 2562))
    skull = KDTree(shells(n_vertices=10242)[0][0])
    depths = skull.query(cortex.positions[candidates], distance_upper_bound=SUPERFICIAL_MM)[0]
    return candidates[np.isfinite(depths)]


def dipole_scene(electrodes: np.ndarray, rng: np.random.Generator) -> Scene:
    """One superficial dipole under the cap at 10 dB, in another head and off the usual mesh."""
    cortex = template_cortex(20484)
    source = rng.choice(superficial_sources(), 1)
    field = template_lead_field(electrodes, cortex.positions[source], OTHER_HEAD)
    waveform = 2e-8 * evoked_wave(np.arange(60) / 200, 0.1, 0.025)[None]
    data = with_noise(along(field, cortex.normals[source]) @ waveform, 10, rng)
    return Scene(data, cortex.positions[source], waveform, source)


def headset_stream(
    n_times: int, sfreq: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """A 14-channel headset's lead field of 1,028 sources, and alpha on a background at 10 dB."""
    info = mne.create_info(list(HEADSET), sfreq, "eeg").set_montage("fsaverage_1005")
    cortex = template_cortex(1028)
    field = along(template_lead_field(electrodes_of(info), cortex.positions), cortex.normals)
    moments = np.vstack(
        [5 * rhythm(10, 2, n_times, sfreq, rng), pink_noise(30, n_times, sfreq, rng)]
    )
    sources = rng.choice(len(cortex.positions), len(moments), replace=False)
    return field, with_noise(1e-8 * field[:, sources] @ moments, 10, rng)
