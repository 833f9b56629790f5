"""One subject's links and lagged models, as the arrays that are stored."""

from typing import Any

import numpy as np
import xarray as xr
from scipy.spatial.distance import squareform

from dynconn.analyses.granger.pairs import PAIR
from dynconn.analyses.granger.sites import Sites
from dynconn.methods.granger.directions import skew_p_values, stretch_coskews
from dynconn.methods.granger.estimates import Comparison, Estimate
from dynconn.methods.granger.lagged import standardised
from dynconn.methods.granger.links import find_links
from dynconn.methods.granger.model import region_means
from dynconn.methods.granger.parafac_search import ParafacSearch
from dynconn.methods.granger.spectrum import Spectrum, pooled_rows, run_spectra
from dynconn.settings.analyses.granger import ModelSettings


def link_arrays(sites: Sites, cells: list[tuple[str, str]], leak: float) -> xr.Dataset:
    """`cells` gives the condition and the session under which each run is compared."""
    runs = [standardised(region_means(sites.regions).T @ run) for run in sites.runs]
    spectra, series = run_spectra(runs, sites.regressors), np.hstack(runs)
    links = find_links(spectra, leak)
    coskews = stretch_coskews(series[:, ~np.isnan(series).any(axis=0)], links.n_independent)
    each_pair = {"correlation": links.correlation, "link_p_value": links.p_value}
    each_pair["partial_correlation"] = links.partial_correlation
    matrices = {name: _off_diagonal(squareform(values)) for name, values in each_pair.items()}
    matrices |= {"coskew": coskews.mean(axis=0), "skew_p_value": skew_p_values(coskews)}
    return xr.Dataset(
        {name: (PAIR, values) for name, values in matrices.items()} | _cell_arrays(spectra, cells),
        _axes(sites),
        {"grouping": sites.grouping, "tr": sites.tr or np.nan}
        | {"n_independent": links.n_independent},
    )


def lagged_arrays(
    sites: Sites, most_lags: int, settings: ModelSettings, rng: np.random.Generator
) -> xr.Dataset:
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
    fits |= {"parafac": lambda: comparison.parafac(search, settings.sparsity, rng)}
    estimates = {method: fits[method]() for method in settings.methods}

    variables = {"own_past_error": ("held_out", comparison.own_past())}
    variables |= {"lag_score": ("lag", comparison.lag_scores)} if rule else {}
    # An axis named `method` could not be selected by keyword in xarray.
    each = [_method_arrays(one, most_lags, len(sites.names)) for one in estimates.values()]
    stored = xr.concat(each, "estimator").assign(variables)
    stored = stored.assign_coords(estimator=list(estimates), lag=np.arange(1, most_lags + 1))
    if "parafac" in estimates:
        stored = stored.assign(_atom_arrays(estimates["parafac"], most_lags, len(sites.names)))
    attributes: dict[str, Any] = {"n_lags": comparison.n_lags, "n_rows": comparison.whole.n_rows}
    attributes |= comparison.validity._asdict()
    for method, estimate in estimates.items():
        attributes |= {f"{method}_{name}": value for name, value in estimate.chosen.items()}
    return stored.assign_attrs(attributes)


def _cell_arrays(spectra: list[Spectrum], cells: list[tuple[str, str]]) -> dict[str, Any]:
    members: dict[tuple[str, str], list[Spectrum]] = {}
    for cell, spectrum in zip(cells, spectra, strict=True):
        members.setdefault(cell, []).append(spectrum)
    pooled = [pooled_rows(own) for own in members.values()]
    return {
        "cell_correlation": (("cell", *PAIR), [rows.T @ rows for rows, _, _ in pooled]),
        "cell_independent": ("cell", [n_independent for _, _, n_independent in pooled]),
        "cell_condition": ("cell", [condition for condition, _ in members]),
        "cell_session": ("cell", [session for _, session in members]),
    }


def _axes(sites: Sites) -> dict[str, Any]:
    axes: dict[str, Any] = dict.fromkeys(PAIR, sites.region_names) | {"site": sites.names}
    axes["region"] = ("site", np.array(sites.region_names)[sites.regions])
    if sites.positions is not None:
        for name, values in zip("xyz", sites.positions.T, strict=True):
            axes[name] = ("site", values, {"units": "mm"})
    return axes


def _off_diagonal(matrix: np.ndarray) -> np.ndarray:
    return np.where(np.eye(len(matrix)), np.nan, matrix)


def _method_arrays(estimate: Estimate, most_lags: int, n_sites: int) -> xr.Dataset:
    """NaN stands for what a method does not give."""
    n_lags, n_regions, _ = estimate.coefficients.shape
    coefficients = np.pad(estimate.coefficients, [(0, most_lags - n_lags), (0, 0), (0, 0)])
    strengths = estimate.model.strengths() if estimate.model else np.full((2, n_sites), np.nan)
    arrays: dict[str, Any] = {
        "coefficient": (("lag", *PAIR), coefficients),
        "error": ("held_out", estimate.errors),
        "sent": ("site", strengths[0]),
        "received": ("site", strengths[1]),
    }
    nothing = np.full((n_regions, n_regions), np.nan)
    for name, tests, field in (
        ("f_statistic", estimate.tests, "f"),
        ("t_statistic", estimate.tests, "t"),
        ("p_value", estimate.tests, "p_value"),
        ("f_reversed", estimate.reversed_tests, "f"),
        ("t_reversed", estimate.reversed_tests, "t"),
    ):
        arrays[name] = (PAIR, _off_diagonal(getattr(tests, field, nothing)))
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
