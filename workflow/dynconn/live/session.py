"""The loop: take what has arrived, record it, analyse it, and publish a frame."""

import time
from collections import defaultdict
from contextlib import nullcontext
from threading import Event
from typing import Any

import numpy as np

from dynconn.live.board import Board
from dynconn.live.cortex import CortexMaps, why_no_cortex
from dynconn.live.feed import Feed, Packet
from dynconn.live.options import Options
from dynconn.live.recorder import Recorder
from dynconn.live.scalp import Faults, Network
from dynconn.live.scores import SeizureScores, TransitionScores
from dynconn.methods.seizure.stream import LOWEST_RATE

FRAME_RATE = 20
_IDLE_FRAME_SECONDS, _RETURNED_SECONDS, _BEHIND_SECONDS = 0.5, 5.0, 1.0


class Session:
    def __init__(self, feed: Feed, options: Options) -> None:
        self.feed, self.board, origin = feed, Board(), feed.origin
        self.recorder: Recorder | None = None
        self._transitions = TransitionScores(origin, options)
        self._scores: list[TransitionScores | SeizureScores] = [self._transitions]
        self._network = Network(origin.clean, self._transitions.window)
        self._faults, self._left_out = Faults(origin.raw), []
        if reason := why_no_cortex(origin.clean):
            self._left_out.append(f"The cortex is left out, since {reason}.")
        self._maps = None if reason else CortexMaps(origin.clean)
        if origin.raw["sfreq"] >= LOWEST_RATE:
            self._scores.append(SeizureScores(origin, options))
        else:
            self._left_out.append(f"Seizure scores need a rate of {LOWEST_RATE:g} Hz or more.")
        self._pictures: dict[str, Any] = {"edges": [], "maps": None}
        self._n_seen, self._arrived = 0, time.time()
        self._published = self._returned = -np.inf

    def describe(self) -> dict[str, Any]:
        """All that the page needs once."""
        origin = self.feed.origin
        return {
            "run": self.board.run,
            "kind": origin.kind,
            "title": origin.title,
            "channels": len(origin.raw.ch_names),
            "sfreq": origin.raw["sfreq"],
            "marks": [mark for mark in origin.marks if not mark.is_bad],
            "leftOut": self._left_out,
            "series": [series for scores in self._scores for series in scores.describe()],
            "head": self._network.describe(),
            "cortex": self._maps and self._maps.describe(),
        }

    def run(self, stop: Event) -> None:
        with self._maps.factorisation if self._maps else nullcontext():
            while not stop.is_set():
                self.step()
                time.sleep(-time.monotonic() % (1 / FRAME_RATE))
        self._take()

    def step(self) -> None:
        packets = self._take()
        rows: dict[str, list[Any]] = defaultdict(list)
        for packet in packets:
            self._n_seen, self._arrived = self._n_seen + packet.raw.shape[1], packet.arrived
            self._returned = time.monotonic() if packet.after_gap else self._returned
            self._faults.push(packet.raw)
            rows["bad"] += packet.bad
            for scores in self._scores:
                for key, new in scores.push(packet).items():
                    rows[key] += new
        if any(packet.clean.size for packet in packets):
            self._draw(np.hstack([packet.clean for packet in packets]))
        if packets or time.monotonic() - self._published > _IDLE_FRAME_SECONDS:
            self.board.publish(self._frame(), rows)
            self._published = time.monotonic()

    def _take(self) -> list[Packet]:
        """Samples reach the disk before anything else can go wrong with them."""
        packets = self.feed.pull()
        for packet in packets:
            if self.recorder:
                self.recorder.write(packet)
        return packets

    def _draw(self, clean: np.ndarray) -> None:
        faulty = self._faults.missing + self._faults.flat
        dead = len(faulty) == len(self.feed.origin.raw.ch_names)
        maps = self._maps and self._maps.push(clean)
        edges = self._network.push(self._transitions.matrix @ clean, faulty)
        self._pictures = {"edges": edges, "maps": None if dead else maps}

    def _frame(self) -> dict[str, Any]:
        state, message = self.feed.interruption() or self._state()
        recording = self.recorder and {
            "file": self.recorder.path.name,
            "seconds": self.recorder.seconds,
            "failure": self.recorder.failure,
        }
        return self._pictures | {
            "state": state,
            "message": message,
            "time": self._n_seen / self.feed.origin.raw["sfreq"],
            "arrived": self._arrived,
            "faulty": self._faults.missing + self._faults.flat,
            "recording": recording,
        }

    def _state(self) -> tuple[str, str]:
        if time.monotonic() - self._returned < _RETURNED_SECONDS:
            return "returned", "The stream has returned. The gap is shaded in the scores."
        if fault := self._faults.state():
            return fault
        if (lag := time.time() - self._arrived) > _BEHIND_SECONDS:
            return "behind", f"The analysis is {lag:.0f} s behind the signal."
        return "running", ""
