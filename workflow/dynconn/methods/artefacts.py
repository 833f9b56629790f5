"""Finds broken samples, bad channels and outlying trials. Signals are in volts."""

import numpy as np

FLAT_BELOW = 1e-8
_SMALLEST_SPIKE = 500e-6
_MOST_WINDOWS = 200
FEWEST_TO_COMPARE = 8
FEWEST_TO_CORRELATE = 16
EYE_CORRELATION = 0.5
EYE_KURTOSIS = 2.0


def robust_spread(values: np.ndarray, axis: int = -1) -> np.ndarray:
    """The median absolute deviation, scaled to equal the SD of normal data."""
    deviations = np.abs(values - np.median(values, axis=axis, keepdims=True))
    return 1.4826 * np.median(deviations, axis=axis)


def find_spikes(signal: np.ndarray) -> np.ndarray:
    """Indices of glitches: a few samples that leap from their neighbours as no brain signal can."""
    jumps = np.abs(np.diff(signal))
    limit = max(_SMALLEST_SPIKE, 50 * float(np.median(jumps[:: 1 + len(jumps) // 5000])))
    near = np.flatnonzero(jumps > limit)[:, None] + np.arange(-2, 4)
    suspects = np.unique(near.clip(0, len(signal) - 1))
    neighbours = (suspects[:, None] + np.arange(-4, 5)).clip(0, len(signal) - 1)
    return suspects[np.abs(signal[suspects] - np.median(signal[neighbours], axis=1)) > limit]


def bridge(signal: np.ndarray, broken: np.ndarray) -> None:
    """Replace broken samples in place by straight lines, so that a filter does not spread them."""
    if broken.all():
        signal[:] = 0
    elif broken.any():
        intact = np.flatnonzero(~broken)
        signal[broken] = np.interp(np.flatnonzero(broken), intact, signal[intact])


def sample_windows(data: np.ndarray, length: int) -> np.ndarray:
    """Up to 200 evenly spread windows of channel × time data, as window × channel × time."""
    length = min(length, data.shape[1])
    count = min(data.shape[1] // length, _MOST_WINDOWS)
    starts = np.linspace(0, data.shape[1] - length, count).astype(int)
    return np.stack([data[:, start : start + length] for start in starts])


def find_bad_channels(windows: np.ndarray) -> dict[int, str]:
    """Bad channels of window × channel × time data, with the reason for each.

    The criteria follow the PREP pipeline (Bigdely-Shamlo et al. 2015), taken as medians over
    windows so that blinks and other brief events condemn no channel.
    """
    centred = windows - windows.mean(axis=2, keepdims=True)
    spread = np.median(centred.std(axis=2), axis=0)
    reasons = {int(channel): "flat" for channel in np.flatnonzero(spread < FLAT_BELOW)}
    live = np.flatnonzero(spread >= FLAT_BELOW)
    if len(live) < FEWEST_TO_COMPARE:  # Too few to say what is typical.
        return reasons
    centred = centred[:, live]
    roughness = np.median(np.diff(centred).std(axis=2), axis=0)
    criteria = {
        "amplitude far above the other channels": _stands_out(spread[live], ratio=4),
        "high-frequency noise": _stands_out(roughness, ratio=4),
    }
    if len(live) >= FEWEST_TO_CORRELATE:  # In sparser caps, healthy ones correlate weakly too.
        unit = centred / np.maximum(np.linalg.norm(centred, axis=2, keepdims=True), 1e-30)
        correlation = np.abs(unit @ unit.transpose(0, 2, 1)) * (1 - np.eye(len(live)))
        best = np.median(correlation.max(axis=2), axis=0)
        criteria["unrelated to all other channels"] = (best < 0.4) & (np.median(best) > 0.6)
    for reason, flags in criteria.items():
        for channel in live[flags]:
            reasons.setdefault(int(channel), reason)
    return reasons


def find_outlying_trials(peak_to_peak: np.ndarray) -> np.ndarray:
    """Which entries of trial × channel amplitudes stand far out from the channel's other trials."""
    return np.stack([_stands_out(channel, ratio=3) for channel in peak_to_peak.T], axis=1)


def _stands_out(sizes: np.ndarray, ratio: float) -> np.ndarray:
    """Above `ratio` times the median, and over four robust SDs above it on a log scale."""
    logs = np.log(np.maximum(sizes, 1e-30))
    return logs - np.median(logs) > max(np.log(ratio), 4 * float(robust_spread(logs)))


def find_line_frequency(windows: np.ndarray, sfreq: float) -> float | None:
    """50 or 60 Hz, where the spectrum has a clear peak at one of them."""
    tapered = (windows - windows.mean(axis=-1, keepdims=True)) * np.hanning(windows.shape[-1])
    power = np.mean(np.abs(np.fft.rfft(tapered)) ** 2, axis=(0, 1)) + 1e-40
    frequencies = np.fft.rfftfreq(windows.shape[-1], 1 / sfreq)
    prominence = {}
    for line in (50.0, 60.0):
        distance = np.abs(frequencies - line)
        if line + 1 < sfreq / 2 and (distance < 7).sum() > 2:
            prominence[line] = power[distance.argmin()] / np.median(power[distance < 7])
    return max(
        (line for line in prominence if prominence[line] > 3),
        key=prominence.__getitem__,
        default=None,
    )
