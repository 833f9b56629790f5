"""A subject's runs on the sites that they share, with each site's region and neighbours."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

from dynconn.errors import InputError, listing
from dynconn.io.fmri.prepared import read_prepared
from dynconn.io.stored.bold import Bold
from dynconn.methods.granger.lagged import predictable, standardised
from dynconn.methods.granger.nuisance import lagged_nuisance
from dynconn.methods.granger.regions import unplaced_regions
from dynconn.methods.head import mesh
from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.regions import coordinate_regions

_USUAL_SECONDS, _USUAL_LAGS, _LAGS_WITHOUT_TR = 10, (3, 8), 5


@dataclass(frozen=True)
class Sites:
    runs: list[np.ndarray]
    """Standardised site × volume series, with NaN in the volumes that were left out."""
    names: list[str]
    regions: np.ndarray
    region_names: list[str]
    grouping: str
    """How sites became regions: `sites`, `coordinates`, `components` or `clusters`."""
    positions: np.ndarray | None
    laplacian: sparse.csr_array | None
    tr: float | None
    regressors: list[np.ndarray] | None
    """The volume × term columns that the cleaning removed from each run, if from any."""

    def most_lags(self, seconds: float | None) -> int:
        """How many volumes a setting in seconds spans; by default, as many as suit the data."""
        if seconds and not self.tr:
            raise InputError(
                "a lag in seconds needs the repetition time (TR), which is missing. Add a `tr` "
                "column, in seconds, to the recordings table."
            )
        if not self.tr:
            wanted = _LAGS_WITHOUT_TR
        elif not seconds:
            wanted = int(np.clip(round(_USUAL_SECONDS / self.tr), *_USUAL_LAGS))
        elif not (wanted := int(seconds / self.tr + 1e-6)):
            raise InputError(
                f"a lag of {seconds:g} s is less than the TR of {self.tr:g} s. Raise it."
            )
        # Each fold of the cross-validation must keep more rows than two sites have lags.
        rows = {n: sum(len(predictable(run, n)) for run in self.runs) for n in range(1, wanted + 1)}
        if not (fitting := [n for n in rows if rows[n] >= 8 * n + 24]):
            raise InputError(
                f"only {rows[1]} usable volumes follow another, and Granger causality needs at "
                "least 32. Give longer or more runs."
            )
        # The tests also spend rows on the cleaning's regressors, at every lag.
        spare = (n for n in reversed(fitting) if rows[n] - self._n_terms(n) >= 4 * n + 16)
        if not (possible := next(spare, 0)):
            raise InputError(
                f"{rows[1]} usable volumes are too few to test beside the {self._n_terms(1)} terms "
                "of the drifts, the confounds and their lags. Choose fewer `confounds`, or give "
                "longer runs."
            )
        if seconds and self.tr and possible < wanted:
            raise InputError(
                f"the recording is too short for lags of {seconds:g} s. Set at most "
                f"{possible * self.tr:g} s{', or fewer `confounds`' * (possible < fitting[-1])}."
            )
        return possible

    def _n_terms(self, n_lags: int) -> int:
        return lagged_nuisance(self.runs, self.regressors, n_lags).n_terms if self.regressors else 1


def shared_sites(runs: list[Bold], arrays: Path | None) -> Sites:
    first = runs[0]
    _check_alike(runs)
    positions, laplacian, hemispheres = _geometry(first, arrays)
    good = set.intersection(*(set(np.array(run.sites)[run.good_sites]) for run in runs))
    kept = np.isin(first.sites, list(good))
    if positions is not None:
        numbers, labels = coordinate_regions(positions, hemispheres)
        places = np.array(labels)[numbers]
        kept &= ~np.char.endswith(places, "medial wall") | (first.kind != "surface")
    names = np.array(first.sites)[kept].tolist()
    series = [_standardised(run, names) for run in runs]
    laplacian = None if laplacian is None else laplacian[kept][:, kept]
    if positions is not None:
        present, regions = np.unique(numbers[kept], return_inverse=True)
        region_names, grouping = [labels[number] for number in present], "coordinates"
    elif first.kind == "regions" or len(names) < 2:
        regions, region_names, grouping = np.arange(len(names)), names, "sites"
    else:
        regions, grouping = unplaced_regions(np.nan_to_num(np.hstack(series)), laplacian)
        region_names = [f"region {number + 1}" for number in range(regions.max() + 1)]
        region_names = [f"site {name}" for name in names] if grouping == "sites" else region_names
    if len(region_names) < 2:
        raise InputError("the runs share fewer than two regions with a signal. Give two or more.")
    positions = None if positions is None else positions[kept]
    return Sites(
        series,
        names,
        regions,
        region_names,
        grouping,
        positions,
        laplacian,
        first.tr,
        _regressors(runs),
    )


def _regressors(runs: list[Bold]) -> list[np.ndarray] | None:
    if all(run.regressors is None for run in runs):
        return None
    return [
        np.empty((len(run.good_volumes), 0)) if run.regressors is None else run.regressors
        for run in runs
    ]


def _check_alike(runs: list[Bold]) -> None:
    trs = [run.tr or 0.0 for run in runs]
    if max(trs) > 1.01 * min(trs):
        named = (f"{run.name} ({f'{run.tr:g} s' if run.tr else 'missing'})" for run in runs)
        raise InputError(
            f"the runs differ in repetition time (TR): {listing(named)}. Fill in `tr`, or make "
            "each TR a study of its own."
        )
    if len({(run.kind, run.kind != "regions" and len(run.sites)) for run in runs}) > 1:
        named = (f"{run.name} ({len(run.sites)} sites)" for run in runs)
        raise InputError(f"the runs are not on the same sites: {listing(named)}. Give one kind.")


def _geometry(
    run: Bold, arrays: Path | None
) -> tuple[np.ndarray | None, sparse.csr_array | None, np.ndarray | None]:
    """Positions, Laplacian and hemispheres, as far as they are known."""
    if run.kind == "surface":
        cortex = template_cortex(len(run.sites))
        return cortex.positions, cortex.laplacian(), cortex.hemispheres
    if run.kind == "regions" or not arrays:
        return None, None, None
    prepared = read_prepared(arrays)
    if prepared.laplacian is None and prepared.faces is not None:
        return prepared.vertices, mesh.laplacian(prepared.faces, len(run.sites)), None
    return prepared.vertices, prepared.laplacian, None


def _standardised(run: Bold, names: list[str]) -> np.ndarray:
    rows = {name: row for row, name in enumerate(run.sites)}
    return standardised(np.where(run.good_volumes, run.series[[rows[n] for n in names]], np.nan))
