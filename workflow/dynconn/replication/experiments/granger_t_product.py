"""The t-product algorithm as printed, as corrected, and as the start of an exact solution."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.granger import t_product
from dynconn.methods.granger.lagged import Lagged, lagged, standardised
from dynconn.methods.granger.t_algebra import circulant_embedding
from dynconn.replication.claim import Claim, Plot, spread
from dynconn.simulate.autoregression import network_series, sparse_network

REPEATS = {"quick": 5, "full": 100}
_NODES, _SAMPLES, _LAGS = 10, 20_000, 3
_ERROR = "Relative error of the coefficients"
_PRINTED, _CORRECTED, _EXACT, _LEAST = "As printed", "Corrected", "Exact solve", "Least squares"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    network = sparse_network(_NODES, rng, n_lags=_LAGS)
    series = network_series(network, _SAMPLES, rng)
    data, sizes = lagged(standardised(series), _LAGS), series.std(axis=1)

    def error(estimate: np.ndarray, scales: np.ndarray = sizes) -> float:
        restored = estimate * scales / scales[:, None]
        return float(np.linalg.norm(restored - network) / np.linalg.norm(network))

    by_variance = lagged(standardised(series) / sizes[:, None], _LAGS)
    corrected = t_product.fit_t_product(data, t_product.choose_shrinkage(data))
    least = np.linalg.lstsq(data.past.reshape(data.n_rows, -1), data.present)[0]
    errors = {
        # The printed algorithm gets the shrinkage that comes closest to the truth.
        _PRINTED: min(error(estimate, sizes**2) for estimate in _as_printed(by_variance)),
        _CORRECTED: error(corrected.coefficients()),
        _EXACT: error(t_product.solve_exactly(data)),
        _LEAST: error(least.reshape(network.shape)),
    }
    return [{"Algorithm": name, _ERROR: value} for name, value in errors.items()]


def _as_printed(data: Lagged) -> list[np.ndarray]:
    """Figure 5.3 for each shrinkage, with its truncation before the inverse transform."""
    tensor = t_product.covariances(data)
    left, right = (
        np.fft.fft(circulant_embedding(part)).transpose(2, 0, 1)
        for part in (tensor[:, :, :-1], tensor[:, :, 1:])
    )
    u, singular, vh = np.linalg.svd(left)
    v, turned = vh.conj().transpose(0, 2, 1), u.conj().transpose(0, 2, 1) @ right
    solved = (v / shrink(singular)[:, None] @ turned for shrink in t_product.SHRINKAGES)
    return [np.fft.ifft(faces[: data.n_lags], axis=0).real for faces in solved]


def claims(table: pd.DataFrame) -> list[Claim]:
    errors = table.pivot(index="repeat", columns="Algorithm", values=_ERROR)
    means = errors.mean()

    def claim(
        work: Any, text: str, published: str, pair: list[str], rule: str, holds: Any
    ) -> Claim:
        figures = "; ".join(f"{name.lower()} {spread(errors[name], 2)}" for name in pair)
        measured = f"{_ERROR}, with {_NODES} nodes and {_SAMPLES:,} samples: {figures}."
        plot = Plot(table[table["Algorithm"].isin(pair)], "Algorithm", _ERROR)
        return Claim(work, text, published, measured, rule, bool(holds), plot)

    return [
        claim(
            "Karahan 2015",
            "The t-product algorithm estimates the autoregressive coefficients.",
            "Figure 5.3, with no test on known coefficients.",
            [_PRINTED, _CORRECTED, _LEAST],
            "As printed or as corrected, its error is at most twice that of least squares.",
            min(means[_PRINTED], means[_CORRECTED]) <= 2 * means[_LEAST],
        ),
        claim(
            "dynconn",
            "The corrected t-product algorithm is closer to the truth than the printed one.",
            "None. It truncates after the inverse transform, and divides by standard deviations.",
            [_PRINTED, _CORRECTED],
            "Its mean error is lower, although only the printed one has its shrinkage tuned on "
            "the truth.",
            means[_CORRECTED] < means[_PRINTED],
        ),
        claim(
            "dynconn",
            "As a preconditioner, the t-product leads to the exact solution.",
            "None.",
            [_EXACT, _LEAST],
            "Its mean error is within 5% of that of least squares.",
            means[_EXACT] <= 1.05 * means[_LEAST],
        ),
    ]
