"""What one subject's trials of one condition say of coupling and of activity.

Sources that do not interact add nothing to the imaginary part of the cross-spectrum, however they
mix and however strong they grow (Nolte et al. 2004). It is kept for several folds of trials, since
products of different folds estimate its square without bias at any number of trials.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import fft

from dynconn.methods.connectivity.timing import part_times
from dynconn.methods.graphs.networks import Band
from dynconn.methods.wavelets import WaveletBank, morlet_coefficients

N_FOLDS = 4
_TAPERED_SHARE = 0.3
_TINY = np.float32(1e-30)


class Evidence(NamedTuple):
    """A part is a stretch of time or a rhythm. Any axes may stand in front."""

    quadrature: np.ndarray
    """Fold × part × node × node: Im of the cross-spectrum. NaN in folds for which trials lack."""
    cospectrum: np.ndarray
    """Part × node × node: its real part."""
    power: np.ndarray
    """Part × node: the mean over trials of their power in dB, the evoked response included."""
    evoked: np.ndarray
    """Part × node: the power that is locked to the event, relative to the rest."""

    @classmethod
    def stack(cls, each: Iterable["Evidence"]) -> "Evidence":
        return cls(*map(np.stack, zip(*each, strict=True)))

    def take(self, units: Sequence[int] | np.ndarray) -> "Evidence":
        return Evidence(*(values[units] for values in self))

    def in_parts(self, parts: np.ndarray) -> "Evidence":
        """For evidence with one axis of units in front."""
        return Evidence(self.quadrature[:, :, parts], *(values[:, parts] for values in self[1:]))


def gather_evidence(parts: Iterable[np.ndarray], locked: bool) -> Evidence:
    """From each part's complex node × trial × observation coefficients.

    If the trials are `locked` to an event, each fold loses its own mean. Two responses at different
    latencies would otherwise pass for lagged coupling.
    """
    stacked = Evidence.stack(_of_part(values, locked) for values in parts)
    return Evidence(*(np.asarray(own, "f4") for own in (stacked[0].swapaxes(0, 1), *stacked[1:])))


def _of_part(values: np.ndarray, locked: bool) -> Evidence:
    n_nodes, n_trials, n_observations = values.shape
    powers = _powers(values)
    level = 10 * np.log10(np.maximum(powers, _TINY)).mean(axis=1)
    spectra = np.full((N_FOLDS, n_nodes, n_nodes), complex(np.nan, np.nan))
    n_folds, evoked = min(N_FOLDS, n_trials // (1 + locked)), np.zeros(n_nodes)
    if n_folds < 2:
        return Evidence(spectra.imag, spectra[0].real, level, evoked)
    # Folds of consecutive trials, since neighbouring trials are not independent.
    ends = np.arange(n_folds + 1) * n_trials // n_folds
    sizes = np.diff(ends).astype(np.float32)
    if locked:
        means = np.add.reduceat(values, ends[:-1], axis=1) / sizes[:, None]
        shared = _powers(means.sum(axis=1)) - _powers(means).sum(axis=1)
        values = values - np.repeat(means, np.diff(ends), axis=1)
        powers = _powers(values)
        induced = np.maximum(powers.sum(axis=1) / (n_trials - n_folds), _TINY)
        # Only the excess over 1 is squeezed, so that chance values keep their mean of zero.
        ratio = shared / (n_folds * (n_folds - 1) * induced)
        evoked = np.minimum(ratio, 1) + np.log(np.maximum(ratio, 1))
    weighted = values * np.sqrt(_trial_weights(powers))[:, None]
    for index, (start, stop) in enumerate(pairwise(ends)):
        fold = weighted[:, start:stop].reshape(n_nodes, -1)
        spectra[index] = fold @ fold.conj().T / ((sizes[index] - locked) * n_observations)
    return Evidence(spectra.imag, spectra[:n_folds].real.mean(axis=0), level, evoked)


def _powers(values: np.ndarray) -> np.ndarray:
    """The mean squared size over the last axis."""
    reals = np.ascontiguousarray(values).view(values.real.dtype)
    return np.einsum("...n,...n->...", reals, reals) / values.shape[-1]


def _trial_weights(powers: np.ndarray) -> np.ndarray:
    """Of mean 1, and lower for loud trials. One weight for all nodes keeps their mixing linear."""
    loudness = (powers / np.maximum(np.median(powers, axis=1, keepdims=True), _TINY)).mean(axis=0)
    weights = 1 / np.maximum(loudness, max(np.median(loudness), 1e-6))
    return weights / weights.mean()


def evidence_by_rhythm(
    trials: np.ndarray, sfreq: float, rhythms: Sequence[Band], locked: bool
) -> Evidence:
    """From whole trial × node × time signals; each rhythm is a part."""
    n_times = trials.shape[-1]
    from_end = np.minimum(np.arange(n_times), np.arange(n_times)[::-1]) + 0.5
    taper = np.sin(np.pi / 2 * np.minimum(2 * from_end / (_TAPERED_SHARE * n_times), 1)) ** 2
    spectra = fft.rfft(detrended(trials).astype("f4") * taper.astype("f4")).transpose(1, 0, 2)
    frequencies = fft.rfftfreq(n_times, 1 / sfreq)
    parts = []
    for low, high in rhythms:
        outside = np.maximum(np.maximum(low - frequencies, frequencies - high), 0)[1:]
        parts.append(spectra[..., 1 + np.flatnonzero(outside <= outside.min() + 1e-9)] / n_times)
    return gather_evidence(parts, locked)


def evidence_by_time(
    trials: np.ndarray, sfreq: float, start: float, bank: WaveletBank, locked: bool
) -> tuple[Evidence, np.ndarray]:
    """From detrended trial × node × time signals that begin at `start`; and the parts' middles."""
    times = part_times(start, trials.shape[-1] / sfreq, bank.widest)
    samples = np.round((times - start) * sfreq).astype(int)
    signals = np.ascontiguousarray(trials.transpose(1, 0, 2), "f4").transpose(1, 0, 2)
    each = [
        morlet_coefficients(signals, sfreq, frequency, cycles, samples.ravel())
        for frequency, cycles in zip(bank.frequencies, bank.cycles, strict=True)
    ]
    values = np.reshape(each, (len(each), *samples.shape, *each[0].shape[1:]))
    parts = values.transpose(1, 3, 4, 0, 2).reshape(len(samples), *each[0].shape[1:], -1)
    return gather_evidence(parts, locked), times.mean(axis=1)


def detrended(trials: np.ndarray) -> np.ndarray:
    """A drift would end in a step at both ends of every trial, and lock their phases there."""
    basis = np.linalg.qr(np.vander(np.arange(trials.shape[-1]), 2))[0].astype(trials.dtype)
    signals = trials.reshape(-1, len(basis))
    return (signals - signals @ basis @ basis.T).reshape(trials.shape)
