"""Simulated EEG and fMRI of one head, in which only some sources show in both.

The EEG is a time series from oscillating patches of cortex, and BOLD comes through a haemodynamic
response. Neither is drawn from the fitted model: patches are partly coherent, so their power does
not add up, and the head and the mesh are not those of the analysis.
"""

from dataclasses import dataclass
from typing import NamedTuple

import mne
import numpy as np
from scipy import fft, sparse
from scipy.ndimage import gaussian_filter1d
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.stats import zscore

from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import OTHER_HEAD, along, shells, template_lead_field
from dynconn.simulate.scalp import CAP_32, pink_noise, rhythm

SFREQ, TR, LEAD_IN = 128.0, 2.0, 3.0
MARKER = "R128"
_EEG_MESH, _N_BACKGROUND, _N_SLICES = 4100, 150, 34
_PATCH_MM, _COHERENCE_MM, _BOLD_PATCH_MM, _BOLD_BLUR_MM = 9.0, 10.0, 13.0, 4.0


class Source(NamedTuple):
    kind: str
    position: np.ndarray
    """MNI millimetres."""
    frequency: float | None


@dataclass(frozen=True)
class Session:
    eeg: mne.io.RawArray
    """With a marker at each volume; the first comes `LEAD_IN` seconds in."""
    bold: np.ndarray
    """Source × volume, on the template cortex, around a baseline of 100."""
    sources: list[Source]


def usual_sources(shared: bool, rng: np.random.Generator) -> list[Source]:
    """Occipital alpha, frontal theta and a temporal fMRI source, a little different in each head.

    Without a shared source, the fMRI sees a frontal patch in place of the alpha's.
    """
    alpha, theta = rng.normal(10, 0.4), rng.normal(6, 0.3)
    planted = [
        ("common" if shared else "eeg", (22, -90, 16), alpha),
        ("eeg", (-30, 28, 42), theta),
        ("fmri", (-56, -44, 6), None),
        *([] if shared else [("fmri", (48, 22, 14), None)]),
    ]
    cortex = template_cortex().positions
    nearest = KDTree(cortex).query([place + rng.normal(0, 2, 3) for _, place, _ in planted])[1]
    return [
        Source(kind, cortex[site], frequency)
        for (kind, _, frequency), site in zip(planted, nearest, strict=True)
    ]


def random_sources(shared: bool, rng: np.random.Generator) -> list[Source]:
    """The same kinds anywhere near the skull and above the ears, 60 mm or more apart."""
    cortex = template_cortex().positions
    free = (KDTree(shells()[0][0]).query(cortex)[0] < 20) & (cortex[:, 2] > 0)
    sources = []
    for usual in usual_sources(shared, rng):
        position = cortex[rng.choice(np.flatnonzero(free))]
        free &= np.linalg.norm(cortex - position, axis=1) >= 60
        sources.append(usual._replace(position=position))
    return sources


def simulate_session(
    sources: list[Source],
    n_volumes: int,
    rng: np.random.Generator,
    n_sites: int = 5124,
    artefact: float = 0.0,
) -> Session:
    """More power in a common source lowers its BOLD signal, as alpha does.

    `artefact` is the size of the scanner's gradient artefact in microvolts.
    """
    n_times = round((n_volumes * TR + 2 * LEAD_IN) * SFREQ)
    onsets = LEAD_IN + TR * np.arange(n_volumes)
    drives = gaussian_filter1d(rng.standard_normal((len(sources), n_times // 16)), 2.5 * SFREQ / 16)
    drives = np.repeat(zscore(drives, axis=1), 16, axis=1)
    info = mne.create_info(list(CAP_32), SFREQ, "eeg").set_montage("fsaverage_1005")
    microvolts = _eeg(info, sources, drives, rng)
    if artefact:
        scanning = slice(round(onsets[0] * SFREQ), round((onsets[-1] + TR) * SFREQ))
        microvolts[:, scanning] += artefact * _gradients(len(CAP_32), n_volumes, rng)
    raw = mne.io.RawArray(1e-6 * microvolts, info, verbose="error")
    raw.set_annotations(mne.Annotations(onsets, 0, MARKER))
    middles = np.round((onsets + TR / 2) * SFREQ).astype(int)
    responses = zscore(_haemodynamic(-drives, rng)[:, middles], axis=1)
    return Session(raw, _bold(template_cortex(n_sites).positions, sources, responses, rng), sources)


def _eeg(
    info: mne.Info, sources: list[Source], drives: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    cortex, n_times = template_cortex(_EEG_MESH), drives.shape[1]
    electrodes = np.array([channel["loc"][:3] for channel in info["chs"]])

    def field(sites: np.ndarray) -> np.ndarray:
        free = template_lead_field(electrodes, cortex.positions[sites], OTHER_HEAD)
        fixed = along(free, cortex.normals[sites])
        return fixed - fixed.mean(axis=0)

    scattered = field(rng.choice(_EEG_MESH, _N_BACKGROUND, replace=False))
    microvolts = _mixed(scattered, 8.0, len(CAP_32)) @ pink_noise(len(CAP_32), n_times, SFREQ, rng)
    for source, drive in zip(sources, drives, strict=True):
        if source.frequency:
            distances = np.linalg.norm(cortex.positions - source.position, axis=1)
            patch = np.flatnonzero(distances < 2.5 * _PATCH_MM)
            points = cortex.positions[patch]
            coherence = np.linalg.cholesky(np.exp(-cdist(points, points) / _COHERENCE_MM))
            weights = np.exp(-((distances[patch] / _PATCH_MM) ** 2) / 2)
            modes = _mixed(field(patch) * weights @ coherence, rng.uniform(2.2, 2.8), 6)
            waves = rhythm(source.frequency, modes.shape[1], n_times, SFREQ, rng)
            microvolts += modes @ (waves * np.exp(0.3 * drive))
    return microvolts + rng.normal(0, 1, microvolts.shape)


def _mixed(field: np.ndarray, microvolts: float, most: int) -> np.ndarray:
    """A few topographies that mix unit signals as `field` would, scaled to a root mean square."""
    left, sizes, _ = np.linalg.svd(field, full_matrices=False)
    return (left * sizes)[:, :most] * microvolts * np.sqrt(len(field)) / np.linalg.norm(sizes)


def _gradients(n_channels: int, n_volumes: int, rng: np.random.Generator) -> np.ndarray:
    """Harmonics of the slice rate, which repeat with each volume and drift slowly in size."""
    times = np.arange(round(TR * SFREQ)) / SFREQ
    harmonics = np.arange(1, 4)[:, None]
    waves = np.exp(2j * np.pi * harmonics * _N_SLICES / TR * times) / harmonics
    shapes = (rng.standard_normal((n_channels, 6)).view(complex) @ waves).real
    return np.tile(shapes, n_volumes) * np.linspace(0.99, 1.01, n_volumes * len(times))


def _haemodynamic(drives: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A difference of gamma functions, whose peak lies between 4.5 and 6 s."""
    times = np.arange(1, 32 * SFREQ) / SFREQ / rng.uniform(0.9, 1.2)
    response = (times**5 / 120 - times**15 / 6 / 1.307674368e12) * np.exp(-times)
    size = fft.next_fast_len(drives.shape[1] + len(times))
    return fft.irfft(fft.rfft(drives, size) * fft.rfft(response, size), size)


def _bold(
    positions: np.ndarray, sources: list[Source], responses: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """The sources, in noise that is smooth in space and time, with a drift."""
    tree, n_volumes = KDTree(positions), responses.shape[1]
    near = tree.sparse_distance_matrix(tree, 2.5 * _BOLD_BLUR_MM, output_type="ndarray")
    blur = sparse.csr_array(
        (np.exp(-((near["v"] / _BOLD_BLUR_MM) ** 2) / 2), (near["i"], near["j"]))
    )
    noise = gaussian_filter1d(rng.standard_normal((len(positions), n_volumes)), 0.6)
    percent = 0.5 * zscore(blur @ noise, axis=1)
    for source, response in zip(sources, responses, strict=True):
        if source.kind != "eeg":
            distances = np.linalg.norm(positions - source.position, axis=1)
            percent += np.outer(1.2 * np.exp(-((distances / _BOLD_PATCH_MM) ** 2) / 2), response)
    return (
        100 + percent + np.outer(rng.normal(0, 0.5, len(positions)), np.linspace(-1, 1, n_volumes))
    )
