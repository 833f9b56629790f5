"""Fits the coupled factorisation by block descent. No source × source matrix is ever dense."""

from dataclasses import replace

import numpy as np

from dynconn.methods.fusion.model import Atoms, Fit, FusionData, Penalties
from dynconn.methods.fusion.objective import MapProblem, Objective
from dynconn.methods.fusion.rhythms import best_courses, improve_factor, unit_columns

_MOST_SWEEPS, _MAP_STEPS, _COURSE_STEPS = 40, 25, 3
_TOLERANCE, _SMALLEST_STEP = 1e-4, 1e-9


def fit_coupled(data: FusionData, start: Atoms, penalties: Penalties) -> Fit:
    """Lower the objective from a start whose maps meet the constraints.

    A sweep moves all maps by accelerated projected gradient, and then the spectra and time courses
    by least squares. The constraints hold exactly throughout, and the objective never rises.
    """
    objective = Objective.scaled_to(data, start, penalties)
    eeg_total, bold_total = np.vdot(data.spectrum, data.spectrum), np.vdot(data.bold, data.bold)
    atoms, step, values = start, 1.0, []
    for sweep in range(_MOST_SWEEPS + 1):
        if sweep:
            maps, step = _improve_maps(MapProblem(data, atoms, objective), atoms, step)
            atoms = replace(atoms, maps=maps)
        # The spectra wait for the maps: a first guess at a topography would distort them.
        atoms, eeg_part = _improve_courses(data, atoms, sweep > 0)
        bold_part = float(np.sum(atoms.bold_courses**2))
        misfit = objective.eeg_weight * (eeg_total - eeg_part)
        misfit += objective.bold_weight * (bold_total - bold_part)
        values.append(misfit / 2 + objective.penalty(atoms.maps.T)[0])
        if sweep and values[-2] - values[-1] < _TOLERANCE * objective.energies.sum():
            break
    return Fit(atoms, penalties, np.array(values), eeg_part / eeg_total, bold_part / bold_total)


def separate_maps(values: np.ndarray, kinds: tuple[str, ...], weights: np.ndarray) -> np.ndarray:
    """The nearest non-negative atom × source maps that do not overlap within a modality.

    A source goes to one common atom, or to one EEG atom and one fMRI atom, whichever keeps more of
    the weighted sum of squares.
    """
    values = np.maximum(values, 0)
    claims, kept = weights[:, None] * values**2, np.zeros_like(values)
    best = {kind: np.zeros(values.shape[1]) for kind in ("common", "eeg", "fmri")}
    for kind, claim in zip(kinds, claims, strict=True):
        np.maximum(best[kind], claim, out=best[kind])
    shared = best["common"] >= best["eeg"] + best["fmri"]
    free = {"common": shared, "eeg": ~shared, "fmri": ~shared}
    for atom, kind in enumerate(kinds):
        wins = free[kind] & (claims[atom] == best[kind])
        kept[atom], free[kind] = values[atom] * wins, free[kind] & ~wins
    return kept


def _improve_maps(problem: MapProblem, atoms: Atoms, step: float) -> tuple[np.ndarray, float]:
    """FISTA that drops its momentum, and then shortens its step, when the value would rise."""
    energies, maps = problem.objective.energies, np.ascontiguousarray(atoms.maps.T)
    value, gradient = problem(maps)
    # The gradient is carried ahead with the maps, which saves an evaluation per step.
    target = before = maps - step * gradient / energies[:, None]
    n_steps = 0
    for _ in range(_MAP_STEPS):
        ahead = target + n_steps / (n_steps + 3) * (target - before)
        moved = unit_columns(separate_maps(ahead, atoms.kinds, energies).T).T
        new_value, new_gradient = problem(moved) if moved.any(axis=1).all() else (np.inf, gradient)
        if new_value <= value:
            maps, value, gradient, n_steps = moved, new_value, new_gradient, n_steps + 1
        else:
            step, n_steps = max(step * (0.8 if n_steps > 2 else 0.4), _SMALLEST_STEP), 0
        before, target = target, maps - step * gradient / energies[:, None]
    return maps.T, 1.3 * step


def _improve_courses(data: FusionData, atoms: Atoms, refit: bool) -> tuple[Atoms, float]:
    """Also returns the sum of squares of the spectrum that the atoms explain."""
    topographies = unit_columns(data.gain @ atoms.maps) * atoms.in_eeg
    spectra = atoms.spectra
    courses, explained = best_courses(data.spectrum, topographies, spectra)
    for _ in range(_COURSE_STEPS if refit else 0):
        weighted = (data.spectrum @ courses).swapaxes(0, 1)
        spectra = unit_columns(improve_factor(spectra, weighted, topographies, courses))
        courses, explained = best_courses(data.spectrum, topographies, spectra)
    courses = courses * atoms.in_eeg
    bold_courses = data.bold.T @ atoms.maps * atoms.in_bold
    return Atoms(atoms.kinds, atoms.maps, spectra * atoms.in_eeg, courses, bold_courses), explained
