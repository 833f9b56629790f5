"""Which events the report shows, and the EEG around them."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.io.eeg.continuous import Continuous
from dynconn.methods.seizure.montage import bipolar_montage
from dynconn.methods.seizure.stream import CausalFilter

LENGTH, _SETTLING = 30.0, 5.0
_BEFORE_SEIZURE, _BEFORE_ALARM = 6.0, 22.0
_LOWEST_STORED_RATE = 100


def choose_events(events: pd.DataFrame, most: int) -> pd.DataFrame:
    """Each subject and outcome in turn, the highest scores first."""
    ordered = events.sort_values("peak", ascending=False, kind="stable")
    ordered["turn"] = ordered.groupby(["subject", "outcome"]).cumcount()
    ordered["place"] = ordered.groupby(["turn", "outcome"]).cumcount()
    return ordered.sort_values(["turn", "place"], kind="stable").head(most).sort_index()


def excerpt_start(event: dict[str, Any]) -> float:
    if event["outcome"] == "miss":
        return event["onset"] - _BEFORE_SEIZURE
    if event["outcome"] == "hit":
        return event["onset"] + max(-_BEFORE_SEIZURE, event["latency"] - LENGTH + 3)
    return event["onset"] - _BEFORE_ALARM


def cut_excerpt(eeg: Continuous, start: float) -> xr.Dataset:
    first, shown, last = (
        round(max(0.0, time) * eeg.sfreq) for time in (start - _SETTLING, start, start + LENGTH)
    )
    filtered, _ = CausalFilter(eeg.sfreq, len(eeg.channels)).push(eeg.read(first, last))
    montage = bipolar_montage(eeg.channels, eeg.positions)
    stride = max(1, int(eeg.sfreq // _LOWEST_STORED_RATE))
    signals = 1e6 * montage.derive(filtered)[:, shown - first :: stride]
    times = (shown + stride * np.arange(signals.shape[1])) / eeg.sfreq
    eeg_variable = (("derivation", "time"), signals.astype(np.float32), {"units": "µV"})
    return xr.Dataset({"eeg": eeg_variable}, {"derivation": montage.names, "time": times})
