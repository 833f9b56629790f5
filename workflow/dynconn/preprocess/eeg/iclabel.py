"""Independent components, labelled by ICLabel (Pion-Tonachini et al. 2019).

The network gets what it was trained on: extended infomax, the average reference, and 1 to 100 Hz.
"""

import os
import warnings

import mne
import numpy as np

from dynconn.errors import InputError
from dynconn.io.channels import channel_positions, eeg_info, is_bipolar
from dynconn.methods.artefacts import find_outlying_trials
from dynconn.preprocess.eeg.components import Component, component_name
from dynconn.preprocess.eeg.reference import is_csd

# As it is imported, ONNX Runtime would start to send usage data to its maker.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

LABELS = ("brain", "muscle", "eyes", "heart", "mains", "one channel", "other")
FEWEST_CHANNELS = 8
_ARTEFACTS = slice(1, 6)
_MOST_COMPONENTS = 40
_SAMPLES_PER_WEIGHT = 20
_MOST_SAMPLES = 50_000
_SHORTEST_SECONDS = 20


def require_suitable(info: mne.Info) -> None:
    placed = np.isfinite(channel_positions(info)).all() and len(info.ch_names) >= FEWEST_CHANNELS
    if is_bipolar(info.ch_names) or is_csd(info) or not placed:
        raise InputError(
            f"`ica: iclabel` needs the potentials of at least {FEWEST_CHANNELS} good channels with "
            "positions, and no bipolar pairs. Set `preprocess.montage`, or use `ica: true`."
        )


def label_components(
    excerpts: list[mne.EpochsArray], measured: list[str], threshold: float, rng: np.random.Generator
) -> tuple[list[Component], np.ndarray]:
    """One decomposition for all recordings, and its component × `measured` unmixing matrix.

    `excerpts` are broad-band pieces of each; `measured` are the channels that none interpolated.
    """
    from mne_icalabel.iclabel import iclabel_label_components  # Only these studies pay for it.

    pieces = _joined(excerpts, measured)
    flat = np.concatenate(list(pieces.get_data(copy=False)), axis=1)
    variances = np.linalg.eigvalsh(np.cov(flat))
    rank = int(np.sum(variances > 1e-7 * variances[-1]))
    count = min(rank, _MOST_COMPONENTS, int(np.sqrt(flat.shape[1] / _SAMPLES_PER_WEIGHT)))
    ica = mne.preprocessing.ICA(
        count,
        method="picard",
        fit_params={"ortho": False, "extended": True, "tol": 1e-4},
        max_iter=300,
        rng=int(rng.integers(2**31)),
    )
    with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
        # They warn that near-Gaussian components never settle, and of rates too low for 100 Hz.
        ica.fit(pieces, decim=-(-flat.shape[1] // _MOST_SAMPLES))
        chances = iclabel_label_components(pieces, ica, inplace=False, backend="onnx")
    unmixing = ica.unmixing_matrix_ @ ica.pca_components_[:count] / ica.pre_whitener_.T
    unmixing -= unmixing.mean(axis=1, keepdims=True)
    patterns, sources = _patterns(excerpts, measured, unmixing), unmixing @ pieces.get_data()
    components = []
    for index, own in enumerate(chances):
        pattern = {name: float(weights[index]) for name, weights in patterns.items()}
        removed = bool(own[_ARTEFACTS].sum() >= threshold)
        label = int(_ARTEFACTS.start + own[_ARTEFACTS].argmax() if removed else own.argmax())
        components.append(
            Component(
                component_name(index + 1, pattern),
                LABELS[label],
                f"{own[label]:.0%} by ICLabel, {own[_ARTEFACTS].sum():.0%} for any artefact",
                *(removed, pattern, sources[:, index], pieces.info["sfreq"]),
            )
        )
    return components, unmixing


def _joined(excerpts: list[mne.EpochsArray], measured: list[str]) -> mne.EpochsArray:
    """Average-referenced pieces of one length, at least the second that the features need."""
    first, length = excerpts[0], min(len(own.times) for own in excerpts)
    sfreq = first.info["sfreq"]
    places = dict(zip(first.ch_names, channel_positions(first.info), strict=True))
    info = eeg_info(measured, sfreq, places)
    require_suitable(info)
    data = np.concatenate([own.get_data(measured)[..., :length] for own in excerpts])
    data -= data.mean(axis=1, keepdims=True)
    data -= data.mean(axis=2, keepdims=True)
    # A jolt of the whole cap would take several components, and come back nowhere.
    data = data[~find_outlying_trials(np.median(np.ptp(data, axis=2), axis=1)[:, None])[:, 0]]
    if len(data) * length < _SHORTEST_SECONDS * sfreq:
        raise InputError(
            f"`ica: iclabel` needs {_SHORTEST_SECONDS} s of good signal, and there are "
            f"{len(data) * length / sfreq:.0f}. Set `ica: false`, or leave the subject out."
        )
    each = int(np.ceil(sfreq / length))
    data = np.concatenate([data[i : len(data) // each * each : each] for i in range(each)], axis=2)
    return mne.EpochsArray(data, info).set_eeg_reference("average")


def _patterns(
    excerpts: list[mne.EpochsArray], measured: list[str], unmixing: np.ndarray
) -> dict[str, np.ndarray]:
    """Each channel's weights on the components, by regression.

    That reaches interpolated channels too, and what the average reference hid from the ICA.
    """
    grams: dict[str, np.ndarray] = {}
    products: dict[str, np.ndarray] = {}
    for own in excerpts:
        data = own.get_data()
        data = np.concatenate(list(data - data.mean(axis=2, keepdims=True)), axis=1)
        sources = unmixing @ data[[own.ch_names.index(name) for name in measured]]
        gram = sources @ sources.T
        for name, product in zip(own.ch_names, data @ sources.T, strict=True):
            grams[name], products[name] = grams.get(name, 0) + gram, products.get(name, 0) + product
    return {name: np.linalg.lstsq(grams[name], products[name])[0] for name in grams}
