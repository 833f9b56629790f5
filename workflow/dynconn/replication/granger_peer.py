"""Granger causality as statsmodels tests it."""

import numpy as np
from scipy.special import fdtrc
from statsmodels.tsa.stattools import grangercausalitytests
from statsmodels.tsa.vector_ar.var_model import VAR

PEER = "statsmodels VAR"


def var_p_values(series: np.ndarray, n_lags: int) -> np.ndarray:
    """Source × target p-values of `VARResults.test_causality`, for all pairs from one fit.

    That method forms the covariance of all coefficients anew for each pair.
    """
    fit, n_nodes = VAR(series.T).fit(n_lags), len(series)
    rows = 1 + np.arange(n_nodes)[:, None] + n_nodes * np.arange(n_lags)
    covariance = np.linalg.inv(fit.endog_lagged.T @ fit.endog_lagged)
    blocks, coefficients = covariance[rows[:, :, None], rows[:, None]], fit.params[rows]
    wald = (coefficients * np.linalg.solve(blocks, coefficients)).sum(axis=1)
    return fdtrc(n_lags, n_nodes * fit.df_resid, wald / np.diag(fit.sigma_u) / n_lags)


def pair_p_value(series: np.ndarray, source: int, target: int, n_lags: int) -> float:
    tests = grangercausalitytests(series[[target, source]].T, [n_lags])
    return float(tests[n_lags][0]["ssr_ftest"][1])
