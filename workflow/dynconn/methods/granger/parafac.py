"""Granger causality with a PARAFAC connectivity tensor (Karahan 2015, section 5.5).

Beside each site's own lags, A[lag, source, target] = Σ_r a_r t_r[lag] s_r[source] m_r[target].
All signatures are sparse, smooth and of unit norm. The maps s and m are non-negative, and no two
atoms share a sender or a receiver, which makes them orthonormal.

The signatures are updated in turn, each by a smooth lasso whose threshold follows the standard
error of its entries. The amplitudes a are least squares, so that the thresholds do not shrink them.
"""

from dataclasses import dataclass

import numpy as np

from dynconn.methods.granger.lagged import Lagged
from dynconn.methods.granger.model import Autoregression, OwnPast, own_prediction
from dynconn.methods.granger.parafac_blocks import Atom, Penalty, improve_atom

_MOST_SWEEPS, _TOLERANCE = 20, 5e-4


@dataclass(frozen=True)
class Parafac:
    atoms: list[Atom]
    model: Autoregression


def fit_parafac(
    data: Lagged, starts: list[Atom], penalty: Penalty, own_lags: int | None = None
) -> Parafac:
    """From atoms that do not overlap. One that vanishes keeps its place, with amplitude 0."""
    centred, atoms = data.centred(), list(starts)
    own_past = OwnPast(centred.past, own_lags)

    def fit_own() -> np.ndarray:
        drives = np.tensordot(centred.past, _senders(atoms, data), axes=2)
        return own_past.fit(centred.present - drives @ _receivers(atoms, data))

    for _ in range(_MOST_SWEEPS):
        left = Lagged(centred.past, centred.present - own_prediction(centred.past, fit_own()))
        before = list(atoms)
        for index, atom in enumerate(before):
            if atom.amplitude > 0:
                others = [other for other in atoms if other is not atom and other.amplitude > 0]
                atoms[index] = improve_atom(atom, left, penalty, others)
        if all(map(_settled, before, atoms)):
            break
    model = Autoregression(fit_own(), _senders(atoms, data), _receivers(atoms, data))
    return Parafac(atoms, model.through_means(data))


def _settled(old: Atom, new: Atom) -> bool:
    likeness = (old.sender @ new.sender) * (old.receiver @ new.receiver) * (old.lags @ new.lags)
    return bool(likeness > 1 - _TOLERANCE and np.isclose(old.amplitude, new.amplitude, rtol=0.01))


def _senders(atoms: list[Atom], data: Lagged) -> np.ndarray:
    slices = [atom.amplitude * np.outer(atom.lags, atom.sender) for atom in atoms]
    return np.reshape(slices, (len(atoms), data.n_lags, data.n_sites)).transpose(1, 2, 0)


def _receivers(atoms: list[Atom], data: Lagged) -> np.ndarray:
    return np.reshape([atom.receiver for atom in atoms], (len(atoms), data.n_sites))
