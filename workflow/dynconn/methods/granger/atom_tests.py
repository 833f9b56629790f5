"""Whether a PARAFAC atom's sender predicts its receiver on rows that it was not fitted to."""

import numpy as np
from scipy.fft import dct, idct
from scipy.special import fdtrc, fdtri

from dynconn.methods.granger.lagged import lagged
from dynconn.methods.granger.parafac_blocks import Atom

_SURROGATES, _MATCHED_QUANTILE = 999, 0.95


def direction_tests(
    atom: Atom, runs: list[np.ndarray], n_unseen: int, rng: np.random.Generator
) -> tuple[float, float]:
    """P-values that the sender map's series, through the lag profile, adds nothing to the
    prediction of the receiver map's in the last `n_unseen` rows; and the other way round.

    On so few rows of slow, cleaned series the F-test is liberal. So F is scaled down until
    surrogates of the source pass its 5% point as often as they should.
    """
    ends = [np.stack([atom.sender, atom.receiver]) @ run for run in runs]
    freedom, p_values = n_unseen - len(atom.lags) - 2, []
    # Runs before the unseen rows need no surrogates.
    while len(ends) > 1 and lagged(ends[1:], len(atom.lags)).n_rows >= n_unseen:
        ends = ends[1:]
    for source in (0, 1):
        drawn = [_with_surrogates(pair[source], pair[1 - source], rng) for pair in ends]
        unseen = lagged(drawn, len(atom.lags)).rows(slice(-n_unseen, None)).centred()
        own = np.linalg.qr(unseen.past[..., 0]).Q
        series = np.column_stack([unseen.present[:, 0], atom.lags @ unseen.past[..., 1:]])
        series -= own @ (own.T @ series)
        course, drives = series[:, 0], series[:, 1:]
        shares = (course @ drives) ** 2 / ((drives**2).sum(axis=0) * (course @ course)).clip(1e-20)
        f = freedom * shares / (1 - shares).clip(1e-20)
        excess = np.quantile(f[1:], _MATCHED_QUANTILE) / fdtri(1, freedom, _MATCHED_QUANTILE)
        p_values.append(float(fdtrc(1, freedom, f[0] / max(excess, 1))))
    return p_values[0], p_values[1]


def _with_surrogates(
    source: np.ndarray, target: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Target, source, and series with the source's spectrum and its correlation to the target."""
    known_source, known_target = np.nan_to_num(source), np.nan_to_num(target)
    shared = known_target * (known_source @ known_target) / max(known_target @ known_target, 1e-20)
    signs = rng.choice([-1, 1], (_SURROGATES, len(source)))
    return np.vstack([target, source, shared + idct(signs * dct(known_source - shared))])
