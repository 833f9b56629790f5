"""Scores one recording chunk by chunk, and writes its detections."""

from pathlib import Path

import numpy as np
import xarray as xr

from dynconn.analyses.seizure.scored import Scored
from dynconn.analyses.seizure.szcore import write_szcore
from dynconn.errors import InputError
from dynconn.io.eeg.continuous import Continuous
from dynconn.io.eeg.gaps import seconds_filled
from dynconn.io.eeg.notes import log_notes
from dynconn.io.stored.names import file_name
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.seizure.alarms import strongest_edges
from dynconn.methods.seizure.baseline import warm_up_seconds
from dynconn.methods.seizure.monitor import SeizureMonitor, join
from dynconn.methods.seizure.montage import bipolar_montage
from dynconn.methods.seizure.stream import LOWEST_RATE
from dynconn.settings.analyses.seizure import DetectorSettings


def score_recording(eeg: Continuous, settings: DetectorSettings, log: QualityLog) -> xr.Dataset:
    monitor = SeizureMonitor(eeg.sfreq, eeg.channels, eeg.positions, settings)
    # Only the strongest derivations are kept, since days of evidence would fill the memory.
    parts = map(monitor.push, eeg.chunks())
    readings = join([part._replace(evidence=strongest_edges(part.evidence)) for part in parts])
    _log_losses(eeg, readings.alive, log)
    # A Laplacian's last eigenvalue is zero, so `crv` needs one more derivation than eigenvectors.
    n_usable, needed = (
        monitor.montage.usable(readings.alive).sum(axis=1),
        settings.crv_eigenvectors[1] + 1,
    )
    most = n_usable.max(initial=0) or len(monitor.montage.ends)
    able = [name != "crv" or most >= needed for name in monitor.detectors]
    for name, own, can_score in zip(monitor.detectors, readings.scores.T, able, strict=True):
        if np.isnan(own).all():
            reason = (
                f"it needs over {warm_up_seconds(settings.window, settings.step):g} s of signal"
            )
            if not can_score:
                reason = f"it needs {needed} derivations, and the montage gives {most}"
            log.add("recording", name, f"not scored by {name}", reason)
    axes = ("time", "detector")
    variables = {
        "score": (axes, readings.scores),
        "sustained": (axes, readings.sustained),
        "alarm": (axes, readings.alarms),
        "strongest": ((*axes, "rank"), readings.evidence),
        "threshold": ("detector", monitor.thresholds),
        "can_score": ("detector", np.array(able, bool)),
    }
    coords = {"time": readings.times, "detector": monitor.detectors}
    attrs = {name: getattr(settings, name) for name in ("window", "step", "min_duration")}
    attrs |= {"duration": eeg.duration, "paused": seconds_filled(eeg.raw), "sfreq": eeg.sfreq}
    return xr.Dataset(variables, coords | {"derivation": monitor.montage.names}, attrs)


def check_recording(eeg: Continuous, settings: DetectorSettings) -> None:
    if eeg.sfreq < LOWEST_RATE:
        raise InputError(
            f"it is sampled at {eeg.sfreq:g} Hz, too slowly to tell a seizure from muscle. "
            f"Export it at {LOWEST_RATE:g} Hz or more."
        )
    most = len(bipolar_montage(eeg.channels, eeg.positions).ends) - 1
    chosen = settings.crv_eigenvectors != DetectorSettings().crv_eigenvectors
    if "crv" in settings.detectors and chosen and settings.crv_eigenvectors[1] > most:
        raise InputError(f"its channels give {most} eigenvectors. Lower `crv_eigenvectors`.")


def _log_losses(eeg: Continuous, alive: np.ndarray, log: QualityLog) -> None:
    log_notes(eeg.raw, log)
    for name, reason in eeg.left_out.items():
        log.add("channel", name, "left out", reason)
    some = alive.any(axis=1)
    if not some.all():
        log.add(
            "segment", "all channels", "left out", f"no signal ({1 - some.mean():.1%} of windows)"
        )
    for name, own in zip(eeg.channels, alive[some].T, strict=True):
        if len(own) and not own.any():
            log.add("channel", name, "dropped", "flat")
        elif not own.all():
            log.add("channel", name, "dropped in part", f"flat in {1 - own.mean():.1%} of windows")


def write_detections(folder: Path, recording: str, scored: Scored, eeg: Continuous) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    name = f"{file_name(recording.removesuffix('_eeg'))}_events.tsv"
    for detector in filter(scored.can_score, scored.detectors):
        events = []
        for start, stop in scored.detections(detector):
            peak, channels = scored.describe(detector, (start, stop))
            confidence = round(peak / (peak + scored.threshold(detector)), 3)
            events.append(
                {"onset": start, "duration": stop - start}
                | {"confidence": confidence, "channels": channels or None}
            )
        write_szcore(folder / detector / name, events, eeg.duration, eeg.raw.info["meas_date"])
