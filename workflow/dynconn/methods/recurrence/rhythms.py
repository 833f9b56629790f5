"""Cuts signals into windows of band-limited samples, and makes stationary surrogates of them."""

from collections.abc import Sequence

import numpy as np
from scipy import fft

from dynconn.methods.graphs.networks import Band
from dynconn.methods.transitions.detection import Signal
from dynconn.methods.windows import to_samples

Rhythms = list[np.ndarray]
"""Window × site × sample values of each band: complex for EEG, and one real band for fMRI."""

_CHUNK_SECONDS, _MARGIN_SECONDS = 120, 4
# Hertz over which a band fades out. A sharp edge would spread an artefact over many seconds.
_SKIRT = 1.0
# Of the usual power. Exporters pad a file's last record with a flat line.
_FAINTEST, _LOUDEST = 0.02, 100


def band_windows(signal: Signal, window: float, bands: Sequence[Band]) -> Rhythms:
    """Each band's analytic signal, shifted down to 0 Hz and kept at the rate that it needs.

    Windows adjoin, and a last incomplete one is dropped. Half the mean squared size of a window's
    samples is its power in the band.
    """
    length = to_samples(window, signal.sfreq)
    n_windows = signal.n_samples // length
    sizes = [int(np.ceil((high - low + _SKIRT) * window - 0.01)) for low, high in bands]
    if not n_windows:
        return [np.zeros((0, len(signal.read(0, 1)), size), np.complex64) for size in sizes]
    per_chunk, margin = (
        int(np.ceil(seconds / window)) for seconds in (_CHUNK_SECONDS, _MARGIN_SECONDS)
    )
    parts = []
    for first in range(0, n_windows, per_chunk):
        count = min(per_chunk, n_windows - first)
        start, stop = (first - margin) * length, (first + count + margin) * length
        values = signal.read(max(start, 0), min(stop, signal.n_samples)).astype(np.float32)
        beyond = (max(-start, 0), max(stop - signal.n_samples, 0))
        spectrum = fft.rfft(np.pad(values, ((0, 0), beyond), "reflect"), norm="forward")
        frequencies = fft.rfftfreq(stop - start, 1 / signal.sfreq)
        parts.append(
            [
                _baseband(spectrum, frequencies, band, count + 2 * margin, size)[margin:-margin]
                for band, size in zip(bands, sizes, strict=True)
            ]
        )
    return [np.concatenate(band) for band in zip(*parts, strict=True)]


def _baseband(
    spectrum: np.ndarray, frequencies: np.ndarray, band: Band, n_windows: int, per_window: int
) -> np.ndarray:
    inside = np.minimum(frequencies - band[0], band[1] - frequencies) / _SKIRT + 0.5
    bins = np.flatnonzero((inside > 0) & (frequencies > 0))
    gains = 2 * np.sin(np.pi / 2 * np.minimum(inside[bins], 1)).astype(np.float32)
    samples = fft.ifft(spectrum[:, bins] * gains, per_window * n_windows, norm="forward")
    return samples.reshape(len(spectrum), n_windows, per_window).transpose(1, 0, 2)


def power(samples: np.ndarray) -> np.ndarray:
    """The mean squared size along the last axis."""
    parts = np.ascontiguousarray(samples).view(samples.real.dtype)
    return np.einsum("...t,...t->...", parts, parts) / samples.shape[-1]


def is_plausible(rhythms: Rhythms) -> np.ndarray:
    """Which windows are neither flat nor many times louder, at most sites, than is usual."""
    level = np.median(sum(power(band) for band in rhythms), axis=1)
    usual = np.median(level[level > 0]) if level.any() else np.inf
    return (level > _FAINTEST * usual) & (level < _LOUDEST * usual)


class Surrogates:
    """Stationary signals with the same spectra and cross-spectra (Prichard and Theiler 1994).

    Each frequency gets a random phase, the same at all sites.
    """

    def __init__(self, rhythms: Rhythms) -> None:
        self._shapes = [band.shape for band in rhythms]
        self._real = not np.iscomplexobj(rhythms[0])
        joined = [band.transpose(1, 0, 2).reshape(band.shape[1], -1) for band in rhythms]
        self._spectra = [(fft.rfft if self._real else fft.fft)(band) for band in joined]

    def draw(self, rng: np.random.Generator) -> Rhythms:
        rhythms = []
        for spectrum, (n_windows, n_sites, length) in zip(self._spectra, self._shapes, strict=True):
            turns = np.exp(2j * np.pi * rng.random(spectrum.shape[1])).astype(spectrum.dtype)
            inverse = fft.irfft if self._real else fft.ifft
            samples = inverse(spectrum * turns, n_windows * length, overwrite_x=True)
            rhythms.append(samples.reshape(n_sites, n_windows, length).transpose(1, 0, 2))
        return rhythms
