"""The speed of the online factorisation (Montoya Martínez 2014, section 6.1)."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.sources.online import OnlineFactorisation
from dynconn.replication.claim import Claim, Plot
from dynconn.simulate.dipoles import headset_stream

REPEATS = {"quick": 1, "full": 5}
TIME = "Processor time (ms)"
_SFREQ, _PACKET, _UPDATES = 128.0, 4, 100
_PUBLISHED_MS = {"B": 100, "C": 10}


def update_times(n_updates: int, rng: np.random.Generator) -> Iterator[dict[str, Any]]:
    """For 14 channels, 1,028 sources and T = K = 4."""
    lead_field, stream = headset_stream(n_updates * _PACKET, _SFREQ, rng)
    online = OnlineFactorisation(lead_field, _SFREQ, window=_PACKET / _SFREQ, rank=_PACKET)
    for packet in np.split(stream, n_updates, axis=1):
        for name, update in (("B", online.update_map), ("C", online.moments)):
            start = time.thread_time()
            update(packet)
            yield {"Update": name, TIME: 1000 * (time.thread_time() - start)}


def repeat(rng: np.random.Generator, full: bool) -> Iterator[dict[str, Any]]:
    return update_times(_UPDATES, rng)


def claims(table: pd.DataFrame) -> list[Claim]:
    times = table.groupby("Update")[TIME]
    speed = Claim(
        "Montoya Martínez 2014",
        "The online factorisation updates its map several times a second, at 14 channels "
        "and 1,028 sources.",
        "On a phone, B takes under 100 ms and C under 10 ms on average (section 6.1.1).",
        "; ".join(
            f"{name} {own.mean():.2g} ms (99% under {own.quantile(0.99):.2g})"
            for name, own in times
        )
        + ".",
        "Both means are under the published ones, on the machine that ran this report, "
        "not a phone.",
        all(times.mean()[name] < most for name, most in _PUBLISHED_MS.items()),
        Plot(table, "Update", TIME, marks=tuple(_PUBLISHED_MS.values()), log_y=True),
    )
    tapping = Claim(
        "Montoya Martínez 2014",
        "During finger tapping, the online factorisation shows a clearer fall of alpha "
        "power than LORETA.",
        "Figure 6.11, for one person; no number.",
        "Not measured.",
        "It rests on the thesis's own recording, which dynconn does not have.",
        None,
    )
    return [speed, tapping]
