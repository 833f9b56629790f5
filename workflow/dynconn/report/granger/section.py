"""Puts the Granger section together."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.report import words
from dynconn.report.granger import atoms, networks, prediction
from dynconn.report.granger.finding import caveats, finding
from dynconn.report.granger.links import add_design, add_links
from dynconn.report.granger.methods_text import methods_text
from dynconn.report.granger.results import METHODS, TESTED, GrangerResults, lag_words
from dynconn.report.section import Column, Section
from dynconn.report.words import count


def granger_section(results: GrangerResults, figures: Path) -> Section:
    section = Section("granger", "Links and directed influence", finding(results), figures)
    for caveat in caveats(results):
        section.caveat(caveat)
    if len(results.links):
        add_links(section, results)
        add_design(section, results)
    if "parafac" in results.settings.methods:
        held = results.n_subjects == 1 and results.atoms["significant"].any()
        with section.folded("PARAFAC's senders and receivers", when=not held):
            _atoms(section, results)
    if results.settings.methods:
        with section.folded("The lagged models: Granger's test and Karahan's methods"):
            if len(results.edges):
                _network(section, results)
            _prediction(section, results)
    section.methods(methods_text(results))
    return section


def _network(section: Section, results: GrangerResults) -> None:
    section.text(
        "A significant edge says that one region's past helps to predict another. Noise lets "
        "correlated regions predict each other both ways, so in BOLD most such edges are no "
        "influence. The finding counts only those that run one way."
    )
    leading, planted = results.leading(), results.planted_edges
    if len(leading):
        kind = "significant" if results.method in TESTED else "strongest"
        caption = (
            f"The {kind} edges of the {METHODS[results.method]} method, at most "
            f"{networks.MOST_ARROWS}. Arrows point at the region that is driven, and wider ones "
            "have larger weights. A positive influence raises its target, summed over the lags."
        )
        section.figure("region graph", networks.graph_figure(results), caption)
    if planted is not None and results.method in TESTED:
        found = set(zip(leading["source"], leading["target"], strict=True))
        section.text(
            f"Of the {count(len(planted), 'planted edge')}, {len(found & planted)} were found, "
            f"along with {len(found - planted)} that had not been planted."
        )
    matrices = [networks.matrix_figure(results, name) for name in results.settings.methods]
    section.gallery(
        "weights",
        ([networks.planted_figure(results)] if planted else []) + matrices,
        "Every edge's weight: the norm of its standardised coefficients over the lags"
        + (", as the mean over subjects" if results.n_subjects > 1 else "")
        + ". Dots mark significant edges; only Ridge and Pairwise have a test. Pairwise cannot "
        "tell a direct edge from an indirect one." + networks.region_key(results.regions),
    )
    columns: dict[str, Column] = {"source": "From", "target": "To", "weight": "Weight"}
    columns["net"] = "Sum over lags"
    if results.n_subjects > 1 and results.method in TESTED:
        columns["n_significant"] = "Subjects with it"
    if results.method in TESTED:
        columns["one_way"] = "One way"
    if leading["p_adjusted"].notna().any():
        columns["p_adjusted"] = ("Corrected p", words.p_value)
    with section.folded("The edges and regions"):
        section.table(leading, columns, "Every pair and method is in granger/edges.tsv.")
    model = results.models[0]
    if np.isfinite(model["sent"].sel(estimator=results.method)).all():
        with section.folded(f"Influence sent and received in subject {model.attrs['subject']}"):
            section.gallery(
                "strength",
                atoms.strength_figures(model, results.method),
                f"The norm of each site's {METHODS[results.method]} coefficients to and from all "
                "others. It includes noise, and is not tested.",
            )


def _atoms(section: Section, results: GrangerResults) -> None:
    section.heading("Senders and receivers")
    table = results.atoms
    if table.empty:
        section.text("PARAFAC found no pair of a sender and a receiver map above its threshold.")
        return
    lags = map(lag_words, table["peak_lag"], table["peak_lag_volumes"])
    section.table(
        table.assign(lag=list(lags)),
        ({"subject": "Subject"} if results.n_subjects > 1 else {})
        | {"atom": "Atom", "source": "Sender", "target": "Receiver", "significant": "Holds"}
        | {"p_value": ("p", words.p_value), "p_reverse": ("p reversed", words.p_value)}
        | {"lag": "Peak lag", "overlap": ("Overlap", "{:.2f}".format)},
        "PARAFAC's atoms, named after the regions that hold most of their maps. The p-values "
        "test each direction on the held-out volumes; an atom holds if its p survives correction "
        "for the number of atoms. One whose maps overlap shows a patch's memory, not a direction.",
    )
    first, *others = results.models
    _maps(section, first, results)
    with section.folded(f"The maps of {count(len(others), 'more subject')}"):
        for model in others:
            _maps(section, model, results)


def _maps(section: Section, model: xr.Dataset, results: GrangerResults) -> None:
    if not model.sizes["atom"]:
        return
    whose = f" in subject {model.attrs['subject']}" if results.n_subjects > 1 else ""
    caption = f"Each atom's sender drives its receiver{whose}."
    if "x" not in model.coords:
        caption += " Bars are the mean weights of the leading regions."
    elif results.truth.get("atoms"):
        caption += " Rings mark the centres of the planted pair with the nearest receiver."
    section.gallery("atom", atoms.atom_figures(model, results.truth), caption)
    section.figure(
        "lag profiles",
        atoms.profile_figure(model, results.truth),
        f"How each atom's influence is spread over the lags{whose}.",
    )


def _prediction(section: Section, results: GrangerResults) -> None:
    section.heading("Prediction of unseen volumes")
    figures = [prediction.errors_figure(results)]
    caption = (
        "The error of predicting each of the last quarter's volumes from those before it. Below 1, "
        "other sites help beyond a site's own past. "
        + ("Bars are two standard errors." if results.n_subjects == 1 else "Dots are subjects.")
    )
    if not results.settings.lag:
        figures.append(prediction.lags_figure(results))
        caption += " The dot on a curve marks the chosen lags"
        caption += f" (first {len(results.models)} subjects)." if results.n_subjects > 1 else "."
    section.gallery("prediction", figures, caption)
    rows: pd.DataFrame = results.prediction
    columns: dict[str, Column] = {"subject": "Subject"} if results.n_subjects > 1 else {}
    columns |= {"method": ("Method", METHODS.__getitem__), "n_lags": "Lags"}
    columns |= {"error": ("Error", "{:.4f}".format)}
    columns |= {"relative_error": ("Relative error", "{:.3f}".format)}
    with section.folded("The prediction errors"):
        section.table(rows, columns, "Mean squared errors of series with a variance of 1.")
