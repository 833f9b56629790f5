"""Gathers one run's fMRI series, repetition time and confounds from whichever files hold them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from dynconn.errors import InputError
from dynconn.io.fmri.atlas import read_atlas_regions
from dynconn.io.fmri.cifti import read_cifti
from dynconn.io.fmri.files import bold_format, confounds_file, is_from_fmriprep, sidecar_tr
from dynconn.io.fmri.images import read_gifti, read_nifti, to_source_mesh
from dynconn.io.fmri.prepared import read_prepared
from dynconn.io.fmri.tables import read_region_table, read_volume_table
from dynconn.io.stored.bold import Kind
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.head.cortex import template_cortex
from dynconn.preprocess.fmri.axes import seems_transposed
from dynconn.preprocess.fmri.cleaning import RawBold
from dynconn.settings.fmri import FmriSettings
from dynconn.settings.recording import Recording

_LONGEST_TR = 30


def read_run(
    recording: Recording, settings: FmriSettings, needs_tr: bool, log: QualityLog
) -> RawBold:
    raw = _read_series(recording, settings, log)
    raw = replace(raw, tr=_repetition_time(recording, raw, needs_tr, log))
    if not (path := confounds_file(recording)):
        if settings.confounds == [] or not (recording.bold and is_from_fmriprep(recording.bold)):
            return raw
        reason = f"no table of confounds lies beside {recording.bold.name}, so motion stays in"
        log.add("recording", "confounds", "suspect", reason)
        return replace(raw, lacks_confounds=True)
    table, n_volumes = read_volume_table(path, log), raw.series.shape[1]
    if len(table) != n_volumes:
        raise InputError(
            f"{path} has {len(table)} rows, but the fMRI has {n_volumes} volumes. Give the "
            "confounds of this run, one row for each volume."
        )
    own = raw.confounds.drop(columns=list(table), errors="ignore")
    return replace(raw, confounds=pd.concat([table, own], axis=1))


def _read_series(recording: Recording, settings: FmriSettings, log: QualityLog) -> RawBold:
    path = recording.bold
    if path and bold_format(path) == "table":
        regions, confounds = read_region_table(path, settings.confounds or [], log)
        raw = RawBold("regions", regions.to_numpy().T, list(regions), None, confounds, "table")
        return _with_axes_checked(raw, path, "give each volume a row", log)
    if path and (settings.atlas or bold_format(path) == "cifti"):
        return _regions_of_image(path, settings)
    prepared = read_prepared(recording.arrays) if recording.arrays else None
    if not path:
        assert prepared
        prepared.require("bold")
        raw = _numbered("prepared", prepared.bold, None, "arrays")
        others = prepared.vertices, prepared.laplacian, prepared.leadfield, prepared.spectrum
        if any(each is not None for each in others):  # Their shapes settle the axes.
            return raw
        return _with_axes_checked(raw, prepared.path, "save `bold` as site × volume", log)
    if bold_format(path) == "gifti":
        hemispheres, tr = read_gifti(path)
    elif prepared and prepared.vertices is not None:
        prepared.require("faces")
        (series,), tr = read_nifti(path, settings.assume_mni, (prepared.vertices, prepared.faces))
        return _numbered("prepared", series, tr, "nifti")
    else:
        hemispheres, tr = read_nifti(path, settings.assume_mni)
    series = to_source_mesh(hemispheres, template_cortex(settings.n_sources))
    return _numbered("surface", series, tr, bold_format(path))


def _regions_of_image(path: Path, settings: FmriSettings) -> RawBold:
    if bold_format(path) == "cifti":
        (regions, tr), source = read_cifti(path, settings.atlas), "cifti"
    elif bold_format(path) == "nifti" and settings.atlas:
        regions, tr = read_atlas_regions(path, settings.atlas, settings.assume_mni)
        source = "atlas"
    else:
        raise InputError(
            f"{path} is a GIFTI file, and `atlas` serves NIfTI and CIFTI. Give the run's image, or "
            "remove `atlas`."
        )
    return RawBold("regions", regions.to_numpy().T, list(regions), tr, regions[[]], source)


def _with_axes_checked(raw: RawBold, path: Path, fix: str, log: QualityLog) -> RawBold:
    if not seems_transposed(raw.series):
        return raw
    reason = f"{path.name} is smoother from site to site than in time; if it is transposed, {fix}"
    log.add("recording", "axes", "suspect", reason)
    return replace(raw, seems_transposed=True)


def _numbered(kind: Kind, series: np.ndarray, tr: float | None, source: str) -> RawBold:
    sites = [str(number + 1) for number in range(len(series))]
    return RawBold(kind, series, sites, tr, pd.DataFrame(index=range(series.shape[1])), source)


def _repetition_time(
    recording: Recording, raw: RawBold, needs_tr: bool, log: QualityLog
) -> float | None:
    """The table's, else the sidecar's, else the header's."""
    path = recording.bold or recording.arrays
    stored = (sidecar_tr(recording.bold) if recording.bold else None) or raw.tr
    tr = recording.tr or stored
    if tr is None and raw.source != "arrays" and (needs_tr or raw.source != "table"):
        raise InputError(
            f"The repetition time (TR) of {path} is missing: neither the file nor a JSON sidecar "
            "gives it. Add a `tr` column, in seconds, to the recordings table."
        )
    if tr and not 0 < tr <= _LONGEST_TR:
        raise InputError(
            f"{path} has a repetition time (TR) of {tr:g}, which cannot be seconds. Give it in "
            "seconds in the `tr` column of the recordings table."
        )
    if tr and stored and abs(tr - stored) > 0.01 * tr:
        log.add("recording", "TR", "retimed", f"the table says {tr:g} s, the file {stored:g} s")
    return tr
