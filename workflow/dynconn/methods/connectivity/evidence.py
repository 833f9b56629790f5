"""What one subject's trials of one condition say of coupling and of activity.

Sources that do not interact add nothing to the imaginary part of the cross-spectrum, however they
mix and however strong they grow (Nolte et al. 2004). It is kept for several folds of trials, since
products of different folds estimate its square without bias at any number of trials.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft

from dynconn.methods.connectivity.timing import part_times, trusted_span
from dynconn.methods.graphs.networks import Band
from dynconn.methods.wavelets import WaveletBank, morlet_coefficients

N_FOLDS = 4
_TAPERED_SHARE = 0.3


class Evidence(NamedTuple):
    """A part is a stretch of time or a rhythm. Any axes may stand in front."""

    quadrature: np.ndarray
    """Fold × part × node × node: Im of the cross-spectrum. NaN in folds for which trials lack."""
    cospectrum: np.ndarray
    """Part × node × node: its real part."""
    power: np.ndarray
    """Part × node: the mean over trials of their power in dB, the evoked response included."""
    evoked: np.ndarray
    """Part × node: the share of power that is locked to the event."""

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
    powers = (values.real**2 + values.imag**2).mean(axis=2)
    level = 10 * np.log10(np.maximum(powers, np.finfo(powers.dtype).tiny)).mean(axis=1)
    spectra = np.full((N_FOLDS, n_nodes, n_nodes), complex(np.nan, np.nan))
    n_folds, evoked = min(N_FOLDS, n_trials // (1 + locked)), np.zeros(n_nodes)
    if n_folds < 2:
        return Evidence(spectra.imag, spectra[0].real, level, evoked)
    # Folds of consecutive trials, since neighbouring trials are not independent.
    folds = np.array_split(values, n_folds, axis=1)
    means = np.array([fold.mean(axis=1) for fold in folds])
    rests = [fold - locked * mean[:, None] for fold, mean in zip(folds, means, strict=True)]
    weights = np.array_split(_trial_weights(np.hstack(rests)), n_folds)
    for index, (rest, own) in enumerate(zip(rests, weights, strict=True)):
        weighted = (rest * np.sqrt(own)[:, None]).reshape(n_nodes, -1)
        spectra[index] = weighted @ weighted.conj().T / ((len(own) - locked) * n_observations)
    if locked:
        shared = np.abs(means.sum(axis=0)) ** 2 - (np.abs(means) ** 2).sum(axis=0)
        total = n_folds * (n_folds - 1) * powers.mean(axis=1)
        evoked = shared.mean(axis=1) / np.where(total > 0, total, 1)
    return Evidence(spectra.imag, spectra[:n_folds].real.mean(axis=0), level, evoked)


def _trial_weights(values: np.ndarray) -> np.ndarray:
    """Of mean 1, and lower for loud trials. One weight for all nodes keeps their mixing linear."""
    powers, tiny = (values.real**2 + values.imag**2).mean(axis=2), np.float32(1e-30)
    loudness = (powers / np.maximum(np.median(powers, axis=1, keepdims=True), tiny)).mean(axis=0)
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
    span = trusted_span(start, trials.shape[-1] / sfreq, bank.widest)
    times = part_times(*span, bank.widest)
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
    return trials - trials @ basis @ basis.T
