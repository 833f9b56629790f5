"""State summaries by tensor projection, by the SVD of vectorised networks, and by the mean."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.states import summaries
from dynconn.replication.claim import Claim, Plot, spread
from dynconn.simulate.networks import smooth_null_networks

REPEATS = {"quick": 20, "full": 400}
_FOUND = "Planted edges among the strongest (%)"
_TENSOR, _VECTORISED = "Tensor projection", "Vectorised SVD"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    """The thesis's own networks are too easy to tell summaries apart, so these drift and differ."""
    edges = smooth_null_networks(16, 24, 24, 4, rng)
    edges += 0.35 - edges.mean(axis=(0, 1)) + rng.normal(0, 0.02, edges.shape[2])
    planted = rng.permutation(edges.shape[2]) < 20
    edges[..., planted] += rng.uniform(0, 0.12, (16, 1, 1))
    stacked = edges.reshape(-1, edges.shape[2])
    maps = {
        _TENSOR: summaries.projection_summary(edges),
        "Single vector": summaries.single_vector_summary(edges),
        _VECTORISED: np.abs(np.linalg.eigh(stacked.T @ stacked)[1][:, -1]),
        "Mean": summaries.mean_summary(edges),
    }
    return [
        {
            "Summary": name,
            _FOUND: 100 * planted[np.argsort(-weights)[:20]].mean(),
            "likeness": np.corrcoef(weights, maps[_VECTORISED])[0, 1],
        }
        for name, weights in maps.items()
    ]


def claims(table: pd.DataFrame) -> list[Claim]:
    found = table.pivot(index="repeat", columns="Summary", values=_FOUND)
    lead = found[_TENSOR] - found[_VECTORISED]
    likeness = table.loc[table["Summary"] == _TENSOR, "likeness"]
    return [
        Claim(
            "Mahyari 2017",
            "Tensor projection shows a state's edges better than the SVD of vectorised networks.",
            "Section 3.5 compares maps of real recordings, without a ground truth.",
            f"Tensor projection finds {spread(found[_TENSOR], unit='%')} of the planted edges, the "
            f"SVD {spread(found[_VECTORISED], unit='%')}, the mean "
            f"{spread(found['Mean'], unit='%')}. "
            f"The first two maps correlate at {likeness.mean():.3f}.",
            "Tensor projection finds more planted edges, by over two standard errors.",
            bool(lead.mean() > 2 * lead.sem()),
            Plot(table, "Summary", _FOUND),
        )
    ]
