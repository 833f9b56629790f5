"""Estimates one subject's directed influence by each method."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dynconn.analyses.granger.sites import Sites, shared_sites
from dynconn.errors import concerning
from dynconn.io.results import write_arrays
from dynconn.io.stored.bold import read_bold
from dynconn.methods.granger.estimates import Comparison, Estimate
from dynconn.methods.granger.parafac_search import ParafacSearch
from dynconn.settings.analyses.granger import ModelSettings


def run(bold: Path, arrays: list[Path], model: Path, subject: str, settings: ModelSettings) -> None:
    with concerning(f"`granger`, subject {subject}"):
        sites = shared_sites(read_bold(bold), arrays[0] if arrays else None)
        most_lags = sites.most_lags(settings.lag or settings.max_lag)
    rule = None if settings.lag else settings.lag_selection
    comparison = Comparison(sites.runs, sites.regions, most_lags, rule, sites.regressors)
    search = ParafacSearch(
        settings.atoms,
        sites.laplacian,
        settings.smoothness,
        settings.lag_smoothness,
        comparison.n_lags,
    )
    fits = {"ridge": comparison.ridge, "pairwise": comparison.pairwise}
    fits |= {"t_product": comparison.t_product}
    fits |= {"parafac": lambda: comparison.parafac(search, settings.sparsity)}
    estimates = {method: fits[method]() for method in settings.methods}

    variables = {"own_past_error": ("held_out", comparison.own_past())}
    variables |= {"lag_score": ("lag", comparison.lag_scores)} if rule else {}
    # An axis named `method` could not be selected by keyword in xarray.
    each = [
        _method_arrays(estimate, most_lags, len(sites.names)) for estimate in estimates.values()
    ]
    stored = xr.concat(each, "estimator").assign(variables)
    stored = stored.assign_coords(estimator=list(estimates), **_axes(sites, most_lags))
    if "parafac" in estimates:
        stored = stored.assign(_atom_arrays(estimates["parafac"], most_lags, len(sites.names)))
    attributes = {"subject": subject, "n_lags": comparison.n_lags, "grouping": sites.grouping}
    attributes |= {"tr": sites.tr or np.nan, "n_rows": comparison.whole.n_rows}
    for method, estimate in estimates.items():
        attributes |= {f"{method}_{name}": value for name, value in estimate.chosen.items()}
    write_arrays(model, stored.assign_attrs(attributes))


def _axes(sites: Sites, most_lags: int) -> dict[str, Any]:
    axes: dict[str, Any] = {"source": sites.region_names, "target": sites.region_names}
    axes |= {"lag": np.arange(1, most_lags + 1), "site": sites.names}
    axes["region"] = ("site", np.array(sites.region_names)[sites.regions])
    if sites.positions is not None:
        for name, values in zip("xyz", sites.positions.T, strict=True):
            axes[name] = ("site", values, {"units": "mm"})
    return axes


def _method_arrays(estimate: Estimate, most_lags: int, n_sites: int) -> xr.Dataset:
    """NaN stands for what a method does not give."""
    n_lags, n_regions, _ = estimate.coefficients.shape
    coefficients = np.pad(estimate.coefficients, [(0, most_lags - n_lags), (0, 0), (0, 0)])
    strengths = estimate.model.strengths() if estimate.model else np.full((2, n_sites), np.nan)
    arrays: dict[str, Any] = {
        "coefficient": (("lag", "source", "target"), coefficients),
        "error": ("held_out", estimate.errors),
        "sent": ("site", strengths[0]),
        "received": ("site", strengths[1]),
    }
    for name, field in (("f_statistic", "f"), ("t_statistic", "t"), ("p_value", "p_value")):
        values = getattr(estimate.tests, field, np.nan)
        arrays[name] = (("source", "target"), np.where(np.eye(n_regions), np.nan, values))
    return xr.Dataset(arrays)


def _atom_arrays(estimate: Estimate, most_lags: int, n_sites: int) -> dict[str, Any]:
    ranked = sorted(estimate.atoms, key=lambda entry: entry[1])
    atoms = [atom for atom, _, _ in ranked]
    return {
        "atom": np.arange(1, len(atoms) + 1),
        "sender": (("atom", "site"), np.reshape([a.sender for a in atoms], (-1, n_sites))),
        "receiver": (("atom", "site"), np.reshape([a.receiver for a in atoms], (-1, n_sites))),
        "lag_profile": (("atom", "lag"), np.reshape([a.lags for a in atoms], (-1, most_lags))),
        "amplitude": ("atom", np.array([atom.amplitude for atom in atoms], float)),
        "p_forward": ("atom", np.array([entry[1] for entry in ranked], float)),
        "p_reverse": ("atom", np.array([entry[2] for entry in ranked], float)),
    }
