"""The seizure analysis's result files, and the names that the report gives their values."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import xarray as xr

from dynconn.report import style
from dynconn.settings.analyses.seizure import SeizureSettings

DETECTORS = {"graph": "Graph", "crv": "CRV", "line_length": "Line length", "amplitude": "Amplitude"}
IN_TEXT = {"graph": "graph", "crv": "CRV", "line_length": "line-length", "amplitude": "amplitude"}
COLOURS = dict(zip(DETECTORS, style.PALETTE, strict=False))
OUTCOMES = {
    "hit": "Found",
    "miss": "Missed",
    "false_alarm": "False alarm",
    "unlabelled": "Detection",
}


@dataclass(frozen=True)
class SeizureResults:
    performance: pd.DataFrame
    events: pd.DataFrame
    roc: pd.DataFrame
    tradeoff: pd.DataFrame
    thresholds: pd.DataFrame
    timelines: pd.DataFrame
    inventory: pd.DataFrame
    quality: pd.DataFrame
    excerpts: list[xr.Dataset]
    truth: list[dict[str, Any]]
    settings: SeizureSettings

    @property
    def detector(self) -> str:
        return self.settings.detectors[0]

    @property
    def overall(self) -> pd.DataFrame:
        """A row per detector, the leading one first."""
        return self.performance[self.performance["subject"] == "all"]

    @property
    def aim(self) -> str:
        """What a threshold from other subjects was chosen for."""
        if (most := self.settings.max_false_alarms_per_day) is None:
            return "the best F1"
        return f"most seizures within {most:g} false alarms per day"

    @property
    def unlabelled(self) -> pd.DataFrame:
        return self.inventory[self.inventory["seizures"].isna()]

    def planted(self, event: Any) -> str:
        """What was planted at a simulated seizure; empty for any other event."""
        for patient in self.truth:
            for each in patient["seizures"]:
                if (each["recording"], each["onset"]) == (event.recording, event.onset):
                    kind = "generalised" if each["generalised"] else f"focal at {patient['focus']}"
                    return kind + ", subtle" * each["subtle"]
        return ""


def unit(detector: str) -> str:
    return "µV" if detector == "amplitude" else "dB"


def clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02d}:{rest:02d}"
