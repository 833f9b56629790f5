"""One PARAFAC atom, and the smooth lasso regressions that update its signatures."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from dynconn.methods.granger.lagged import Lagged
from dynconn.methods.proximal import nonnegative_threshold, row_norms, soft_threshold

_MOST_STEPS, _TOLERANCE, _FEWEST_NEW_SITES = 60, 1e-3, 30
_MOST_DENSE_SITES = 300


@dataclass(frozen=True)
class Atom:
    """Three signatures of unit norm, and their amplitude."""

    sender: np.ndarray
    receiver: np.ndarray
    lags: np.ndarray
    amplitude: float = 0.0

    def sent(self, past: np.ndarray) -> np.ndarray:
        """Row × lag: the past of the sender map's series."""
        sites = np.flatnonzero(self.sender)
        return past[..., sites] @ self.sender[sites]

    def drive(self, past: np.ndarray) -> np.ndarray:
        """For each row, the sender's past through the lag profile."""
        return self.sent(past) @ self.lags

    def gain(self, data: Lagged) -> float:
        """The mean square of `data.present` that the atom explains."""
        drive = self.amplitude * self.drive(data.past)
        return float(drive @ (2 * data.present @ self.receiver - drive)) / data.n_rows


@dataclass(frozen=True)
class Penalty:
    sparsity: float
    """The lasso threshold of the maps, in standard errors. The lags have half of it."""
    noise: np.ndarray
    """Each site's standard deviation beyond its own past."""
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
    x, ahead, linear, threshold = start, start, step * linear, step * threshold
    scaled = step * hessian
    for count in range(_MOST_STEPS):
        x, before = shrink(ahead - scaled @ ahead + linear, threshold), x
        if count % 4 == 3 and (x - ahead) @ (x - ahead) <= _TOLERANCE**2 * (x @ x):
            break
        ahead = x + count / (count + 3) * (x - before)
    return x


def _lags(atom: Atom, data: Lagged, penalty: Penalty, _: np.ndarray) -> np.ndarray:
    sent, course = atom.sent(data.past), data.present @ atom.receiver
    hessian = sent.T @ sent + (sent**2).sum(axis=0).mean() * penalty.on_lags
    noise = (course - atom.amplitude * sent @ atom.lags).std()
    threshold = penalty.sparsity / 2 * noise * np.linalg.norm(sent, axis=0)
    return smooth_lasso(hessian, course @ sent, threshold, atom.amplitude * atom.lags, signed=True)


def _sender(atom: Atom, data: Lagged, penalty: Penalty, free: np.ndarray) -> np.ndarray:
    filtered, course = atom.lags @ data.past, data.present @ atom.receiver
    sender, sizes = atom.amplitude * atom.sender * free, row_norms(filtered.T)
    left, curvature = course - filtered @ sender, (sizes**2).mean()
    threshold = penalty.sparsity * left.std() * sizes
    pull = left @ filtered - curvature * (penalty.on_maps @ sender) - threshold
    if len(sites := _working_sites(sender, pull, free)):
        design = filtered[:, sites]
        hessian = design.T @ design + curvature * penalty.on_maps[sites][:, sites].toarray()
        sender[sites] = smooth_lasso(hessian, course @ design, threshold[sites], sender[sites])
    return sender


def _receiver(atom: Atom, data: Lagged, penalty: Penalty, free: np.ndarray) -> np.ndarray:
    drive, receiver = atom.drive(data.past), atom.amplitude * atom.receiver * free
    slopes = drive @ data.present / (drive @ drive)
    threshold = penalty.sparsity * penalty.noise / np.linalg.norm(drive)
    if len(
        sites := _working_sites(receiver, slopes - penalty.on_maps @ receiver - threshold, free)
    ):
        roughness = penalty.on_maps[sites][:, sites]
        if len(sites) <= _MOST_DENSE_SITES:
            hessian = np.eye(len(sites)) + roughness.toarray()
        else:
            hessian = sparse.eye_array(len(sites)) + roughness
        receiver[sites] = smooth_lasso(hessian, slopes[sites], threshold[sites], receiver[sites])
    return receiver


def _working_sites(signature: np.ndarray, pull: np.ndarray, free: np.ndarray) -> np.ndarray:
    """The sites in use and those that pull hardest to join, so that the Hessian stays small."""
    used, waiting = np.flatnonzero(signature), np.flatnonzero(free & (signature == 0))
    joining = waiting[np.argsort(-pull[waiting])[: max(_FEWEST_NEW_SITES, len(used))]]
    return np.concatenate([used, joining])
