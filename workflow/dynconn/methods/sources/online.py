"""The factorisation for streaming data (Montoya Martínez 2014, section 6.1)."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Self

import numpy as np

from dynconn.methods.sources import factorisation
from dynconn.methods.sources.inverse import DEPTH
from dynconn.methods.sources.problem import Sources, project
from dynconn.methods.sources.whitening import depth_weights, whitener

_TURNS = 3


@dataclass(frozen=True)
class _Map:
    """One B, with all that the updates of C need. It is replaced whole, so threads need no lock."""

    coding: Sources
    filters: np.ndarray
    """Component × channel: the closed form of C."""


class OnlineFactorisation:
    """Sources from packets of samples: C follows every packet, B the last `window` seconds.

    `lead_field` is channel × source, or channel × source × 3. λ is `fraction` × λmax, anew for
    each B. Feed it high-passed data: an offset would be taken for a source.

    Within `with`, B is updated on a second thread and `push` does not wait for it. Otherwise
    `push` updates B itself, so that results can be repeated exactly.
    """

    def __init__(
        self,
        lead_field: np.ndarray,
        sfreq: float,
        window: float = 1 / 32,
        rank: int = 4,
        fraction: float = 0.1,
        depth: float = DEPTH,
    ) -> None:
        if not 0 < fraction < 1 or rank < 1 or window <= 0:
            raise ValueError("Give a fraction between 0 and 1, and a positive rank and window.")
        self._whitener = whitener(np.eye(len(lead_field)))
        gain = np.tensordot(self._whitener, np.atleast_3d(lead_field), 1)
        self._weights = depth_weights(gain, depth)
        self._gain = gain * self._weights[:, None]
        self._shape = lead_field.shape[1:]
        self._length, self._rank, self._fraction = max(1, round(window * sfreq)), rank, fraction
        self._buffer = np.zeros((len(lead_field), 0))
        self._map: _Map | None = None
        self._worker: ThreadPoolExecutor | None = None
        self._running: Future | None = None

    def __enter__(self) -> Self:
        self._worker = ThreadPoolExecutor(1, "sources")
        return self

    def __exit__(self, *_: object) -> None:
        assert self._worker
        self._worker.shutdown()
        self._worker = None

    def push(self, packet: np.ndarray) -> np.ndarray:
        """Takes channel × sample potentials; returns their source (× 3) × sample moments.

        Samples that are not finite count as zero.
        """
        packet = np.asarray(packet, float)
        packet = packet[:, None] if packet.ndim == 1 else packet
        if packet.ndim != 2 or len(packet) != len(self._buffer):
            raise ValueError(f"A packet must be {len(self._buffer)} channels × samples.")
        packet = np.where(np.isfinite(packet).all(axis=0), packet, 0)
        self._buffer = np.hstack([self._buffer, packet])[:, -self._length :]
        if self._worker is None:
            self.update_map(self._buffer)
        elif self._running is None or self._running.done():
            if self._running:
                self._running.result()  # Raises what the thread raised.
            self._running = self._worker.submit(self.update_map, self._buffer)
        return self.moments(packet)

    def moments(self, packet: np.ndarray) -> np.ndarray:
        """The update of C: BC for these samples, under the latest B. Zero before the first."""
        current, moments = self._map, np.zeros((*self._gain.shape[1:], packet.shape[1]))
        if current:
            active, values = current.coding.active, current.coding.values
            moments[active] = (
                values * self._weights[active, None, None] @ (current.filters @ packet)
            )
        return moments.reshape(*self._shape, packet.shape[1])

    def update_map(self, window: np.ndarray) -> None:
        """The update of B, for channel × sample potentials, starting from the last one."""
        data = self._whitener @ window
        if np.linalg.norm(data) <= 1e-12 * np.linalg.norm(window):
            return
        most = factorisation.lambda_max(self._gain, data, self._rank, factorisation.GROUP_LASSO)
        unit, last = most / factorisation.UNIT_LAMBDA_MAX, self._map
        start = None
        if last:
            start = Sources(last.coding.active, last.coding.values @ (last.filters @ window) / unit)
        strength = self._fraction * factorisation.UNIT_LAMBDA_MAX
        coding = factorisation.factorise(
            self._gain, data / unit, strength, self._rank, start=start, turns=_TURNS
        ).coding
        patterns = project(self._gain[:, coding.active], coding.values)
        self._map = _Map(coding, factorisation.latent_sources(patterns, self._whitener))
