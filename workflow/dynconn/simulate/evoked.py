"""Epochs with known dipoles, in another head and on a finer mesh than the template's."""

import math
from typing import Any

import mne
import numpy as np

from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import OTHER_HEAD, along, template_lead_field
from dynconn.simulate.dipoles import electrodes_of, evoked_wave
from dynconn.simulate.scalp import pink_noise, rhythm

SFREQ = 100.0
TIMES = np.arange(-70, 71) / SFREQ
# Per condition, each dipole's place in MNI mm, latency and width in s, and height in nAm.
_DIPOLES = {
    "touch": [((-44, -26, 56), 0.07, 0.018, 40), ((52, -26, 22), 0.14, 0.03, 40)],
    "picture": [((-18, -96, 8), 0.1, 0.02, 40), ((48, -66, -8), 0.17, 0.025, 40)],
}
_ALPHA_PLACES = [(-38, -20, 50), (38, -20, 50), (-10, -84, 30), (12, -84, 30)]
_N_BACKGROUND, _BACKGROUND_NAM, _ALPHA_NAM, _SENSOR_UV, _CAP_SHIFT_M = 200, 6, 40, 1.5, 0.002


def _nearest(places: Any) -> np.ndarray:
    cortex = template_cortex(20484)
    distances = np.linalg.norm(cortex.positions - np.array(places)[:, None], axis=2)
    return np.where(cortex.vertices < 2562, np.inf, distances).argmin(axis=1)


def planted_truth(effect: float) -> dict[str, Any]:
    """Alpha power falls in the left sensorimotor cortex after a touch."""
    positions = template_cortex(20484).positions
    dipoles = {
        condition: [
            {
                "position": positions[_nearest([place])[0]],
                "waveform": effect * height * evoked_wave(TIMES, latency, width),
            }
            for place, latency, width, height in own
        ]
        for condition, own in _DIPOLES.items()
    }
    falls = {"touch": {"alpha": positions[_nearest(_ALPHA_PLACES[:1])]}}
    return {"times": TIMES, "dipoles": dipoles, "power_falls": falls} if effect else {}


def simulate_evoked(n_trials: int, effect: float, rng: np.random.Generator) -> mne.EpochsArray:
    """The electrodes lie a little off the positions that the file gives."""
    names = mne.channels.make_standard_montage("biosemi64").ch_names
    info = mne.create_info(names, SFREQ, "eeg").set_montage("fsaverage_1005")
    cortex, planted = template_cortex(20484), [row for own in _DIPOLES.values() for row in own]
    background = rng.choice(len(cortex.positions), _N_BACKGROUND, replace=False)
    sources = np.concatenate([_nearest([row[0] for row in planted] + _ALPHA_PLACES), background])
    electrodes = electrodes_of(info) + rng.normal(0, _CAP_SHIFT_M, (len(names), 3))
    field = template_lead_field(electrodes, cortex.positions[sources], OTHER_HEAD)

    codes = rng.permutation(np.repeat([0, 1], n_trials))
    shape = (len(codes), len(TIMES))
    evoked = [
        effect
        * height
        * np.outer(
            rng.normal(1, 0.2, len(codes)) * (codes == code), evoked_wave(TIMES, latency, width)
        )
        for code, own in enumerate(_DIPOLES.values())
        for _, latency, width, height in own
    ]
    alpha = _ALPHA_NAM * rhythm(10, len(_ALPHA_PLACES), math.prod(shape), SFREQ, rng).reshape(
        -1, *shape
    )
    alpha[0, codes == 0] *= 1 - min(0.6 * effect, 1) / (1 + np.exp(-(TIMES - 0.05) / 0.02))
    noise = _BACKGROUND_NAM * pink_noise(_N_BACKGROUND, math.prod(shape), SFREQ, rng).reshape(
        -1, *shape
    )
    moments = 1e-9 * np.concatenate([evoked, alpha, noise])
    data = np.tensordot(along(field, cortex.normals[sources]), moments, 1).swapaxes(0, 1)
    data += 1e-6 * _SENSOR_UV * rng.standard_normal(data.shape)
    events = np.column_stack([np.arange(len(codes)), np.zeros_like(codes), codes + 1])
    event_id = {name: code for code, name in enumerate(_DIPOLES, start=1)}
    return mne.EpochsArray(
        data - data.mean(axis=1, keepdims=True), info, events, TIMES[0], event_id
    )
