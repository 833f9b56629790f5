"""What fills clinical EEG between seizures. Additions are made in place, to channel × sample."""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from dynconn.simulate.scalp import Head, blink_topography, blinks, pink_noise, rhythm, shaped_noise

_JAW, _MUSCLES = ("T7", "T8"), ("T7", "T8", "F7", "F8", "Fp1", "Fp2", "O1", "O2")


def background(
    fields: np.ndarray, n_times: int, sfreq: float, rng: np.random.Generator
) -> np.ndarray:
    """Activity of about unit size, in which regions wax and wane and slow waves come and go."""
    frequencies = fft.rfftfreq(fft.next_fast_len(n_times, real=True), 1 / sfreq)
    sources = shaped_noise(np.maximum(frequencies, 1) ** -0.75, fields.shape[1], n_times, rng)
    for source in sources:
        source *= _drift(0.3, 60, n_times, sfreq, rng)
    slow = shaped_noise(1 / (1 + (frequencies / 3.5) ** 4), 6, n_times, rng)
    sources[:6] += slow * _drift(0.7, 400, n_times, sfreq, rng)
    eeg = (fields / np.sqrt(np.mean(np.sum(fields**2, axis=1)))) @ sources
    eeg += 0.1 * rng.standard_normal(eeg.shape, np.float32)
    return eeg * _drift(0.2, 300, n_times, sfreq, rng)


def add_rhythms(
    eeg: np.ndarray,
    posterior: np.ndarray,
    midline: np.ndarray,
    alpha_frequency: float,
    sfreq: float,
    rng: np.random.Generator,
) -> None:
    """Alpha for up to two minutes, sleep spindles, and bursts of drowsy theta."""
    kinds = [
        (posterior, alpha_frequency, 25, (2, 120), (0.8, 2.5)),
        (midline, 13.0, 40, (0.7, 2), (0.5, 1.2)),
        (midline, 5.0, 8, (2, 8), (0.7, 1.8)),
    ]
    for fields, frequency, per_hour, seconds, sizes in kinds:
        for stretch in _bursts(eeg, per_hour, seconds, sfreq, rng):
            n_times = stretch.shape[1]
            waves = rhythm(frequency, fields.shape[1], n_times, sfreq, rng)
            stretch += rng.uniform(*sizes) * fields @ waves * fade(n_times, 0.3 * sfreq)


def add_artefacts(eeg: np.ndarray, head: Head, sfreq: float, rng: np.random.Generator) -> None:
    """Blinks, muscle, chewing, movement and electrode pops, at their real sizes in volts."""
    eyes = blink_topography(head).astype(np.float32)[:, None]
    eeg += 150e-6 * eyes * blinks(eeg.shape[1], sfreq, rng, every=6).astype(np.float32)
    for stretch in _bursts(eeg, 4, (5, 25), sfreq, rng):
        stretch += 150e-6 * eyes * blinks(stretch.shape[1], sfreq, rng, every=0.6)
    for stretch in _bursts(eeg, 15, (1, 45), sfreq, rng):
        sites = tuple(rng.choice(_MUSCLES, rng.integers(1, 5), replace=False))
        stretch += rng.uniform(20e-6, 120e-6) * muscle(head, sites, stretch.shape[1], sfreq, rng)
    for stretch in _bursts(eeg, 2, (15, 90), sfreq, rng):
        n_times = stretch.shape[1]
        bite = np.maximum(np.sin(2 * np.pi * rng.uniform(1, 1.8) * np.arange(n_times) / sfreq), 0)
        stretch += rng.uniform(80e-6, 200e-6) * bite**2 * muscle(head, _JAW, n_times, sfreq, rng)
        stretch += 80e-6 * _near(head, _JAW).sum(axis=1, keepdims=True) * (bite - bite.mean())
    for stretch in _bursts(eeg, 6, (1, 15), sfreq, rng):
        n_times = stretch.shape[1]
        sway = np.cumsum(pink_noise(3, n_times, sfreq, rng), axis=1) * fade(n_times, sfreq / 2)
        stretch += 120e-6 * rng.standard_normal((len(eeg), 3)) @ (sway / sway.std())
    for stretch in _bursts(eeg, 6, (1, 60), sfreq, rng):
        n_times = stretch.shape[1]
        jumps = np.where(rng.random(n_times) < 1.5 / sfreq, rng.uniform(100e-6, 600e-6, n_times), 0)
        decay = np.exp(-np.arange(round(sfreq)) / (rng.uniform(0.05, 0.2) * sfreq))
        stretch[rng.integers(len(eeg))] += np.convolve(jumps, decay)[:n_times]


def muscle(
    head: Head, sites: tuple[str, ...], n_times: int, sfreq: float, rng: np.random.Generator
) -> np.ndarray:
    """Broadband noise of unit size at the sites, rising with frequency up to about 30 Hz."""
    frequencies = fft.rfftfreq(fft.next_fast_len(n_times, real=True), 1 / sfreq)
    noise = shaped_noise((4 + frequencies) / np.hypot(30, frequencies), len(sites), n_times, rng)
    return _near(head, sites) @ noise * fade(n_times, 0.2 * sfreq)


def fade(n_times: int, n_edge: float) -> np.ndarray:
    """One, but for a ramp at each end."""
    return np.minimum(np.minimum(np.arange(n_times), np.arange(n_times)[::-1]) / n_edge, 1)


def _near(head: Head, sites: tuple[str, ...]) -> np.ndarray:
    places = head.electrodes[[head.info.ch_names.index(site) for site in sites]]
    return np.exp(-np.linalg.norm(head.electrodes[:, None] - places, axis=-1) / 0.05)


def _drift(
    spread: float, seconds: float, n_times: int, sfreq: float, rng: np.random.Generator
) -> np.ndarray:
    """A log-normal gain that takes a new value about every `seconds`."""
    knots = np.arange(0, n_times / sfreq + seconds, seconds)
    per_second = np.interp(np.arange(n_times / sfreq + 1), knots, rng.normal(0, spread, len(knots)))
    return np.repeat(np.exp(per_second).astype(np.float32), int(np.ceil(sfreq)))[:n_times]


def _bursts(
    eeg: np.ndarray,
    per_hour: float,
    seconds: tuple[float, float],
    sfreq: float,
    rng: np.random.Generator,
) -> Iterator[np.ndarray]:
    """Views of stretches at random times, with log-uniform lengths."""
    for _ in range(rng.poisson(per_hour * eeg.shape[1] / sfreq / 3600)):
        length = min(round(np.exp(rng.uniform(*np.log(seconds))) * sfreq), eeg.shape[1])
        start = rng.integers(eeg.shape[1] - length + 1)
        yield eeg[:, start : start + length]
