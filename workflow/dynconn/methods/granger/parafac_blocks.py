"""One PARAFAC atom, and the smooth lasso regressions that update its signatures."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from dynconn.methods.granger.lagged import Lagged
from dynconn.methods.proximal import nonnegative_threshold, soft_threshold

_MOST_STEPS, _TOLERANCE, _FEWEST_NEW_SITES = 60, 1e-4, 30


@dataclass(frozen=True)
class Atom:
    """Three signatures of unit norm, and their amplitude."""

    sender: np.ndarray
    receiver: np.ndarray
    lags: np.ndarray
    amplitude: float = 0.0

    def drive(self, past: np.ndarray) -> np.ndarray:
        """For each row, the sender's past through the lag profile."""
        return past @ self.sender @ self.lags

    def gain(self, data: Lagged) -> float:
        """The mean square of `data.present` that the atom explains."""
        drive = self.amplitude * self.drive(data.past)
        return float(drive @ (2 * data.present @ self.receiver - drive)) / data.n_rows


@dataclass(frozen=True)
class Penalty:
    sparsity: float
    """The lasso threshold of the maps, in standard errors. The lags have half of it."""
    on_maps: sparse.csr_array
    """μ LᵀL, relative to the curvature of the squared error."""
    on_lags: np.ndarray
    """ν ΔᵀΔ, likewise."""


def improve_atom(atom: Atom, data: Lagged, penalty: Penalty, others: list[Atom]) -> Atom:
    """Update each signature once; an atom that loses one gets the amplitude zero.

    `data.present` is what the sites' own lags leave. The other atoms reach other receivers, so they
    matter only for the sites that they occupy.
    """
    for name, update in (("lags", _lags), ("sender", _sender), ("receiver", _receiver)):
        taken = sum((getattr(other, name) for other in others), 0 * getattr(atom, name))
        signature = update(atom, data, penalty, taken == 0)
        if not signature.any():
            return replace(atom, amplitude=0.0)
        changed: dict[str, Any] = {name: signature / np.linalg.norm(signature)}
        atom = replace(atom, **changed)
        drive = atom.drive(data.past)
        atom = replace(atom, amplitude=drive @ data.present @ atom.receiver / (drive @ drive))
    return atom


def smooth_lasso(
    hessian: Any, linear: np.ndarray, threshold: Any, start: np.ndarray, signed: bool = False
) -> np.ndarray:
    """argmin ½ xᵀHx − cᵀx + Σ τᵢ|xᵢ|, for x ≥ 0 unless `signed` (Beck and Teboulle 2009)."""
    step = 1 / abs(hessian).sum(axis=1).max()
    shrink = soft_threshold if signed else nonnegative_threshold
    x = ahead = start
    for count in range(_MOST_STEPS):
        x, before = shrink(ahead - step * (hessian @ ahead - linear), step * threshold), x
        if np.abs(x - ahead).max() <= _TOLERANCE * np.abs(x).max():
            break
        ahead = x + count / (count + 3) * (x - before)
    return x


def _lags(atom: Atom, data: Lagged, penalty: Penalty, _: np.ndarray) -> np.ndarray:
    sent, course = data.past @ atom.sender, data.present @ atom.receiver
    hessian = sent.T @ sent + (sent**2).sum(axis=0).mean() * penalty.on_lags
    noise = (course - atom.amplitude * sent @ atom.lags).std()
    threshold = penalty.sparsity / 2 * noise * np.linalg.norm(sent, axis=0)
    return smooth_lasso(hessian, course @ sent, threshold, atom.amplitude * atom.lags, signed=True)


def _sender(atom: Atom, data: Lagged, penalty: Penalty, free: np.ndarray) -> np.ndarray:
    """On the sites in use and those that pull hardest, so that the Hessian stays small."""
    filtered, course = atom.lags @ data.past, data.present @ atom.receiver
    sender, sizes = atom.amplitude * atom.sender * free, np.linalg.norm(filtered, axis=0)
    left, roughness = course - filtered @ sender, (sizes**2).mean() * penalty.on_maps
    threshold = penalty.sparsity * left.std() * sizes
    pull = left @ filtered - roughness @ sender - threshold
    used, waiting = np.flatnonzero(sender), np.flatnonzero(free & (sender == 0))
    joining = waiting[np.argsort(-pull[waiting])[: max(_FEWEST_NEW_SITES, len(used) // 2)]]
    if len(sites := np.concatenate([used, joining])):
        design = filtered[:, sites]
        hessian = design.T @ design + roughness[sites][:, sites].toarray()
        sender[sites] = smooth_lasso(hessian, course @ design, threshold[sites], sender[sites])
    return sender


def _receiver(atom: Atom, data: Lagged, penalty: Penalty, free: np.ndarray) -> np.ndarray:
    drive = atom.drive(data.past)
    hessian = (drive @ drive) * (sparse.eye_array(data.n_sites) + penalty.on_maps)
    errors = data.present.std(axis=0) * np.linalg.norm(drive)
    threshold = np.where(free, penalty.sparsity * errors, np.inf)
    return smooth_lasso(hessian, drive @ data.present, threshold, atom.amplitude * atom.receiver)
