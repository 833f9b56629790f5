"""Finds eye artefacts by independent component analysis."""

import warnings

import numpy as np

from dynconn.errors import InputError
from dynconn.io.eeg.opening import Eeg
from dynconn.methods.artefacts import EYE_CORRELATION, EYE_KURTOSIS, sample_windows
from dynconn.preprocess.eeg.components import Component, component_name

_FRONTAL = ("Fp1", "Fp2", "Fpz", "AF7", "AF8", "AF3", "AF4")
_MOST_COMPONENTS = 20
_MOST_SAMPLES = 20_000
_ITERATIONS = 100
_SHOWN_WINDOWS = 200


def eye_components(
    eeg: Eeg, eye_signals: np.ndarray, rng: np.random.Generator
) -> tuple[list[Component], np.ndarray]:
    """The components and their unmixing. Those that follow an eye signal are to be removed.

    Without eye channels, the frontmost electrodes against the scalp's mean stand in for them. They
    carry brain activity too, so a component must then also come in bursts, as blinks do.
    """
    sfreq = eeg.info["sfreq"]
    windows = _windows(eeg.get_data(), sfreq)
    data = _excerpt(windows, sfreq)
    guides = _excerpt(eye_signals, sfreq) if eye_signals.size else np.empty((0, data.shape[1]))
    guides = guides[guides.std(axis=1) > 0]
    stands_in = len(guides) == 0
    if stands_in:
        guides = _frontal_guide(data, eeg.ch_names)
    unmixing, mixing = _fast_ica(data, rng)
    sources = unmixing @ data
    correlations = np.abs(np.corrcoef(sources, guides)[: len(sources), len(sources) :]).max(axis=1)
    bursts = np.mean(sources**4, axis=1) / np.mean(sources**2, axis=1) ** 2 - 3 > EYE_KURTOSIS
    eyes = (correlations > EYE_CORRELATION) & (bursts | (not stands_in))
    signals = np.moveaxis(unmixing @ windows[:_SHOWN_WINDOWS], 1, 0)
    components = []
    for index, weights in enumerate(mixing.T):
        pattern = dict(zip(eeg.ch_names, weights.tolist(), strict=True))
        components.append(
            Component(
                component_name(index + 1, pattern),
                "follows the eyes" if eyes[index] else "other",
                f"r = {correlations[index]:.2f}",
                *(bool(eyes[index]), pattern, signals[index], sfreq),
            )
        )
    return components, unmixing


def _windows(data: np.ndarray, sfreq: float) -> np.ndarray:
    return data if data.ndim == 3 else sample_windows(data, round(sfreq))


def _excerpt(data: np.ndarray, sfreq: float) -> np.ndarray:
    """Channel × sample: seconds or trials from all over, each centred, as drifts spoil ICA."""
    windows = _windows(data, sfreq)
    joined = np.concatenate(list(windows - windows.mean(axis=2, keepdims=True)), axis=1)
    return joined[:, :: max(1, joined.shape[1] // _MOST_SAMPLES)]


def _fast_ica(data: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The component × channel unmixing matrix, and the channel × component mixing matrix."""
    # Slow to import, and most studies do without.
    from sklearn.decomposition import FastICA
    from sklearn.exceptions import ConvergenceWarning

    variances, axes = np.linalg.eigh(np.cov(data))
    # Interpolated channels and an average reference lower the rank.
    kept = np.flatnonzero(variances > 1e-10 * variances[-1])[-_MOST_COMPONENTS:]
    whitening = (axes[:, kept] / np.sqrt(variances[kept])).T
    ica = FastICA(whiten=False, max_iter=_ITERATIONS, random_state=int(rng.integers(2**32)))
    with warnings.catch_warnings():
        # Near-Gaussian components have no preferred rotation and never settle; the eyes' do early.
        warnings.simplefilter("ignore", ConvergenceWarning)
        ica.fit((whitening @ data).T)  # In single precision, some starts collapse.
    unmixing = ica.components_ @ whitening
    return unmixing, np.linalg.pinv(unmixing)


def _frontal_guide(data: np.ndarray, names: list[str]) -> np.ndarray:
    frontal = [names.index(name) for name in _FRONTAL if name in names][:2]
    if not frontal:
        raise InputError(
            "`preprocess.ica` needs an eye channel or a frontal one such as Fp1 to tell which "
            "components are the eyes. Set `ica: false`."
        )
    return (data[frontal].mean(axis=0) - data.mean(axis=0))[None]
