"""Small fusion problems that are drawn from the model itself."""

import numpy as np

from dynconn.methods.fusion.model import FusionData
from dynconn.methods.head import mesh


def planted_problem(rng, n_sources=400, n_channels=31, n_bins=20, n_volumes=38, noise=0.1):
    """A common, an EEG and an fMRI patch on a sphere; returns the data and the patches' centres."""
    height = 1 - (2 * np.arange(n_sources) + 1) / n_sources
    around = np.sqrt(1 - height**2) * np.exp(2.399963j * np.arange(n_sources))
    positions = 70 * np.column_stack([around.real, around.imag, height])
    electrodes = 1.3 * positions[np.linspace(0, n_sources - 1, n_channels).astype(int)]
    gain = (400 + np.sum((electrodes[:, None] - positions) ** 2, axis=2)) ** -1.5
    centres = 70 * np.array([[0, -1.0, 0], [0, 0.6, 0.8], [-1.0, 0, 0]])
    maps = np.maximum(1 - np.sum((positions[:, None] - centres) ** 2, axis=2) / 25**2, 0)
    spectra = np.exp(-((np.arange(n_bins)[:, None] - [12, 5]) ** 2) / 4)
    courses = rng.gamma(4, size=(n_volumes, 2))
    spectrum = np.einsum("cr,fr,tr->cft", gain @ maps[:, :2], spectra, courses)
    spectrum *= 1 + noise * rng.standard_normal(spectrum.shape)
    bold = maps[:, [0, 2]] @ rng.standard_normal((2, n_volumes))
    bold += noise * rng.standard_normal(bold.shape)
    laplacian = mesh.laplacian(mesh.sphere_faces(positions), n_sources)
    return FusionData(spectrum, bold, gain, laplacian, positions).at_volumes(
        np.arange(n_volumes)
    ), centres
