"""Removes eye artefacts by independent component analysis."""

import mne
import numpy as np

from dynconn.errors import InputError
from dynconn.io.eeg import Eeg
from dynconn.io.quality import QualityLog

_FRONTAL = ("Fp1", "Fp2", "Fpz", "AF7", "AF8", "AF3", "AF4")
_MOST_COMPONENTS = 20
_MOST_SAMPLES = 20_000
_EYE_CORRELATION = 0.7


def remove_eye_components(
    eeg: Eeg, eye_signals: np.ndarray, rng: np.random.Generator, log: QualityLog
) -> None:
    """Subtract, in place, the components that follow an eye channel (… × channel × time).

    Without eye channels, the frontmost electrodes against the scalp's mean stand in for them.
    """
    data = _side_by_side(eeg.get_data())
    guides = _side_by_side(eye_signals) if eye_signals.size else _frontal_guide(data, eeg.ch_names)
    guides = guides[guides.std(axis=1) > 0]
    stride = max(1, data.shape[1] // _MOST_SAMPLES)
    # Interpolated channels and an average reference lower the rank.
    rank = np.linalg.matrix_rank(np.cov(data[:, ::stride]), rtol=1e-10, hermitian=True)
    ica = mne.preprocessing.ICA(
        int(min(rank, _MOST_COMPONENTS)), rng=rng, max_iter=200, fit_params={"tol": 1e-3}
    )
    ica.fit(eeg, decim=stride)
    sources = _side_by_side(ica.get_sources(eeg).get_data())
    correlations = np.corrcoef(sources, guides)[: len(sources), len(sources) :]
    strongest = np.abs(correlations).max(axis=1, initial=0)
    ica.exclude = np.flatnonzero(strongest > _EYE_CORRELATION).tolist()
    for component in ica.exclude:
        reason = f"follows the eyes (r = {strongest[component]:.2f})"
        log.add("component", f"component {component + 1}", "removed", reason)
    ica.apply(eeg)


def _side_by_side(data: np.ndarray) -> np.ndarray:
    return np.concatenate(list(data), axis=1) if data.ndim == 3 else data


def _frontal_guide(data: np.ndarray, names: list[str]) -> np.ndarray:
    frontal = [names.index(name) for name in _FRONTAL if name in names][:2]
    if not frontal:
        raise InputError(
            "`preprocess.ica` needs an eye channel or a frontal one such as Fp1 to tell which "
            "components are the eyes. Set `ica: false`."
        )
    return (data[frontal].mean(axis=0) - data.mean(axis=0))[None]
