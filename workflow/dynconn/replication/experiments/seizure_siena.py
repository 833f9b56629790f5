"""The thesis's seizure detector on real seizures, where the Siena recordings are at hand."""

from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd

from dynconn.io.channels import montage_positions, standard_name
from dynconn.methods.seizure.monitor import SeizureMonitor
from dynconn.replication.claim import Claim, Plot, rate
from dynconn.report.seizure.results import DETECTORS
from dynconn.settings.analyses.seizure import SeizureSettings

REPEATS = {"quick": 1, "full": 1}
_SPLICE_AT, _PEAK = 60, "Highest score, as a multiple of the threshold"
_SEIZURE, _SPLICE = "Seizure", "Splice alone"


def repeat(rng: np.random.Generator, full: bool, data: Path | None = None) -> list[dict[str, Any]]:
    """Each file splices a quiet first minute to a seizure; two such minutes are the control."""
    if not data or not (table := data / "siena-seizures/recordings.tsv").exists():
        return []
    rows = []
    for _, files in pd.read_csv(table, sep="\t").groupby("subject")["path"]:
        raws = [mne.io.read_raw(table.parent / file, verbose=False) for file in files]
        signals, cut = [raw.get_data() for raw in raws], round(_SPLICE_AT * raws[0].info["sfreq"])
        for number, (raw, eeg) in enumerate(zip(raws, signals, strict=True)):
            rows += _peaks(raw.info, eeg, _SEIZURE)
            if (other := signals[(number + 1) % len(signals)]) is not eeg:
                rows += _peaks(raw.info, np.hstack([eeg[:, :cut], other[:, :cut]]), _SPLICE)
    return rows


def _peaks(info: mne.Info, eeg: np.ndarray, kind: str) -> list[dict[str, Any]]:
    names = [standard_name(name) or name for name in info.ch_names]
    positions = np.array([montage_positions()[name] for name in names])
    monitor = SeizureMonitor(info["sfreq"], names, positions, SeizureSettings())
    readings = monitor.push(eeg)
    peaks = np.nanmax(readings.sustained[readings.times > _SPLICE_AT], axis=0) / monitor.thresholds
    pairs = zip(monitor.detectors, peaks, strict=True)
    return [{"Detector": DETECTORS[name], "Recording": kind, _PEAK: peak} for name, peak in pairs]


def claims(table: pd.DataFrame) -> list[Claim]:
    alarms = (table[_PEAK] >= 1).groupby([table["Detector"], table["Recording"]], sort=False)
    shares, crv = alarms.mean().unstack(), DETECTORS["crv"]
    net = shares[_SEIZURE] - shares[_SPLICE]
    measured = (
        f"{name}: {rate(alarms.get_group((name, _SEIZURE)))} seizures found, and an alarm at "
        f"{rate(alarms.get_group((name, _SPLICE)))} splices"
        for name in table["Detector"].unique()
    )
    return [
        Claim(
            "Maheshwari 2022",
            "On real seizures, the CRV detector does as well as a classic detector.",
            "Tables 5.2 and 5.3, on CHB-MIT, whose figures are not at hand. The detector is a "
            "reconstruction.",
            "On excerpts of the Siena recordings (Detti 2020), which were in view when the graph "
            f"detector was set. {'. '.join(measured)}.",
            "Its share of seizures found, less its share of splices with an alarm, is at least "
            "that of line length.",
            bool(net[crv] >= net[DETECTORS["line_length"]]),
            Plot(table, "Detector", _PEAK, "Recording", marks=(1,)),
        )
    ]
