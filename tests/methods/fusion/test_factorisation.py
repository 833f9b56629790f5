import itertools
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tensorly import cp_to_tensor
from tensorly.decomposition import non_negative_parafac_hals

from dynconn.methods.fusion.coupled import fit_coupled, separate_maps
from dynconn.methods.fusion.fuse import Choices, fuse, rival_fits
from dynconn.methods.fusion.group import match_atoms
from dynconn.methods.fusion.likeness import signatures
from dynconn.methods.fusion.model import Penalties
from dynconn.methods.fusion.networks import find_networks
from dynconn.methods.fusion.objective import MapProblem, Objective
from dynconn.methods.fusion.orders import choose_networks
from dynconn.methods.fusion.pairing import starting_atoms
from dynconn.methods.fusion.rhythms import core_consistency, find_rhythms, unit_columns
from fusion_problems import planted_problem

QUICK = Choices(restarts=0, penalties=Penalties()._asdict())


@pytest.fixture(scope="module")
def solved():
    rng = np.random.default_rng(1)
    data, centres = planted_problem(rng)
    return data, centres, fuse(data, rng, Choices(restarts=3, penalties={}))


def start_of(data, fusion):
    return starting_atoms(data, fusion.rhythms, fusion.networks, fusion.pairs)


def test_planted_atoms_come_back_with_their_kinds_and_orders(solved):
    data, centres, fusion = solved
    atoms = fusion.fit.atoms
    assert atoms.kinds == ("common", "eeg", "fmri")
    peaks = data.positions[atoms.maps.argmax(axis=0)]
    assert np.linalg.norm(peaks - centres, axis=1).max() < 15
    assert list(atoms.spectra.argmax(axis=0)[:2]) == [12, 5]
    assert list(fusion.stability) == [1, 1, 1]


def test_the_constraints_hold_and_the_objective_never_rises(solved):
    for fit, _ in solved[2].searched:
        atoms = fit.atoms
        assert atoms.maps.min() >= 0 and atoms.spectra.min() >= 0
        for seen in (atoms.in_eeg, atoms.in_bold):
            np.testing.assert_allclose(atoms.maps[:, seen].T @ atoms.maps[:, seen], np.eye(2))
        assert np.diff(fit.objective).max() < 1e-10 and fit.objective[-1] < fit.objective[0]


def test_the_objective_is_the_printed_equation(solved):
    data, _, fusion = solved
    atoms, weights = (
        fusion.fit.atoms,
        Objective.scaled_to(data, start_of(data, fusion), fusion.fit.penalties),
    )
    topographies = unit_columns(data.gain @ atoms.maps)
    eeg = data.spectrum - np.einsum("cr,fr,tr->cft", topographies, atoms.spectra, atoms.eeg_courses)
    bold = data.bold - atoms.maps @ atoms.bold_courses.T
    scale = len(data.bold) / 5124 / data.laplacian.diagonal().mean()
    value = weights.eeg_weight * np.sum(eeg**2) / 2 + weights.bold_weight * np.sum(bold**2) / 2
    value += weights.sparsity @ np.abs(atoms.maps).sum(axis=0)
    value += weights.smoothness @ np.sum((scale * data.laplacian @ atoms.maps) ** 2, axis=0) / 2
    assert fusion.fit.objective[-1] == pytest.approx(value)


def test_the_gradient_matches_finite_differences(solved, rng):
    data, _, fusion = solved
    start = start_of(data, fusion)
    problem = MapProblem(data, start, Objective.scaled_to(data, start, Penalties()))
    maps, direction = unit_columns(rng.random(start.maps.shape)), rng.normal(size=start.maps.shape)
    ahead, behind = (problem(unit_columns(maps + step * direction).T)[0] for step in (1e-7, -1e-7))
    slope = np.sum(problem(maps.T)[1] * direction.T)
    assert (ahead - behind) / 2e-7 == pytest.approx(slope, rel=1e-4)


@given(st.integers(0, 10**6))
def test_separation_is_the_nearest_allowed_point(seed):
    rng = np.random.default_rng(seed)
    kinds = ("common", "common", "eeg", "eeg", "fmri")
    values, weights = rng.normal(size=(5, 6)), rng.uniform(0.5, 2, 5)
    allowed = [[0], [1], *itertools.product([2, 3], [4])]
    masks = np.array([np.isin(range(5), atoms) for atoms in allowed])[..., None]
    best = np.min(weights @ (values - masks * values.clip(0)) ** 2, axis=0)
    np.testing.assert_allclose(
        weights @ (values - separate_maps(values, kinds, weights)) ** 2, best
    )


def test_each_penalty_does_what_it_is_named_for(solved):
    data, _, fusion = solved

    def maps(**penalties):
        return fit_coupled(data, start_of(data, fusion), Penalties(**penalties)).atoms.maps

    assert np.count_nonzero(maps(sparsity=2)) < np.count_nonzero(maps(sparsity=0.05)) / 2
    rough, smooth = (np.sum((data.laplacian @ maps(smoothness=each)) ** 2) for each in (0, 1000))
    assert smooth < rough / 2


def test_units_do_not_matter(solved):
    data = solved[0]
    scaled = replace(
        data, spectrum=data.spectrum * 2**-40, bold=data.bold * 2**9, gain=data.gain * 2**30
    )
    first, second = (fuse(each, np.random.default_rng(0), QUICK).fit for each in (data, scaled))
    np.testing.assert_allclose(first.atoms.maps, second.atoms.maps, atol=0.02)


def test_a_wrong_pairing_has_a_higher_bic(solved):
    data, _, fusion = solved
    assert min(bic for _, bic in rival_fits(data, fusion).values()) > fusion.searched[0][1]


def test_given_orders_and_a_forced_pairing_are_kept(solved, rng):
    kinds = fuse(solved[0], rng, replace(QUICK, common_atoms=0, fmri_atoms=1)).fit.atoms.kinds
    assert kinds == ("eeg", "eeg", "fmri")
    assert fuse(solved[0], rng, replace(QUICK, common_atoms=3)).fit.atoms.kinds == ("common",) * 3


def test_noise_gets_one_atom_only(rng):
    assert choose_networks(rng.normal(size=(500, 60)), None, 6, rng)[0].maps.shape[1] == 1


def test_parafac_agrees_with_tensorly_and_core_consistency_finds_the_order(solved, rng):
    spectrum = solved[0].spectrum / solved[0].spectrum.max()
    ours = find_rhythms(spectrum, 2, rng, 3)
    theirs = cp_to_tensor(non_negative_parafac_hals(spectrum, 2, init="random", random_state=0))
    np.testing.assert_allclose(np.einsum("cr,fr,tr->cft", *ours[:3]), theirs, atol=1e-3)
    assert core_consistency(spectrum, ours) > 0.99
    assert core_consistency(spectrum, find_rhythms(spectrum, 4, rng)) < 0.9


def test_no_dense_source_by_source_matrix_is_formed(rng):
    data, _ = planted_problem(rng, n_sources=5124)
    tracemalloc.start()
    rhythms, networks = find_rhythms(data.spectrum, 2, rng), find_networks(data.bold, 2, rng)
    fit_coupled(data, starting_atoms(data, rhythms, networks, [(0, 0)]), Penalties())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5124**2  # Less than one byte for each pair of sources.


def test_atoms_are_matched_across_subjects_and_never_within_one(solved):
    data, _, fusion = solved
    common, eeg, fmri = signatures(fusion.fit.atoms, data.positions)
    near, far = (signatures(fusion.fit.atoms, data.positions + shift) for shift in (4, 40))
    groups = match_atoms([common, eeg, fmri, near[2], near[0], far[1], near[0]], list("aaabbbb"))
    assert groups[2] == groups[3] and groups[1] != groups[5]
    assert sorted(groups[[0, 4, 6]]) == [1, 1, 2]
