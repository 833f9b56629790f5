"""A condition's episodes of coupling and of activity, and the verdict on any of its states."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dynconn.analyses.states.group import GroupNetworks
from dynconn.methods.connectivity.bands import in_band
from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.connectivity.verdict import kind_of
from dynconn.methods.edges import to_matrices
from dynconn.methods.states.episodes import Scan, coupling_change, reference_for, scan
from dynconn.seeds import generator
from dynconn.settings.analyses.states import SummarySettings

VERDICT = ("p_coupling", "p_activity", "kind")
EPISODE_COLUMNS = ("condition", "band", "what", "start", "stop", "p_adjusted", "compared_with")
_SMEAR = 1.5  # In SDs of the wavelet: how far a change reaches into the neighbouring state.


class Episode(NamedTuple):
    row: dict[str, Any]
    coupling: np.ndarray
    power: np.ndarray


@dataclass(frozen=True)
class Verdicts:
    group: GroupNetworks
    condition: str
    evidence: Evidence
    middles: np.ndarray
    baseline: np.ndarray
    scans: dict[str, Scan]
    alpha: float

    def episodes(self) -> list[Episode]:
        found, labels = [], {"condition": self.condition, "band": self.group.band}
        labels["compared_with"] = "baseline" if self.baseline.any() else "rest"
        for what, own in self.scans.items():
            for index in sorted(self._episodes(own)):
                start, stop = self._spans(own)[index]
                p_value = self._corrected(own.p_values[index])
                row = labels | {"what": what, "start": start, "stop": stop, "p_adjusted": p_value}
                change = coupling_change(self.evidence, self._parts(start, stop), self.baseline)
                found.append(Episode(row, to_matrices(change), self.power_change(start, stop)))
        return found

    def of_state(self, start: float, stop: float, is_reference: bool) -> dict[str, Any]:
        """From the stretches well inside the state, and the episodes whose middle lies in it."""
        first, last = interior(self.group, start, stop)
        parts, p_values = np.flatnonzero(self._parts(first, last)), []
        for own in self.scans.values():
            inside = (own.stretches[:, 0] >= parts[0]) & (own.stretches[:, 1] <= parts[-1] + 1)
            inside &= not is_reference
            for index in self._episodes(own):
                inside[index] |= start <= self._spans(own)[index].mean() < stop
            p_values.append(self._corrected(own.p_values[inside].min()) if inside.any() else np.nan)
        kind = kind_of(p_values[0], p_values[1], self.alpha)
        return dict(zip(VERDICT, (*p_values, kind), strict=True))

    def power_change(self, start: float, stop: float) -> np.ndarray:
        """The mean change of each node in dB; NaN where nothing is left to compare with."""
        inside, power = self._parts(start, stop), self.evidence.power.mean(axis=0)
        if not (reference := reference_for(inside, self.baseline)).any():
            return np.full(power.shape[1], np.nan)
        return power[inside].mean(axis=0) - power[reference].mean(axis=0)

    def _episodes(self, own: Scan) -> list[int]:
        # Without a baseline, whatever is left of the epoch mirrors the first episode.
        return own.episodes(self.alpha / self.group.n_families, None if self.baseline.any() else 1)

    def _corrected(self, p_value: float) -> float:
        return float(np.minimum(p_value * self.group.n_families, 1))

    def _parts(self, start: float, stop: float) -> np.ndarray:
        return parts_within(self.middles, start, stop)

    def _spans(self, own: Scan) -> np.ndarray:
        width = self.middles[1] - self.middles[0]
        return np.round(self.middles[0] + (own.stretches - 0.5) * width, 6) + 0.0


def condition_verdicts(
    group: GroupNetworks, condition: str, baseline: np.ndarray, settings: SummarySettings, seed: int
) -> Verdicts:
    """`baseline` is a mask over the group's times."""
    evidence, middles = group.evidence(condition)
    parts = np.zeros(len(middles), bool)
    if baseline.any():
        parts = parts_within(middles, *group.times[baseline][[0, -1]])
    rng = generator(seed, condition, group.band, "verdicts")
    scans = scan(evidence, parts, settings.permutations, rng)
    return Verdicts(group, condition, evidence, middles, parts, scans, settings.alpha)


def interior(group: GroupNetworks, start: float, stop: float) -> tuple[float, float]:
    """The span of a state that the neighbouring states hardly reach."""
    wavelet_sd = float(in_band(group.header, group.band)["evidence_sd"])
    margin = min(_SMEAR * wavelet_sd, (stop - start) / 4)
    first = start + margin if start > group.times[0] else -np.inf
    return first, stop - margin if stop < group.times[-1] else np.inf


def parts_within(middles: np.ndarray, start: float, stop: float) -> np.ndarray:
    """The parts whose middles lie in the span, or else the nearest."""
    outside = np.maximum(np.maximum(start - middles, middles - stop), 0)
    return outside <= outside.min() + 1e-9
