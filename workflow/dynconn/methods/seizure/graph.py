"""The `graph` detector: lasting rhythmic power on several edges of the electrode graph.

The power on the edges, Σ (xᵢ − xⱼ)² = xᵀLx, weights high spatial frequencies and ignores the
reference. Each edge's power P in a band is compared with its baseline B and with what three benign
sources would add to that band:

    guarded = 10 log₁₀ P / (B + a·slow + b·muscle + c·alpha)

`slow` and `muscle` are the edge's own rise below 1.5 Hz and above 24 Hz; `alpha` is the rise of
8–13 Hz power over the back of the head. An artefact explains its own rise, whereas an ictal rhythm
stands out even from the muscle that comes with it.
"""

import numpy as np
from scipy import fft, signal

from dynconn.methods.seizure.baseline import Baseline, decibels, finite_median
from dynconn.methods.seizure.montage import Montage
from dynconn.methods.seizure.stream import Batch, Trail, WindowStream

RHYTHMS = ((2, 3.5), (3, 5), (4.5, 7), (7, 9.5), (9, 13), (13, 17), (16, 22))
_SLOW, _MUSCLE = (0.5, 1.5), (24, 36)
_ALPHA = slice(3, 5)
_CENTRES = np.mean(RHYTHMS, axis=1)
# Movement falls off as 1/f² from 1 Hz, and blinks from 2 Hz. Muscle weakens towards the low
# frequencies. Alpha leaks into the bands beside it and into its harmonic.
_FROM_MOVEMENT, _FROM_BLINKS = (1 / _CENTRES) ** 2, (2 / _CENTRES) ** 2
_FROM_MUSCLE = np.where(_CENTRES < 9, 0.5, 1.0)
_FROM_ALPHA = np.array([0, 0, 0.1, 2, 2, 0.1, 0.1])
# An edge that is far quieter than the others, as between bridged electrodes, would magnify noise.
_QUIETEST_SHARE = 0.25
# Seizures bring muscle and movement, so half of an explained rise still counts, up to 3 dB.
_EXPLAINED_SHARE, _MOST_EXPLAINED = 0.5, 3.0
# A change of state or of the recording raises most edges alike. So many tell it from a focus, and
# a generalised seizure outgrows the part of it that counts.
_FEWEST_FOR_SPREAD, _MOST_WIDESPREAD = 5, 9.0
# Metres between the midpoints of edges; the two temporal chains lie further apart.
_FIELD_REACH = 0.11


class GraphDetector:
    def __init__(
        self, stream: WindowStream, memory: float, step: float, smoothing: float, widespread: float
    ) -> None:
        montage, n_edges = stream.montage, len(stream.montage.ends)
        self._taper = signal.windows.hann(stream.length, sym=False)
        self._bands = _band_weights(stream)
        shape = (n_edges, self._bands.shape[1])
        self._baseline = Baseline(shape, memory, stream.length / stream.sfreq, step)
        self._recent = Trail(max(1, round(smoothing / step)))
        self._widespread = widespread if n_edges >= _FEWEST_FOR_SPREAD else 0.0
        self._posterior = _posterior_edges(montage.positions)
        by_eyes = [any(end.startswith(("Fp", "AF")) for end in ends) for ends in montage.ends]
        self._from_slow = np.where(np.array(by_eyes)[:, None], _FROM_BLINKS, _FROM_MOVEMENT)
        self._suspect, self._counts = _field_tests(montage)

    def push(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        """Each window's score, and window × edge evidence, in dB."""
        spectra = fft.rfft(batch.signals * self._taper)[..., : len(self._bands)]
        power = (spectra.real**2 + spectra.imag**2) @ self._bands
        power[~batch.usable] = np.nan
        usual = 10 ** (self._baseline.push(decibels(power)) / 10)
        # Smoothing before the best band is taken asks a rhythm to stay at about one frequency.
        bands = finite_median(self._recent.push(self._evidence(power, usual)))
        shared = np.nan_to_num(finite_median(bands.mT)).clip(0, _MOST_WIDESPREAD)
        evidence = (bands - self._widespread * shared[:, None]).max(axis=-1)
        evidence[~batch.usable] = np.nan
        return self._field(evidence), evidence

    def _evidence(self, power: np.ndarray, usual: np.ndarray) -> np.ndarray:
        usual = np.maximum(usual, _QUIETEST_SHARE * finite_median(usual.mT)[:, None])
        rise = np.maximum(power - usual, 0)
        alpha = finite_median(rise[:, self._posterior, _ALPHA].max(axis=-1))
        benign = self._from_slow * rise[..., -2:-1] + _FROM_MUSCLE * rise[..., -1:]
        benign += _FROM_ALPHA * np.nan_to_num(alpha)[:, None, None]
        plain = decibels((power / usual)[..., :-2])
        guarded = decibels(power[..., :-2] / (usual[..., :-2] + benign))
        return guarded + np.minimum(_EXPLAINED_SHARE * (plain - guarded), _MOST_EXPLAINED)

    def _field(self, evidence: np.ndarray) -> np.ndarray:
        """The mean of the strongest edges, once the most suspect electrode is taken away.

        A seizure has a field over several electrodes, and a faulty contact has none.
        """
        strongest = np.nan_to_num(evidence, nan=-np.inf).argmax(axis=1)
        others = np.where(self._suspect[strongest], np.nan, evidence[:, None])
        counts = self._counts[strongest]
        without = np.fmin.reduce(_top_mean(others, counts), axis=1)
        return np.where(np.isnan(without), _top_mean(evidence, counts[:, 0]), without)


def _field_tests(montage: Montage) -> tuple[np.ndarray, np.ndarray]:
    """For each end of each edge: the edges to leave out, and how many of the rest to average.

    Only an edge nearby can bear out a focal field. Where a sparse montage has none besides those
    of the suspect electrode, they stay in.
    """
    touching = np.array(
        [[[own[end] in other for other in montage.ends] for end in (0, -1)] for own in montage.ends]
    )
    distances = np.linalg.norm(montage.positions[:, None] - montage.positions, axis=-1)
    near = ~(distances > _FIELD_REACH)[:, None]
    suspect = touching & (near & ~touching).any(axis=-1, keepdims=True)
    most = max(2, round(len(montage.ends) / 10))
    return suspect, np.minimum((near & ~suspect).sum(axis=-1), most)


def _band_weights(stream: WindowStream) -> np.ndarray:
    """Bin × band weights that give the mean power density as it was before the filter."""
    frequencies = fft.rfftfreq(stream.length, 1 / stream.sfreq)
    top = min(_MUSCLE[1], 0.45 * stream.sfreq)
    frequencies = frequencies[frequencies <= top]
    edges = np.array([*RHYTHMS, _SLOW, (min(_MUSCLE[0], top - 3), top)])
    # Soft edges keep a band the same whether or not its limits fall on a bin.
    inside = np.minimum(frequencies[:, None] - edges[:, 0], edges[:, 1] - frequencies[:, None])
    shares = np.clip(1 + inside / frequencies[1], 0, 1)
    shares[0] = 0
    gain = np.abs(signal.sosfreqz(stream.filter.sections, frequencies, fs=stream.sfreq)[1]) ** 2
    return shares / shares.sum(axis=0) / np.maximum(gain, 1e-3)[:, None]


def _posterior_edges(positions: np.ndarray) -> np.ndarray:
    """The hindmost quarter of the edges; all of them where positions are unknown."""
    if not np.isfinite(positions).all():
        return np.arange(len(positions))
    return np.argsort(positions[:, 1], kind="stable")[: max(2, round(len(positions) / 4))]


def _top_mean(values: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """The mean of the `counts` largest values on the last axis; NaN if it has none."""
    top = np.where(np.arange(values.shape[-1]) < counts[..., None], -np.sort(-values), np.nan)
    found = np.count_nonzero(~np.isnan(top), axis=-1)
    return np.nansum(top, axis=-1) / np.where(found, found, np.nan)
