"""The graph detector against CRV, line length and an amplitude threshold, on simulated patients."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.replication.claim import Claim, Plot, spread
from dynconn.replication.patients import DEFAULTS, Case
from dynconn.report.seizure.results import DETECTORS

REPEATS = {"quick": 12, "full": 96}
_SECONDS, _SEIZURES = 3600, 2
_MULTIPLES = 2 ** (np.arange(-6, 7) / 4)
_F1, _MULTIPLE = "Event F1", "Threshold, as a multiple of its default"
_FALSE = "False alarms per day"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    case = Case(_SECONDS, _SEIZURES, 128, rng)
    readings, rows = case.read(detectors=list(DETECTORS)), []
    for column, (name, label) in enumerate(DETECTORS.items()):
        auc = case.auc(readings.times, readings.scores[:, column])
        for multiple in _MULTIPLES:
            alarms = readings.sustained[:, column] >= multiple * DEFAULTS.threshold(name)
            scores = case.event_scores(readings.times, alarms)
            rows.append(
                {"Detector": label, _MULTIPLE: multiple, _F1: scores["f1"], "auc": auc}
                | {_FALSE: scores["false_alarms_per_day"], "sensitivity": scores["sensitivity"]}
            )
    return rows


def claims(table: pd.DataFrame) -> list[Claim]:
    default = table[table[_MULTIPLE] == 1]
    mean = default.groupby("Detector")[_F1].mean()
    graph, *rivals = DETECTORS.values()
    hours = table["repeat"].nunique() * _SECONDS / 3600
    summaries = [
        f"{name}: F1 {spread(own[_F1], 2)}, sensitivity {own['sensitivity'].mean():.0%}, "
        f"{own[_FALSE].mean():.0f} false alarms a day, AUC {spread(own['auc'], 2)}"
        for name, own in default.groupby("Detector", sort=False)
    ]
    best = table.groupby(["Detector", _MULTIPLE])[_F1].mean().groupby("Detector").max()[rivals]
    return [
        Claim(
            "dynconn",
            "At its default threshold, the graph detector finds simulated seizures with an event "
            "F1 of 0.8, and better than the CRV, line length and amplitude at theirs.",
            "None. The detector and the simulated patients are ours.",
            f"On {hours:g} simulated hours, one per patient. {'. '.join(summaries)}.",
            "Its mean F1 over patients is at least 0.8 and above that of each of the others.",
            bool(mean[graph] >= 0.8 and mean[graph] > mean[rivals].max()),
            Plot(default, "Detector", _F1),
        ),
        Claim(
            "dynconn",
            "No threshold lets the CRV, line length or plain amplitude match the graph detector.",
            "None.",
            "Mean F1 at the best threshold, chosen in hindsight: "
            f"{', '.join(f'{name} {value:.2f}' for name, value in best.items())}. "
            f"{graph} at its default: {spread(default[_F1][default['Detector'] == graph], 2)}.",
            "The graph detector's mean F1 at its default is above the best of each of the others.",
            bool(mean[graph] > best.max()),
            Plot(table, _MULTIPLE, _F1, "Detector", log_x=True),
        ),
    ]
