"""The cortex of the page: its surface, and its colours from the two online inverse solutions."""

from typing import Any

import mne
import numpy as np
from matplotlib import colormaps

from dynconn.io.channels import channel_positions, is_bipolar
from dynconn.methods.head import mesh
from dynconn.methods.head.cortex import SIDES, Cortex, fsaverage5, template_cortex
from dynconn.methods.head.template import template_lead_field
from dynconn.methods.sources.inverse import Inverse
from dynconn.methods.sources.online import OnlineFactorisation
from dynconn.preprocess.eeg.reference import is_csd
from dynconn.report.cortex import ACTIVITY

N_SOURCES = 1028
_FEWEST_CHANNELS = 4
_LORETA_FRACTION = 1e-3
# Seconds over which power is averaged, and in which the top of the colour scale falls by 1/e.
_SMOOTHING, _SCALE_MEMORY = 0.25, 1.0


def why_no_cortex(info: mne.Info) -> str | None:
    if not np.isfinite(channel_positions(info)).all():
        return "the electrodes' positions are unknown"
    if is_bipolar(info.ch_names) or is_csd(info):
        return "the channels are bipolar or a current source density"
    if len(info.ch_names) < _FEWEST_CHANNELS:
        return f"there are fewer than {_FEWEST_CHANNELS} channels"
    return None


class CortexMaps:
    """Enter `factorisation` as a context to have its slow half run on a second thread."""

    def __init__(self, info: mne.Info) -> None:
        self.cortex, self._sfreq = template_cortex(N_SOURCES), info["sfreq"]
        # Orientations are free, since the template's folds are not the wearer's.
        lead_field = template_lead_field(channel_positions(info), self.cortex.positions)
        self.factorisation = OnlineFactorisation(lead_field, self._sfreq)
        inverse = Inverse(lead_field, laplacian=self.cortex.laplacian())
        self._kernel = inverse.kernel("loreta", _LORETA_FRACTION)
        self._power, self._top = np.zeros((2, N_SOURCES)), np.zeros(2)

    def push(self, volts: np.ndarray) -> dict[str, Any]:
        """Each solution's amplitudes from 0 to 255, and the nA·m that 255 stands for."""
        seconds = volts.shape[1] / self._sfreq
        volts = volts[:, -round(_SMOOTHING * self._sfreq) :]
        moments = 1e9 * np.stack([self.factorisation.push(volts), self._kernel @ volts])
        power = (moments**2).sum(axis=2).mean(axis=2)
        self._power += (power - self._power) * -np.expm1(-seconds / _SMOOTHING)
        amplitudes = np.sqrt(self._power)
        self._top = np.maximum(amplitudes.max(axis=1), self._top * np.exp(-seconds / _SCALE_MEMORY))
        self._top = np.maximum(self._top, 1e-6)  # Keeps rounding errors from being drawn.
        levels = np.rint(255 * amplitudes / self._top[:, None]).astype(np.uint8)
        return {
            name: {"levels": own.tobytes().hex(), "top": top}
            for name, own, top in zip(("factorisation", "loreta"), levels, self._top, strict=True)
        }

    def describe(self) -> dict[str, Any]:
        """The inflated surface; each of its vertices blends the three sources around it."""
        surface = template_cortex()
        sides = [_hemisphere(surface, self.cortex, number) for number in range(2)]
        points, sulci, sources, weights = map(np.concatenate, zip(*sides, strict=True))
        return {
            "points": points.round(1).ravel().tolist(),
            "normals": mesh.unit(mesh.vertex_normals(points, surface.faces))
            .round(2)
            .ravel()
            .tolist(),
            "faces": surface.faces.ravel().tolist(),
            "sulci": sulci.round(2).tolist(),
            "sources": sources.ravel().tolist(),
            "weights": weights.round(2).ravel().tolist(),
            "colours": colormaps[ACTIVITY](np.arange(256), bytes=True)[:, :3].tolist(),
        }


def _hemisphere(surface: Cortex, cortex: Cortex, number: int) -> tuple[np.ndarray, ...]:
    side, shown = SIDES[number], surface.vertices[surface.hemispheres == number]
    own, sphere = np.flatnonzero(cortex.hemispheres == number), fsaverage5("sphere", side)[0]
    faces = cortex.faces[cortex.hemispheres[cortex.faces[:, 0]] == number] - own[0]
    # In pieces, since the search holds every face against every vertex.
    pieces = np.array_split(sphere[shown], 16)
    weights = np.vstack([mesh.ray_weights(sphere[cortex.vertices[own]], faces, p) for p in pieces])
    corners = np.argsort(weights)[:, -3:]
    points = fsaverage5("infl", side)[0][shown]
    points[:, 0] -= points[:, 0].min() - 1 if number else points[:, 0].max() + 1
    sulci = fsaverage5("sulc", side)[0][shown]
    return points, sulci, own[corners], np.take_along_axis(weights, corners, axis=1)
