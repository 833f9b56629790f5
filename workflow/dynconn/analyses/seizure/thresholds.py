"""Each subject scored at the threshold that the other subjects chose."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from dynconn.analyses.seizure.tables import ALWAYS_ON
from dynconn.methods.seizure.scoring import count_intervals
from dynconn.methods.seizure.tuning import best_threshold

COUNTS = ["seizures", "hits", "false_alarms", "hours"]
_RATES = ["sensitivity", "precision", "f1", "false_alarms_per_day", "latency"]
_INTERVALS = [f"{rate}_{end}" for rate in (_RATES[0], _RATES[3]) for end in ("low", "high")]
THRESHOLD_COLUMNS = ("subject", "detector", "primary", "threshold", *_RATES, *COUNTS, *_INTERVALS)
_FEWEST_PATIENTS = 3
# On excerpts around seizures an alarm that never stops is never wrong, and the lowest threshold
# wins. So many false alarms of that one stand for about an hour of EEG away from seizures.
_FEWEST_CHANCES = 12


def left_out_rows(tradeoff: pd.DataFrame, most_per_day: float | None) -> Iterator[dict[str, Any]]:
    """From each subject's scores at each threshold; nothing with too little data.

    The row `all` sums up those scores, and gives the threshold that all subjects choose together.
    A subject for whom the others find no threshold is scored at the highest.
    """
    if tradeoff.empty:
        return
    if tradeoff[tradeoff["detector"] == ALWAYS_ON]["false_alarms"].sum() < _FEWEST_CHANCES:
        return
    for name, own in tradeoff[tradeoff["detector"] != ALWAYS_ON].groupby("detector", sort=False):
        subjects = [rows for _, rows in own.groupby("subject", sort=False)]
        total = np.sum([rows[COUNTS].to_numpy(float) for rows in subjects], axis=0)
        n_patients = own[own["seizures"] > 0]["subject"].nunique()
        if (
            n_patients < _FEWEST_PATIENTS
            or (overall := best_threshold(total, most_per_day)) is None
        ):
            continue
        chosen = []
        for rows in subjects:
            best = best_threshold(total - rows[COUNTS].to_numpy(float), most_per_day)
            chosen.append(rows.iloc[[-1 if best is None else best]])
        table = pd.concat(chosen)
        summary = {"subject": "all", "detector": name, "primary": own["primary"].iloc[0]}
        summary |= {"threshold": subjects[0]["threshold"].iloc[overall]}
        summary |= table[_RATES].mean().to_dict() | table[COUNTS].sum().to_dict()
        for row in (*table.to_dict("records"), summary):
            yield {str(k): v for k, v in row.items()} | count_intervals(*(row[n] for n in COUNTS))
