import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from dynconn.methods.sparse.bases import analyse, atoms_of
from dynconn.methods.sparse.ksvd import unit_rows
from dynconn.methods.sparse.linear_program import stacked_optimum
from dynconn.methods.sparse.recovery import exact_recovery, hierarchical_recovery
from dynconn.simulate.joint_sparse import moving_objects, thesis_signals

BASES = st.sampled_from(["dct", "haar", "identity"])


def cost(common, innovations, weight=1):
    return weight * np.abs(common).sum() + np.abs(innovations).sum()


def cost_of(found, weight=1):
    return cost(found.common_coefficients, found.innovation_coefficients, weight)


@given(BASES, st.integers(1, 70))
def test_bases_of_any_length_are_orthonormal(basis, length):
    atoms = atoms_of(basis, length)
    np.testing.assert_allclose(atoms @ atoms.T, np.eye(length), atol=1e-12)
    np.testing.assert_allclose(analyse(atoms, basis), np.eye(length), atol=1e-12)


def test_haar_is_the_textbook_basis_at_a_power_of_two():
    rows = [[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, 0, 0], [0, 0, 1, -1]]
    np.testing.assert_allclose(atoms_of("haar", 4), unit_rows(np.array(rows)))


@given(BASES, BASES, st.integers(1, 7), st.sampled_from([0.5, 1, 2, 3.3, 9]), st.integers(0, 99))
def test_dense_signals_reach_the_linear_programs_optimum(common, innovation, count, weight, seed):
    signals = np.random.default_rng(seed).normal(0.5, 1, (count, 11))
    found = exact_recovery(signals, common, innovation, common_weight=weight)
    optimum = stacked_optimum(signals, atoms_of(common, 11), atoms_of(innovation, 11), weight)
    assert cost_of(found, weight) == pytest.approx(cost(*optimum, weight), rel=1e-5)
    np.testing.assert_allclose(found.common + found.innovations, signals, atol=1e-10)


def test_overcomplete_dictionaries_reach_the_linear_programs_optimum(rng):
    common, innovation = unit_rows(rng.standard_normal((2, 12, 8)))
    signals = rng.standard_normal((4, 8))
    found = exact_recovery(signals, common, innovation, common_weight=1.5)
    optimum = stacked_optimum(signals, common, innovation, 1.5)
    assert cost_of(found, 1.5) == pytest.approx(cost(*optimum, 1.5), rel=1e-5)
    np.testing.assert_allclose(found.common + found.innovations, signals, atol=1e-5)


@pytest.mark.parametrize("noise", [0.05, 0.4, 0.8])
@pytest.mark.parametrize("as_arrays", [False, True])
def test_noisy_recovery_matches_a_general_optimiser(rng, noise, as_arrays):
    signals, dct, haar = rng.normal(0.5, 1, (3, 5)), atoms_of("dct", 5), atoms_of("haar", 5)
    stacked = np.hstack([np.tile(dct.T, (3, 1)), np.kron(np.eye(3), haar.T)])
    both, target = np.hstack([stacked, -stacked]), signals.ravel()
    bound = {
        "type": "ineq",
        "fun": lambda x: 15 * noise**2 - np.sum((both @ x - target) ** 2),
        "jac": lambda x: -2 * (both @ x - target) @ both,
    }
    options = {"bounds": [(0, None)] * 40, "constraints": bound, "options": {"maxiter": 500}}
    optimum = minimize(np.sum, np.ones(40), jac=np.ones_like, tol=1e-10, **options)
    found = exact_recovery(signals, *((dct, haar) if as_arrays else ("dct", "haar")), noise=noise)
    assert found.converged and cost_of(found) == pytest.approx(optimum.fun, rel=1e-5)
    residual = signals - found.common - found.innovations
    assert np.sqrt(np.mean(residual**2)) == pytest.approx(noise, rel=1e-5)


@pytest.mark.parametrize("count", range(8, 81, 8))
def test_the_thesis_simulation_is_recovered_wherever_the_truth_is_optimal(rng, count):
    exact = 0
    for _ in range(20):
        common, innovations = thesis_signals(count, rng)
        found = exact_recovery(common + innovations)
        is_truth = np.abs(found.common - common).max() < 1e-6
        true_cost = cost(analyse(common, "dct"), analyse(innovations, "haar"))
        assert is_truth or cost_of(found) < true_cost - 1e-9
        exact += is_truth
    assert exact >= 19


@pytest.mark.parametrize("as_arrays", [False, True])
def test_hierarchical_recovery_finds_the_planted_parts(rng, as_arrays):
    common, innovations = thesis_signals(43, rng, n_samples=32)
    bases = [atoms_of(name, 32) if as_arrays else name for name in ("dct", "haar")]
    found = hierarchical_recovery(common + innovations, *bases)
    np.testing.assert_allclose(found.common, common, atol=1e-5)
    np.testing.assert_allclose(found.innovations, innovations, atol=1e-5)


@pytest.mark.parametrize("recover", [exact_recovery, hierarchical_recovery])
def test_noise_is_kept_out_of_the_common_part(rng, recover):
    common, innovations = thesis_signals(32, rng)
    signals = common + innovations + rng.normal(0, 0.1, innovations.shape)
    error = recover(signals, noise=0.1).common - common
    assert error.std() < 0.8 * (signals.mean(axis=0) - common).std()


def test_identity_bases_give_the_median_and_subsets_the_median_of_medians(rng):
    pixels = moving_objects(20, rng)[1].reshape(9, -1)
    exact = exact_recovery(pixels, "identity", "identity")
    staged = hierarchical_recovery(pixels, "identity", "identity", subset_size=3)
    np.testing.assert_array_equal(exact.common, np.median(pixels, axis=0))
    np.testing.assert_array_equal(
        staged.common, np.median(np.median(pixels.reshape(3, 3, -1), 1), 0)
    )


@given(st.sampled_from([1e-7, 1, 1e5]), st.sampled_from([0, 0.2]))
def test_the_unit_and_the_order_of_the_signals_do_not_matter(scale, noise):
    signals = np.add(*thesis_signals(9, np.random.default_rng(0), n_samples=30))
    found = exact_recovery(scale * signals[::-1], noise=scale * noise).common / scale
    np.testing.assert_allclose(found, exact_recovery(signals, noise=noise).common, atol=1e-6)


@pytest.mark.parametrize("bases", [("dct", "haar"), (np.eye(6), np.eye(6))])
def test_silence_and_mere_noise_have_no_parts(rng, bases):
    for signals, noise in ((np.zeros((3, 6)), 0), (rng.normal(0, 0.1, (3, 6)), 1)):
        found = exact_recovery(signals, *bases, noise=noise)
        assert found.converged and not found.common.any() and not found.innovations.any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"signals": np.full((2, 4), np.nan)}, "finite"),
        ({"noise": -1}, "negative"),
        ({"common": "wavelet"}, "no basis"),
        ({"common": np.eye(3)}, "atom × 4"),
        ({"common": np.eye(4)[:1], "innovation": np.eye(4)[:2]}, "cannot represent"),
    ],
)
def test_impossible_problems_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        exact_recovery(**{"signals": np.ones((2, 4))} | options)
