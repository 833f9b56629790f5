"""The triggers of a stimulus channel, and whether they or the annotations are the events."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import mne
import numpy as np

# BioSemi keeps the amplifier's status above the 16 trigger bits.
_TRIGGER_BITS = 2**16 - 1
_TRIGGERS_PER_NOTE = 5
_MOST_REPEATS_OF_A_NOTE = 2


class Triggers(NamedTuple):
    channel: str
    onsets: np.ndarray
    """Seconds from the first sample."""
    codes: list[str]
    sfreq: float

    def count_marked(self, marks: Sequence[tuple[float, float, str]]) -> int:
        """How many triggers have one of these annotations at their own sample or the next."""
        times, slack = np.sort([onset for onset, _, _ in marks]), 1.5 / self.sfreq
        before, after = (np.searchsorted(times, self.onsets + edge) for edge in (-slack, slack))
        return int(np.count_nonzero(after > before))

    def outweigh(self, marks: Sequence[tuple[float, float, str]]) -> bool:
        """Whether these annotations are only stray notes: few, brief and apart from any trigger."""
        repeats = Counter(name for _, _, name in marks)
        return (
            _TRIGGERS_PER_NOTE * len(marks) <= len(self.codes)
            and all(count <= _MOST_REPEATS_OF_A_NOTE for count in repeats.values())
            and all(duration < 1 for _, duration, _ in marks)
            and not self.count_marked(marks)
        )


def read_triggers(raw: mne.io.BaseRaw, channel: str | None = None) -> Triggers | None:
    """Those of `channel`, or else of the main stimulus channel if there is one."""
    kinds = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    names = [channel] if channel else [name for name, kind in kinds if kind == "stim"]
    if not names:
        return None
    name = next((name for name in names if name in ("STI 014", "STI101", "Status")), names[0])
    found = mne.find_events(raw, name, consecutive=True, shortest_event=1, mask=_TRIGGER_BITS)
    # Unused inputs above the eight usual ones can stay high. A return to that level is no event.
    idle = np.bitwise_and.reduce(found[:, 1:], axis=None) & ~0xFF
    found = found[found[:, 2] != idle]
    sfreq = raw.info["sfreq"]
    return Triggers(name, (found[:, 0] - raw.first_samp) / sfreq, [*map(str, found[:, 2])], sfreq)
