"""Scores each recording of one subject, chunk by chunk, and writes its detections."""

from pathlib import Path

import numpy as np
import xarray as xr

from dynconn.analyses.seizure.labels import event_names, labelled_seizures
from dynconn.analyses.seizure.scored import Scored, scores_path
from dynconn.analyses.seizure.szcore import write_szcore
from dynconn.errors import InputError, concerning
from dynconn.io.eeg.continuous import Continuous, open_continuous
from dynconn.io.eeg.gaps import log_gaps, seconds_filled
from dynconn.io.results import write_arrays, write_json
from dynconn.io.stored.names import file_name
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.seizure.alarms import strongest_edges
from dynconn.methods.seizure.baseline import Baseline
from dynconn.methods.seizure.monitor import SeizureMonitor, join
from dynconn.methods.seizure.montage import bipolar_montage
from dynconn.methods.seizure.stream import LOWEST_RATE
from dynconn.settings.analyses.seizure import DetectorSettings, LabelSettings
from dynconn.settings.recording import Recording


def run(
    scores: Path,
    detections: Path,
    recordings: list[Recording],
    montage: str | None,
    channels: list[str] | None,
    settings: DetectorSettings,
    labels: LabelSettings,
) -> None:
    subject_log, index = QualityLog(recordings[0].subject), []
    for number, recording in enumerate(recordings, start=1):
        print(f"{recording.name}: {number} of {len(recordings)}", flush=True)
        eeg, log = open_continuous(recording, montage, channels), subject_log.of(recording.name)
        with concerning(recording.path):
            _check(eeg, settings)
        seizures = labelled_seizures(recording, eeg.raw, labels, log)
        arrays = score_recording(eeg, settings, log)
        arrays.attrs |= {"subject": recording.subject, "recording": recording.name}
        write_arrays(scores_path(scores, recording.name), arrays)
        _write_detections(detections, recording.name, Scored(arrays, seizures), eeg)
        names = event_names(recording, eeg.raw)
        index.append({"recording": recording.name, "seizures": seizures, "event_names": names})
    write_json(scores / "recordings.json", index)
    subject_log.write(scores / "quality.tsv")


def score_recording(eeg: Continuous, settings: DetectorSettings, log: QualityLog) -> xr.Dataset:
    monitor = SeizureMonitor(eeg.sfreq, eeg.channels, eeg.positions, settings)
    # Only the strongest derivations are kept, since days of evidence would fill the memory.
    parts = map(monitor.push, eeg.chunks())
    readings = join([part._replace(evidence=strongest_edges(part.evidence)) for part in parts])
    _log_losses(eeg, readings.alive, log)
    for name, own in zip(monitor.detectors, readings.scores.T, strict=True):
        if np.isnan(own).all():
            reason = f"it needs over {_warm_up(settings):g} s of signal"
            reason += (name == "crv") * " and more channels"
            log.add("recording", name, f"not scored by {name}", reason)
    axes = ("time", "detector")
    variables = {
        "score": (axes, readings.scores),
        "sustained": (axes, readings.sustained),
        "alarm": (axes, readings.alarms),
        "strongest": ((*axes, "rank"), readings.evidence),
        "threshold": ("detector", monitor.thresholds),
    }
    coords = {"time": readings.times, "detector": monitor.detectors}
    attrs = {name: getattr(settings, name) for name in ("window", "step", "min_duration")}
    attrs |= {"duration": eeg.duration, "paused": seconds_filled(eeg.raw), "sfreq": eeg.sfreq}
    return xr.Dataset(variables, coords | {"derivation": monitor.montage.names}, attrs)


def _warm_up(settings: DetectorSettings) -> float:
    """Seconds until the first baseline, which comes at a whole number of its refreshes."""
    baseline = Baseline((1,), settings.baseline, settings.window, settings.step)
    levels = baseline.push(np.zeros((round(settings.baseline / settings.step), 1)))
    return settings.window + (int(np.isnan(levels).sum()) - 1) * settings.step


def _check(eeg: Continuous, settings: DetectorSettings) -> None:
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
    log_gaps(eeg.raw, log)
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


def _write_detections(folder: Path, recording: str, scored: Scored, eeg: Continuous) -> None:
    name = f"{file_name(recording.removesuffix('_eeg'))}_events.tsv"
    for detector in scored.detectors:
        events = []
        for start, stop in scored.detections(detector):
            peak, channels = scored.describe(detector, (start, stop))
            confidence = round(peak / (peak + scored.threshold(detector)), 3)
            events.append(
                {"onset": start, "duration": stop - start}
                | {"confidence": confidence, "channels": channels or None}
            )
        write_szcore(folder / detector / name, events, eeg.duration, eeg.raw.info["meas_date"])
