"""A heart, its electrocardiogram, and the artefact that it leaves in EEG in the scanner."""

import mne
import numpy as np


def with_pulse(raw: mne.io.BaseRaw, microvolts: float, rng: np.random.Generator) -> mne.io.BaseRaw:
    """Adds the artefact and an ECG channel in place, unless its size is 0."""
    if not microvolts:
        return raw
    sfreq, beats = raw.info["sfreq"], heartbeats(raw.duration, rng)
    waves = pulse_waves(beats, len(raw.ch_names), raw.n_times, sfreq, rng)
    raw[:] = raw.get_data() + 1e-6 * microvolts * waves
    ecg = 1e-3 * (electrocardiogram(beats, raw.n_times, sfreq) + rng.normal(0, 0.02, raw.n_times))
    heart = mne.io.RawArray(ecg[None], mne.create_info(["ECG"], sfreq, "ecg"), verbose="error")
    return raw.add_channels([heart], force_update_info=True)


def heartbeats(seconds: float, rng: np.random.Generator) -> np.ndarray:
    """The times of R peaks: about 68 a minute, with the slow swing of breathing."""
    count = int(seconds / 0.7)
    times = np.cumsum(0.88 + 0.05 * np.sin(np.arange(count) * 1.3) + rng.normal(0, 0.02, count))
    return times[times < seconds]


def electrocardiogram(beats: np.ndarray, n_times: int, sfreq: float) -> np.ndarray:
    """R peaks of 1, with their S and T waves."""
    lags = _since(beats - 0.1, n_times, sfreq)[1] - 0.1
    waves = ((1, 0, 0.012), (-0.3, 0.035, 0.012), (0.25, 0.28, 0.05))
    return np.sum([size * np.exp(-(((lags - at) / sd) ** 2) / 2) for size, at, sd in waves], axis=0)


def pulse_waves(
    beats: np.ndarray, n_channels: int, n_times: int, sfreq: float, rng: np.random.Generator
) -> np.ndarray:
    """Channel × time, with peaks near 1: three motions, whose size and delay vary by the beat."""
    total = np.zeros((n_channels, n_times))
    delayed = beats + rng.normal(0, 0.008, len(beats))
    beat, lags = _since(delayed, n_times, sfreq)
    for hertz, at, sd in ((4, 0.22, 0.08), (7, 0.3, 0.09), (10, 0.4, 0.1)):
        wave = np.sin(2 * np.pi * hertz * (lags - at)) * np.exp(-(((lags - at) / sd) ** 2) / 2)
        sizes = rng.normal(1, 0.15, len(beats))[beat]
        total += np.outer(rng.normal(0, 4 / hertz, n_channels), wave * sizes)
    return total


def _since(beats: np.ndarray, n_times: int, sfreq: float) -> tuple[np.ndarray, np.ndarray]:
    """For each sample, the last beat and the seconds since; negative before the first."""
    times = np.arange(n_times) / sfreq
    last = (np.searchsorted(beats, times) - 1).clip(0)
    return last, times - beats[last]
