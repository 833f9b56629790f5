"""Puts a subject's runs together into what the fusion and the GLM read."""

from collections.abc import Sequence
from typing import Any

import mne
import numpy as np

from dynconn.analyses.fusion.aligned import Aligned
from dynconn.analyses.fusion.eeg_spectrum import VolumeEeg, eeg_at_volumes
from dynconn.analyses.fusion.head import given_lead_field, subject_head
from dynconn.analyses.fusion.same_head import require_same
from dynconn.errors import InputError, concerning
from dynconn.io.fmri.prepared import Prepared, read_prepared
from dynconn.io.stored.bold import Bold
from dynconn.io.stored.quality import QualityLog
from dynconn.settings.analyses.fusion import AlignmentSettings
from dynconn.settings.overrides import Override
from dynconn.settings.preprocess import CleaningSettings
from dynconn.settings.recording import Recording

FEWEST_VOLUMES, FEWEST_CHANNELS = 20, 8


def align_subject(
    recordings: list[Recording],
    runs: list[Bold],
    settings: AlignmentSettings,
    cleaning: CleaningSettings,
    rng: np.random.Generator,
    log: QualityLog,
    overrides: Sequence[Override] = (),
) -> Aligned:
    prepared = [read_prepared(row.arrays) if row.arrays else None for row in recordings]
    eegs = [
        _eeg(row, run, arrays, settings, cleaning, rng, log.of(row.name), overrides)
        for row, run, arrays in zip(recordings, runs, prepared, strict=True)
    ]
    with concerning(f"Subject {log.subject}"):
        info = _shared_channels(eegs, log)
        spectra: list[Any] = [
            eeg.spectrum(info.ch_names, settings.bandwidth)
            if isinstance(eeg, VolumeEeg) and info
            else eeg.spectrum
            for eeg in eegs
        ]
        _check_runs(runs, spectra, eegs)
        for name in ("vertices", "faces", "laplacian"):
            require_same(name, [getattr(arrays, name, None) for arrays in prepared], recordings)
        good = [
            run.good_volumes & (eeg.good_volumes if isinstance(eeg, VolumeEeg) else True)
            for run, eeg in zip(runs, eegs, strict=True)
        ]
        _check_size(sum(int(each.sum()) for each in good), len(spectra[0]))
        fields = [
            given_lead_field(row, arrays, eeg, info)
            for row, arrays, eeg in zip(recordings, prepared, eegs, strict=True)
        ]
        require_same("leadfield", fields, recordings)
        head = subject_head(runs[0], prepared[0], fields[0], info)
    records = [
        {"name": run.name, "fmri": run.applied, "eeg": getattr(eeg, "applied", None)}
        for run, eeg in zip(runs, eegs, strict=True)
    ]
    return Aligned(
        spectrum=np.concatenate(spectra, axis=2),
        bold=np.hstack([_scaled(run, kept) for run, kept in zip(runs, good, strict=True)]),
        good=np.concatenate(good),
        runs=np.repeat(np.arange(len(runs)), [len(each) for each in good]),
        channels=info.ch_names if info else [str(row + 1) for row in range(len(spectra[0]))],
        frequencies=eegs[0].frequencies,
        tr=runs[0].tr,
        lead_field=head.lead_field,
        positions=head.positions,
        laplacian=head.laplacian,
        applied={"runs": records, "template_head": head.template},
    )


def _eeg(
    recording: Recording,
    run: Bold,
    prepared: Prepared | None,
    settings: AlignmentSettings,
    cleaning: CleaningSettings,
    rng: np.random.Generator,
    log: QualityLog,
    overrides: Sequence[Override],
) -> VolumeEeg | Prepared:
    n_volumes = run.series.shape[1]
    if run.kind == "regions":
        raise InputError(
            f"{recording.bold} holds region series, but fusion needs the fMRI on the cortex. "
            "Give a NIfTI image, GIFTI files or prepared `arrays`."
        )
    if prepared and (prepared.spectrum is not None or not recording.path):
        prepared.require("spectrum", "leadfield")
        for row in (row for row in overrides if row.recording in (None, recording.name)):
            raise row.refusal(f"{prepared.path} holds a prepared spectrum, which is not cleaned.")
        if prepared.spectrum.shape[2] != n_volumes:
            raise InputError(
                f"The EEG and the fMRI differ in length: `spectrum` in {prepared.path} has "
                f"{prepared.spectrum.shape[2]} volumes, but {recording.bold} has {n_volumes}. "
                "Give one spectrum per volume."
            )
        if prepared.spectrum.min() < 0 or not prepared.spectrum.any():
            raise InputError(
                f"{prepared.path}: `spectrum` is negative in places, or all zero. Give power, not "
                "its logarithm or decibels."
            )
        return prepared
    if not run.tr:
        raise InputError(
            f"The repetition time (TR) of {recording.arrays} is missing, so {recording.path} "
            "cannot be aligned to it. Add a `tr` column, in seconds, to the recordings table."
        )
    return eeg_at_volumes(recording, n_volumes, run.tr, settings, cleaning, rng, log, overrides)


def _shared_channels(eegs: list[VolumeEeg | Prepared], log: QualityLog) -> mne.Info | None:
    infos = [eeg.info for eeg in eegs if isinstance(eeg, VolumeEeg)]
    if not infos:
        return None
    if len(infos) < len(eegs):
        raise InputError("some runs have a prepared `spectrum` and some do not. Use one kind.")
    names = list(dict.fromkeys(name for info in infos for name in info.ch_names))
    shared = [name for name in names if all(name in info.ch_names for info in infos)]
    for name in (name for name in names if name not in shared):
        log.add("channel", name, "dropped", "not in every run")
    _check_size(FEWEST_VOLUMES, len(shared))
    return mne.pick_info(infos[0], [infos[0].ch_names.index(name) for name in shared])


def _check_runs(runs: list[Bold], spectra: list[Any], eegs: list[VolumeEeg | Prepared]) -> None:
    first = runs[0]
    for run, spectrum, eeg in zip(runs, spectra, eegs, strict=True):
        differences = {
            "TR": not np.isclose(run.tr or 0, first.tr or 0, rtol=0.01),
            "number of sources": len(run.series) != len(first.series),
            "channels or frequencies": spectrum.shape[:2] != spectra[0].shape[:2]
            or not np.array_equal(eeg.frequencies, eegs[0].frequencies),
        }
        for what in (what for what, differs in differences.items() if differs):
            raise InputError(
                f"the runs {first.name} and {run.name} differ in their {what}, so they cannot be "
                "fitted as one. Put them in separate studies."
            )


def _check_size(n_volumes: int, n_channels: int) -> None:
    if n_volumes < FEWEST_VOLUMES:
        raise InputError(
            f"only {n_volumes} volumes have good EEG and good fMRI, and fusion needs "
            f"{FEWEST_VOLUMES}. Add a run, or leave the subject out with `data.subjects`."
        )
    if n_channels < FEWEST_CHANNELS:
        raise InputError(
            f"there are {n_channels} good scalp channels, and locating a source needs at least "
            f"{FEWEST_CHANNELS}. Leave the subject out with `data.subjects`."
        )


def _scaled(run: Bold, good: np.ndarray) -> np.ndarray:
    """Images are standardised per source, so that large vessels do not take the atoms."""
    if not good.any():
        return np.zeros_like(run.series)
    centred = (run.series - run.series[:, good].mean(axis=1, keepdims=True)) * good
    if run.applied["source"] == "arrays":
        return centred
    spreads = centred[:, good].std(axis=1, keepdims=True)
    return centred / np.where(spreads > 0, spreads, 1)
