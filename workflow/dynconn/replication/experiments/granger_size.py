"""The t-product method with over a thousand sites and 20 lags, but under 300 volumes."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.granger.estimates import Comparison
from dynconn.methods.granger.lagged import standardised
from dynconn.methods.head.cortex import template_cortex
from dynconn.replication.claim import Claim, Plot, spread
from dynconn.simulate.driven_patches import simulate_patches

REPEATS = {"quick": 1, "full": 20}
_SITES, _VOLUMES, _LAGS = 1100, 299, 20
_ERROR = "Held-out error (share of the variance)"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    cortex = template_cortex(_SITES)
    series = standardised(simulate_patches(cortex, _VOLUMES, 1.0, rng))
    comparison = Comparison([series], cortex.hemispheres, _LAGS, rule=None)
    variance = np.mean((comparison.unseen.present - comparison.seen.present.mean(axis=0)) ** 2)
    errors = {"t-product": comparison.t_product().errors, "No cross-terms": comparison.own_past()}
    return [{"Model": name, _ERROR: each.mean() / variance} for name, each in errors.items()]


def claims(table: pd.DataFrame) -> list[Claim]:
    errors = table.pivot(index="repeat", columns="Model", values=_ERROR)
    return [
        Claim(
            "Karahan 2015",
            "The t-product method stays numerically stable with over 1,000 nodes and 20 lags.",
            "Section 5.6: 1100 voxels and 299 time points.",
            f"At that size, its held-out error is {spread(errors['t-product'])} of the variance, "
            f"against {spread(errors['No cross-terms'])} for each site's own 20 lags.",
            "Its predictions of unseen volumes are finite, with an error under 1.05 times their "
            "variance. Stable does not mean accurate.",
            bool((errors["t-product"] < 1.05).all()),
            Plot(table, "Model", _ERROR),
        )
    ]
