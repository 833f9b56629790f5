"""Where PARAFAC atoms start, and how sparse they are."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from dynconn.methods.granger.lagged import Lagged
from dynconn.methods.granger.model import OwnPast, own_prediction
from dynconn.methods.granger.parafac import Parafac, fit_parafac
from dynconn.methods.granger.parafac_blocks import Atom, Penalty, improve_atom

SPARSITIES = (4.0, 3.0, 2.25, 1.7)
_SEEDS_PER_ATOM, _MOST_SEED_SITES = 3, 1500
_TRIAL_SWEEPS, _TRIAL_SPARSITY = 3, 2.6


@dataclass(frozen=True)
class ParafacSearch:
    n_atoms: int = 3
    laplacian: sparse.csr_array | None = None
    smoothness: float = 4.0
    lag_smoothness: float = 0.1
    own_lags: int | None = None
    """A lag costs each site a parameter but each atom only one, so the sites may get fewer."""

    def fit(self, data: Lagged, sparsity: float, starts: list[Atom] | None = None) -> Parafac:
        """At most `n_atoms` atoms, or else as many as `starts`."""
        left = _beyond_own_past(data, self.own_lags)
        starts = self._grow(left) if starts is None else starts
        return fit_parafac(data, starts, self._penalty(left, sparsity), self.own_lags)

    def choose_sparsity(self, data: Lagged) -> float:
        """The one of SPARSITIES that best predicts the last quarter from the rest."""
        seen, unseen = data.split(0.25)
        starts = self._grow(_beyond_own_past(seen, self.own_lags))
        errors = [self.fit(seen, each, starts).model.errors(unseen).mean() for each in SPARSITIES]
        return SPARSITIES[int(np.argmin(errors))]

    def _roughness(self, n_sites: int) -> sparse.csr_array:
        """The Laplacian, scaled to a mean diagonal of one."""
        if self.laplacian is None or not self.laplacian.diagonal().any():
            return sparse.csr_array((n_sites, n_sites))
        return self.laplacian / self.laplacian.diagonal().mean()

    def _penalty(self, left: Lagged, sparsity: float) -> Penalty:
        roughness, steps = self._roughness(left.n_sites), np.diff(np.eye(left.n_lags), axis=0)
        return Penalty(
            sparsity,
            left.present.std(axis=0),
            sparse.csr_array(self.smoothness * roughness.T @ roughness),
            self.lag_smoothness * steps.T @ steps,
        )

    def _seeds(self, left: Lagged) -> list[Atom]:
        """For each neighbourhood, the one whose past covaries most with it; the best pair first."""
        blur = sparse.eye_array(left.n_sites) - 0.8 * self._roughness(left.n_sites)
        blur = sparse.csc_array(blur.maximum(0))[:, :: -(-left.n_sites // _MOST_SEED_SITES)]
        blur = sparse.csc_array(blur / np.sqrt((blur**2).sum(axis=0)).clip(1e-12))
        near = left.mixed(blur)
        present, past = (near.present / near.present.std(axis=0).clip(1e-12), near.past)
        past = past / past.std(axis=0).clip(1e-12)
        scores = sum((past[:, lag].T @ present) ** 2 for lag in range(left.n_lags))
        sources, maps, seeds = np.argmax(scores, axis=0), blur.T.toarray(), []
        for target in np.argsort(-np.max(scores, axis=0)):
            lags = near.present[:, target] @ near.past[..., sources[target]]
            lags /= max(np.linalg.norm(lags), 1e-12)
            seeds.append(Atom(maps[sources[target]], maps[target], lags))
        return seeds

    def _grow(self, left: Lagged) -> list[Atom]:
        """Atom by atom, the best of a few seeds that lie apart from each other and the atoms."""
        seeds, penalty = self._seeds(left), self._penalty(left, _TRIAL_SPARSITY)
        atoms: list[Atom] = []
        for _ in range(self.n_atoms):
            trials: list[Atom] = []
            for seed in seeds:
                taken = any(seed.sender @ atom.sender for atom in atoms)
                if not taken and not any(seed.receiver @ old.receiver for old in atoms + trials):
                    trials.append(_sprout(seed, left, penalty, atoms))
                if len(trials) == _SEEDS_PER_ATOM:
                    break
            if not (living := [atom for atom in trials if atom.amplitude > 0]):
                break
            atoms.append(max(living, key=lambda atom: atom.gain(left)))
        return atoms


def _sprout(seed: Atom, left: Lagged, penalty: Penalty, others: list[Atom]) -> Atom:
    atom = improve_atom(seed, left, penalty, others)
    for _ in range(_TRIAL_SWEEPS):
        if atom.amplitude > 0:
            atom = improve_atom(atom, left, penalty, others)
    return atom


def _beyond_own_past(data: Lagged, n_lags: int | None) -> Lagged:
    centred = data.centred()
    own = OwnPast(centred.past, n_lags).fit(centred.present)
    return Lagged(centred.past, centred.present - own_prediction(centred.past, own))
