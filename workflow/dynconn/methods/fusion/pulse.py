"""The artefact that each heartbeat leaves in EEG recorded in a magnetic field."""

import numpy as np

N_COMPONENTS = 4
DELAY = 0.21  # Seconds from the R peak to the middle of the artefact (Niazy et al. 2005).
_LEAST_EXCESS = 2.0


def beat_windows(beats: np.ndarray, sfreq: float) -> np.ndarray:
    """Beat × lag sample numbers, which may pass the ends; wide enough for all but long pauses."""
    half = round(np.quantile(np.diff(beats), 0.9) * sfreq / 2)
    return np.round((beats + DELAY) * sfreq).astype(int)[:, None] + np.arange(-half, half + 1)


def pulse_artefact(signal: np.ndarray, windows: np.ndarray) -> np.ndarray:
    """The artefact in one channel without drift, by an optimal basis set (Niazy et al. 2005).

    Each beat gets the mean beat and its own amounts of the first principal components. As
    published, those take in any strong rhythm too. So a component counts here only as far as it
    is stronger at the beats than at other times, as a rhythm that knows no heart is not.
    """
    length, inside = windows.shape[1], (windows >= 0) & (windows < len(signal))
    whole = inside.all(axis=1)
    samples = windows.clip(0, len(signal) - 1)
    mean = signal[samples[whole]].mean(axis=0)
    # Where windows overlap, a sample belongs to the nearer beat.
    bounds = (windows[1:, length // 2] + windows[:-1, length // 2]) // 2
    own = inside & (windows >= np.r_[0, bounds][:, None])
    own &= windows < np.r_[bounds, len(signal)][:, None]
    artefact = np.zeros(len(signal))
    artefact[samples[own]] = np.broadcast_to(mean, windows.shape)[own]
    rest = signal - artefact
    locked = rest[samples[whole]]
    basis = _principal_components(locked)
    shifts = np.arange(1, 8) * length // 8
    others = (np.roll(rest, shift)[samples[whole]] for shift in shifts)
    elsewhere = np.min([np.mean((other @ basis) ** 2, axis=0) for other in others], axis=0)
    excess = np.mean((locked @ basis) ** 2, axis=0) / np.maximum(elsewhere, 1e-300)
    gains = np.where(excess > _LEAST_EXCESS, 1 - 1 / np.maximum(excess, 1), 0)
    artefact[samples[own]] += (((rest[samples] * inside) @ basis * gains) @ basis.T)[own]
    return artefact


def _principal_components(rows: np.ndarray) -> np.ndarray:
    """Column × component, from the smaller of the two Gram matrices."""
    if len(rows) >= rows.shape[1]:
        return np.linalg.eigh(rows.T @ rows)[1][:, -N_COMPONENTS:]
    basis = rows.T @ np.linalg.eigh(rows @ rows.T)[1][:, -N_COMPONENTS:]
    return basis / np.maximum(np.linalg.norm(basis, axis=0), 1e-300)
