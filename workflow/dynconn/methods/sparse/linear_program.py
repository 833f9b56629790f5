"""The noiseless problem stacked as in equation 4.3 of Mahyari (2017), for comparison."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def stacked_optimum(
    signals: np.ndarray, common: np.ndarray, innovation: np.ndarray, common_weight: float = 1.0
) -> tuple[np.ndarray, np.ndarray]:
    """The common and innovation coefficients by SciPy's HiGHS, given Φ as a sparse matrix."""
    n_signals = len(signals)
    stacked = sparse.hstack(
        [
            sparse.kron(np.ones((n_signals, 1)), sparse.csr_array(common.T), "csr"),
            sparse.kron(sparse.eye_array(n_signals), sparse.csr_array(innovation.T), "csr"),
        ]
    )
    costs = np.repeat([common_weight, 1.0], [len(common), n_signals * len(innovation)])
    both_signs = sparse.hstack([stacked, -stacked])
    solution = linprog(np.tile(costs, 2), A_eq=both_signs, b_eq=signals.ravel())
    if not solution.success:
        raise ValueError(f"The linear program has no optimum: {solution.message}")
    coefficients = np.subtract(*np.split(solution.x, 2))
    return coefficients[: len(common)], coefficients[len(common) :].reshape(n_signals, -1)
