"""Applies a user's overrides of trials."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dynconn.io.stored.quality import QualityLog
from dynconn.settings.overrides import OVERRULED, Override, applying, trial_place

_ROUNDING = 0.0051  # Names give onsets to two decimals.


def overruled_trials(
    spoilt: dict[int, str], trials: pd.DataFrame, overrides: Sequence[Override], log: QualityLog
) -> dict[int, str]:
    """The rows to drop of one recording's `trials`, which have a `name` and an `onset`."""
    spoilt = dict(spoilt)
    for row in applying(overrides, "trial", log.recording):
        if trials["averaged"].any():
            raise row.refusal("the recording holds averages, which have no trials.")
        found = [index for index, name in enumerate(trials["name"]) if _same(row.name, name)]
        if not found:
            _settle_lost(row, trials, log)
        for index in found:
            if row.action == "drop":
                spoilt[index] = OVERRULED
            else:
                fault = spoilt.pop(index, None)
                reason = OVERRULED + (f" ({fault})" if fault else "")
                log.add("trial", trials["name"].iloc[index], "kept", reason)
    return spoilt


def _same(written: str, name: str) -> bool:
    ours, theirs = trial_place(written), trial_place(name)
    return bool(ours and theirs and ours[0] == theirs[0] and abs(ours[1] - theirs[1]) < _ROUNDING)


def _settle_lost(row: Override, trials: pd.DataFrame, log: QualityLog) -> None:
    """A trial that was dropped before it was cut can be dropped again, but not kept."""
    for lost in log.rows:
        here = lost["recording"] == log.recording and lost["item"] == "trial"
        if here and _same(row.name, lost["name"]):
            if row.action == "keep":
                raise row.refusal(
                    f"it was never cut: {lost['reason']}. Where the cause is a marked stretch, "
                    "keep that `time`."
                )
            lost["reason"] = f"{OVERRULED} ({lost['reason']})"
            return
    if trials.empty:
        raise row.refusal("the recording has no trials. Remove the line.")
    at = (trial_place(row.name) or ("", 0))[1]
    places = np.array([(trial_place(name) or ("", 0))[1] for name in trials["name"]])
    nearest = trials["name"].iloc[np.abs(places - at).argmin()]
    raise row.refusal(f"there is no such trial. Name one as its page does, such as '{nearest}'.")
