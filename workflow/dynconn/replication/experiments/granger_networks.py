"""How well each Granger method finds the edges of sparse networks of 50 nodes and 300 samples."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.granger.estimates import Comparison
from dynconn.methods.granger.lagged import standardised
from dynconn.methods.granger.model import edge_weights
from dynconn.methods.granger.parafac_search import ParafacSearch
from dynconn.replication.claim import Claim, Plot, spread
from dynconn.replication.distance_claims import area_under_curve
from dynconn.replication.granger_peer import PEER, pair_p_value, var_p_values
from dynconn.simulate.autoregression import network_series, planted_edges, sparse_network

REPEATS = {"quick": 6, "full": 100}
_NODES, _SAMPLES, _MOST_LAGS = 50, 300, 4
_AUC, _ERROR = "Edge AUC", "Held-out error, relative to no cross-terms"
_GAP = "Largest difference of p-values"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    network = sparse_network(_NODES, rng)
    series, planted = standardised(network_series(network, _SAMPLES, rng)), planted_edges(network)
    absent = ~planted & ~np.eye(_NODES, dtype=bool)
    comparison = Comparison([series], np.arange(_NODES), _MOST_LAGS)
    estimates = {
        "Ridge": comparison.ridge(),
        "Pairwise": (pairwise := comparison.pairwise()),
        "t-product": comparison.t_product(),
        "PARAFAC": comparison.parafac(ParafacSearch(own_lags=comparison.n_lags)),
    }
    assert pairwise.tests
    scores = {name: edge_weights(each.coefficients) for name, each in estimates.items()}
    scores |= {"Pairwise": pairwise.tests.f, PEER: -var_p_values(series, comparison.n_lags)}
    errors = {name: e.errors.mean() / comparison.own_past().mean() for name, e in estimates.items()}
    gap = max(
        abs(pairwise.tests.p_value[0, target] - pair_p_value(series, 0, target, comparison.n_lags))
        for target in range(1, 11)
    )
    return [
        {"Method": name, _AUC: area_under_curve(score[planted], score[absent])}
        | {_ERROR: errors.get(name), _GAP: gap}
        for name, score in scores.items()
    ]


def claims(table: pd.DataFrame) -> list[Claim]:
    auc = table.pivot(index="repeat", columns="Method", values=_AUC)
    errors = table.dropna(subset=_ERROR)
    error = errors.pivot(index="repeat", columns="Method", values=_ERROR)

    def listed(figures: pd.DataFrame, *names: str) -> str:
        return "; ".join(f"{name} {spread(figures[name])}" for name in names or figures) + "."

    def plot(*names: str) -> Plot:
        return Plot(table[table["Method"].isin(names)], "Method", _AUC)

    networks = f"Edge AUC on {_NODES} nodes and {_SAMPLES} samples: "
    return [
        Claim(
            "Karahan 2015",
            "The t-product method is more sensitive than the bivariate approach.",
            "Section 5.6, judged by eye on one subject.",
            networks + listed(auc, "t-product", "Pairwise"),
            "The t-product's weights have the higher mean edge AUC.",
            bool(auc["t-product"].mean() > auc["Pairwise"].mean()),
            plot("t-product", "Pairwise"),
        ),
        Claim(
            "dynconn",
            "Ridge autoregression finds directed edges better than the tensor methods, the "
            "pairwise test and statsmodels' VAR.",
            "None. PARAFAC's three atoms are not meant for a hundred scattered edges.",
            networks + listed(auc),
            "Its mean edge AUC is at least 0.95, and the highest.",
            bool(auc["Ridge"].mean() >= 0.95 and auc.mean().idxmax() == "Ridge"),
            plot(*auc),
        ),
        Claim(
            "dynconn",
            "Ridge autoregression predicts unseen volumes of a network better than each node's own "
            "past and than the tensor methods.",
            "None.",
            f"{_ERROR}: {listed(error)}",
            "Its mean relative error is below 1, and below those of t-product and PARAFAC.",
            bool(error["Ridge"].mean() < min(1, *error[["t-product", "PARAFAC"]].mean())),
            Plot(errors, "Method", _ERROR),
        ),
        Claim(
            "dynconn",
            "The pairwise test equals that of statsmodels.",
            "None.",
            f"Over ten pairs a network, p-values differ by at most {table[_GAP].max():.1g}.",
            "No p-value differs by more than 10⁻⁸.",
            bool(table[_GAP].max() <= 1e-8),
            Plot(table[table["Method"] == "Pairwise"], "Method", _GAP),
        ),
    ]
