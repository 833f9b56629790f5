"""Removes drifts and confounds from fMRI series, and marks what cannot be used."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dynconn.errors import InputError, listing, suggestion
from dynconn.io.stored.bold import Bold, Kind
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.bold_regression import nuisance_regressors, residuals
from dynconn.methods.runs import true_runs
from dynconn.settings.fmri import USUAL_HIGH_PASS, FmriSettings

_MOTION = [f"{kind}_{axis}" for kind in ("trans", "rot") for axis in "xyz"]
_FMRIPREP_CHOICE = [*_MOTION, "white_matter", "csf"]
_MARKERS = ("framewise_displacement", "non_steady_state")
_FEWEST_FREE_VOLUMES = 10


@dataclass(frozen=True)
class RawBold:
    """A run as it was read: site × volume series, and volume × column confounds."""

    kind: Kind
    series: np.ndarray
    sites: list[str]
    tr: float | None
    confounds: pd.DataFrame
    source: str
    """`nifti`, `gifti`, `atlas`, `cifti`, `table` or `arrays`."""
    seems_transposed: bool = False
    lacks_confounds: bool = False


def clean_bold(raw: RawBold, settings: FmriSettings, log: QualityLog) -> Bold:
    """One regression removes trend, slow cosines, confounds and bad volumes together."""
    good_volumes = _good_volumes(raw, settings.max_motion, log)
    good_sites = _good_sites(raw, good_volumes, log)
    high_pass = _high_pass(raw, settings.high_pass)
    names = _chosen_confounds(raw.confounds, settings.confounds)
    # Differences of motion parameters have no first value.
    confounds = raw.confounds[names].fillna(raw.confounds[names].mean()).dropna(axis=1)
    series = np.where(good_sites[:, None] & good_volumes, raw.series, 0.0)
    detrend = raw.source != "arrays" or bool(high_pass or names)
    regressors = None
    if detrend:
        regressors = nuisance_regressors(confounds.to_numpy(float), high_pass, raw.tr)
        _check_length(good_volumes.sum(), confounds.shape[1], regressors.shape[1])
        series[good_sites] = residuals(series[good_sites], regressors, good_volumes)
    applied = {"source": raw.source, "detrended": detrend, "high_pass": high_pass}
    applied |= {"confounds": list(confounds), "n_left_out": int((~good_volumes).sum())}
    if "framewise_displacement" in raw.confounds:
        applied["max_motion"] = settings.max_motion
    applied |= {
        name: True for name in ("seems_transposed", "lacks_confounds") if getattr(raw, name)
    }
    if settings.atlas and raw.source in ("atlas", "cifti"):
        applied["atlas"] = settings.atlas.name
    return Bold(
        log.recording,
        raw.kind,
        series,
        raw.sites,
        raw.tr,
        good_sites,
        good_volumes,
        applied,
        regressors,
    )


def _check_length(n_good: int, n_confounds: int, n_regressors: int) -> None:
    if n_good - n_regressors - 1 < _FEWEST_FREE_VOLUMES:
        raise InputError(
            f"{n_good} usable volumes are too few for {n_confounds} confounds and "
            f"{n_regressors - n_confounds} drift terms. Choose fewer `confounds`, or give a longer "
            "run."
        )


def _high_pass(raw: RawBold, asked: float | None) -> float:
    if asked is None:
        return USUAL_HIGH_PASS if raw.tr and raw.source != "arrays" else 0.0
    if asked and not raw.tr:
        raise InputError(
            "`high_pass` needs the repetition time (TR), which is missing. Add a `tr` column, in "
            "seconds, to the recordings table."
        )
    if raw.tr and asked >= 0.5 / raw.tr:
        raise InputError(
            f"a TR of {raw.tr:g} s holds nothing above {0.5 / raw.tr:.3g} Hz. Lower `high_pass`."
        )
    return asked


def _chosen_confounds(table: pd.DataFrame, asked: list[str] | None) -> list[str]:
    if asked is None:
        if "framewise_displacement" in table and set(_MOTION) <= set(table):
            return [name for name in _FMRIPREP_CHOICE if name in table]
        return [name for name in table if not name.startswith(_MARKERS)]
    if asked and table.shape[1] == 0:
        raise InputError(
            f"`confounds` names {listing(asked)}, but the run has no table of confounds. Name one "
            "in the `confounds` column of the recordings table."
        )
    for name in asked:
        if name not in table:
            raise InputError(f"there is no confound '{name}'. {suggestion(name, table)}")
    return asked


def _good_volumes(raw: RawBold, max_motion: float, log: QualityLog) -> np.ndarray:
    finite = np.isfinite(raw.series)
    faults = {
        "missing values": finite[finite.any(axis=1)].sum(axis=0) <= finite.any(axis=1).sum() / 2,
        "not in a steady state": raw.confounds.filter(regex="^non_steady_state").gt(0).any(axis=1),
        f"head motion over {max_motion:g} mm": raw.confounds.filter(["framewise_displacement"])
        .gt(max_motion)
        .any(axis=1),
    }
    good = np.ones(raw.series.shape[1], bool)
    for reason, marks in faults.items():
        bad = np.asarray(marks) & good
        for start, stop in true_runs(bad):
            span = f"volumes {start + 1}–{stop}" if stop > start + 1 else f"volume {stop}"
            log.add("segment", span, "left out", reason)
        good &= ~bad
    if good.sum() < _FEWEST_FREE_VOLUMES:
        raise InputError(
            f"only {good.sum()} of its {len(good)} volumes are usable. Check that the data have a "
            "volume in each row of a table or each column of `bold`, or raise `max_motion`."
        )
    return good


def _good_sites(raw: RawBold, good_volumes: np.ndarray, log: QualityLog) -> np.ndarray:
    series = raw.series[:, good_volumes]
    complete = np.isfinite(series).all(axis=1)
    varying = (series != series[:, :1]).any(axis=1)
    if not (complete & varying).any():
        raise InputError("none of its sites has a complete signal that varies. Check the file.")
    for reason, bad in (("missing values", ~complete), ("flat", complete & ~varying)):
        if raw.kind == "regions":
            for index in np.flatnonzero(bad):
                log.add("channel", raw.sites[index], "dropped", reason)
        elif bad.any():
            log.add(
                "recording", f"{bad.sum()} sites", "used in part", f"{reason} at {bad.sum()} sites"
            )
    return complete & varying
