import numpy as np
import pytest
from sklearn.linear_model import orthogonal_mp

from dynconn.methods.sparse.ksvd import atom_distances, structured_ksvd, unit_rows
from dynconn.methods.sparse.pursuit import joint_pursuit, matching_pursuit
from dynconn.simulate.joint_sparse import dictionary_groups


def test_pursuit_matches_scikit_learn(rng):
    atoms, signals = unit_rows(rng.standard_normal((30, 20))), rng.standard_normal((50, 20))
    theirs = orthogonal_mp(atoms.T, signals.T, n_nonzero_coefs=6).T
    np.testing.assert_allclose(matching_pursuit(signals, atoms, 6), theirs, atol=1e-10)


def test_pursuit_copes_with_repeated_atoms_and_silence(rng):
    atoms = np.repeat(unit_rows(rng.standard_normal((2, 6))), 3, axis=0)
    signals = np.array([2 * atoms[0] - atoms[5], np.zeros(6)])
    np.testing.assert_allclose(matching_pursuit(signals, atoms, 5) @ atoms, signals, atol=1e-10)


def test_joint_pursuit_separates_planted_parts(rng):
    common, innovation = unit_rows(rng.standard_normal((2, 20, 64)))
    shared = dictionary_groups(common, 0 * innovation, (50, 1), 3, rng)
    groups = shared + dictionary_groups(0 * common, innovation, (50, 5), 3, rng)
    codes, _ = joint_pursuit(groups, common, innovation, (3, 3))
    assert np.median(np.abs(codes @ common - shared[:, 0]).max(axis=1)) < 1e-3


@pytest.mark.parametrize(("sparsity", "n_groups"), [(3, 800), (5, 1600)])
def test_nine_tenths_of_both_gaussian_dictionaries_come_back(rng, sparsity, n_groups):
    common, innovation = unit_rows(rng.standard_normal((2, 32, 32)))
    groups = dictionary_groups(common, innovation, (n_groups, 4), sparsity, rng)
    groups += rng.normal(0, 0.01, groups.shape)
    learned = structured_ksvd(groups, 32, (sparsity, sparsity), rng, iterations=50)
    assert np.mean(atom_distances(common, learned.common) < 0.01) >= 0.9
    assert np.mean(atom_distances(innovation, learned.innovation) < 0.01) >= 0.9
    assert atom_distances(common, learned.innovation).min() > 0.1


@pytest.mark.parametrize("scale", [0, 1])
def test_too_few_or_silent_signals_still_give_unit_atoms(rng, scale):
    learned = structured_ksvd(scale * rng.standard_normal((2, 3, 5)), 8, (2, 1), rng)
    np.testing.assert_allclose(np.linalg.norm([learned.common, learned.innovation], axis=2), 1)
