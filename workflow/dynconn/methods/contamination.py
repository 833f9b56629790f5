"""How much of a signal looks like eyes or muscle, and whether that differs between two sets."""

from collections.abc import Iterable

import numpy as np

EYE_BAND, MUSCLE_BAND = (1.0, 4.0), (25.0, 45.0)
_LEAST_FOR_MUSCLE = 30.0
_FRONT = 0.05  # Metres before the ears, in head coordinates.


def power_density(windows: np.ndarray, sfreq: float) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies, and the one-sided Hann periodogram along the last axis."""
    taper = np.hanning(windows.shape[-1] + 2)[1:-1]
    spectrum = np.fft.rfft((windows - windows.mean(axis=-1, keepdims=True)) * taper)
    density = 2 * (spectrum.real**2 + spectrum.imag**2) / (sfreq * np.sum(taper**2))
    return np.fft.rfftfreq(len(taper), 1 / sfreq), density


def contamination(
    blocks: Iterable[np.ndarray], sfreq: float, forward: np.ndarray, low_pass: float | None
) -> dict[str, np.ndarray]:
    """Per window, for blocks of window × channel × time volts; NaN where it cannot be measured.

    `amplitude` is the median channel's RMS in µV. `eyes` is the slow amplitude of the two channels
    that lie furthest `forward`, as a multiple of the median channel's. `muscle` is the fast RMS
    over all channels, in µV.
    """
    whole, slow, fast = np.concatenate([_powers(1e6 * own, sfreq) for own in blocks], axis=1)
    eyes = muscle = np.full(len(whole), np.nan)
    front = [index for index in np.argsort(-forward)[:2] if forward[index] > _FRONT]
    if front and (usual := np.median(slow.mean(axis=0))) > 0:
        eyes = np.sqrt(slow[:, front].mean(axis=1) / usual)
    if min(low_pass or np.inf, sfreq / 2) >= _LEAST_FOR_MUSCLE:
        muscle = np.sqrt(fast.mean(axis=1))
    return {"amplitude": np.sqrt(np.median(whole, axis=1)), "eyes": eyes, "muscle": muscle}


def _powers(windows: np.ndarray, sfreq: float) -> np.ndarray:
    frequencies, density = power_density(windows, sfreq)
    bands = [(low <= frequencies) & (frequencies <= high) for low, high in (EYE_BAND, MUSCLE_BAND)]
    powers = [density[..., inside].sum(axis=-1) * frequencies[1] for inside in bands]
    return np.stack([windows.var(axis=-1), *powers])


def log_ratio_test(first: np.ndarray, second: np.ndarray, paired: bool) -> tuple[float, float]:
    """The ratio of two sets' geometric means, and the p-value of a t-test on the logarithms."""
    from scipy.special import stdtr  # scipy.stats would add half a second to every page.

    logs = [np.log(first / second)] if paired else [np.log(first), np.log(second)]
    difference = logs[0].mean() - (0 if paired else logs[1].mean())
    if min(map(len, logs)) < 2:
        return float(np.exp(difference)), np.nan
    variances = np.array([max(own.var(ddof=1), 1e-24) / len(own) for own in logs])
    freedom = variances.sum() ** 2 / np.sum(variances**2 / [len(own) - 1 for own in logs])
    p_value = 2 * stdtr(freedom, -abs(difference) / np.sqrt(variances.sum()))
    return float(np.exp(difference)), float(p_value)
