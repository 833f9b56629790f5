"""The detectors that `graph` is compared with. Each gives scores and window × edge evidence."""

import numpy as np

from dynconn.methods.graphs.networks import laplacian, squared_separations
from dynconn.methods.graphs.spectrum import characteristic_response
from dynconn.methods.seizure.baseline import Baseline, decibels, finite_median
from dynconn.methods.seizure.stream import Batch, Trail, WindowStream


class CrvDetector:
    """‖rₜ − rₜ₋₁‖ between sub-band CRVs of the heat-kernel Laplacian (after Maheshwari 2022).

    The score is that distance against its own baseline, in dB. With too few channels for the
    eigenvectors asked for, there is no score.
    """

    def __init__(
        self,
        stream: WindowStream,
        memory: float,
        step: float,
        eigenvectors: tuple[int, int],
        sigma_per_window: bool,
        two_sided: bool,
    ) -> None:
        window = stream.length / stream.sfreq
        self._band = slice(eigenvectors[0] - 1, eigenvectors[1])
        self._widths = None if sigma_per_window else Baseline((), memory, window, step)
        self._distances = Baseline((), memory, window, step)
        self._last, self._two_sided = Trail(2), two_sided

    def push(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        separations = squared_separations(batch.signals)
        linked = batch.usable[:, :, None] & batch.usable[:, None, :]
        first, second = np.triu_indices(linked.shape[-1], k=1)
        # The Laplacian's last eigenvalue is zero, so it needs one more node than eigenvectors.
        if len(batch.usable.T) <= self._band.stop:
            return np.full(len(linked), np.nan), np.full(batch.usable.shape, np.nan)
        width = decibels(finite_median(np.where(linked, separations, np.nan)[:, first, second]))
        if self._widths:
            usual = self._widths.push(width)
            width = np.where(np.isnan(usual), width, usual)
        sigma = 10 ** (np.nan_to_num(width) / 20)
        weights = np.exp(-separations / (2 * sigma[:, None, None] ** 2)) * linked
        responses = characteristic_response(laplacian(weights), self._band)
        responses[batch.usable.sum(axis=1) <= self._band.stop] = np.nan
        changes = np.diff(self._last.push(responses))[..., 0] ** 2
        # Far from the baseline all weights vanish, and what is left of the distance is rounding.
        distances = decibels(changes.sum(axis=1) + 1e-12)
        scores = distances - self._distances.push(distances)
        return np.abs(scores) if self._two_sided else scores, changes


class LineLengthDetector:
    """Σ |xₜ − xₜ₋₁| (Esteller et al. 2001) over its baseline, averaged over channels, in dB."""

    def __init__(self, stream: WindowStream, memory: float, step: float) -> None:
        shape = (len(stream.montage.ends),)
        self._baseline = Baseline(shape, memory, stream.length / stream.sfreq, step)

    def push(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        changes = np.diff(batch.signals)
        lengths = decibels(np.abs(changes, out=changes).sum(axis=-1) ** 2 * batch.usable)
        evidence = lengths - self._baseline.push(lengths)
        count = np.maximum(np.count_nonzero(~np.isnan(evidence), axis=1), 1)
        return 2 * decibels(np.nansum(10 ** (evidence / 20), axis=1) / count), evidence


class AmplitudeDetector:
    """The largest absolute value in any channel, in µV. It has no baseline."""

    def push(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        peaks = np.where(batch.usable, 1e6 * np.abs(batch.signals).max(axis=-1), np.nan)
        return np.fmax.reduce(peaks, axis=1), peaks
