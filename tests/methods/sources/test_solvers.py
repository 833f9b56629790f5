import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mne.inverse_sparse.mxne_optim import mixed_norm_solver
from sklearn.linear_model import Lasso, MultiTaskLasso, Ridge

from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.regions import coordinate_regions
from dynconn.methods.head.template import along, template_lead_field
from dynconn.methods.sources import whitening
from dynconn.methods.sources.core import fista, minimise
from dynconn.methods.sources.factorisation import factorise, lambda_max
from dynconn.methods.sources.inverse import Inverse
from dynconn.methods.sources.penalties import Sparsity, TraceNorm
from dynconn.methods.sources.problem import Problem, back_project, project
from dynconn.methods.sources.solvers import LAPLACIAN_RIDGE, Choice, make_solver
from dynconn.simulate.dipoles import cap_info, electrodes_of, evoked_wave, with_noise

CORTEX = template_cortex(84)
REGIONS = coordinate_regions(CORTEX.positions, CORTEX.hemispheres)[0]
SOLVERS = (
    "factorisation group_lasso sparse_group_lasso lasso trace_norm minimum_norm "
    "loreta regions sparse_regions"
)
PLANTED = CORTEX.positions[:, 2].argmax(), CORTEX.positions[:, 1].argmin()


@pytest.fixture(scope="module")
def field():
    return template_lead_field(electrodes_of(cap_info("biosemi32")), CORTEX.positions)


@pytest.fixture(scope="module")
def scene(field):
    waveforms = 1e-8 * evoked_wave(np.arange(20) / 50, np.array([[0.1], [0.22]]), 0.03)
    signals = along(field, CORTEX.normals)[:, PLANTED] @ waveforms
    return with_noise(signals, 20, np.random.default_rng(0)), waveforms


def posed(field, scene, penalty, free=False):
    gain = field if free else along(field, CORTEX.normals)[..., None]
    gain, data = (gain - gain.mean(axis=0)) / 100, scene[0] / np.abs(scene[0]).max()
    return Problem(gain, data, penalty, 0.1 * penalty.dual_norm(back_project(gain, data)))


def objective(problem, values):
    values = values.reshape(*problem.gain.shape[1:], -1)
    return problem.objective(values, problem.residual(values))


def solved(problem):
    found, gap = minimise(problem)
    assert gap < 1e-6
    values = np.zeros((*problem.gain.shape[1:], problem.data.shape[1]))
    values[found.active] = found.values
    return values


@pytest.mark.parametrize(
    ("penalty", "peer"), [(Sparsity(1, 0), Lasso), (Sparsity(), MultiTaskLasso)]
)
def test_the_objective_is_that_of_scikit_learn(field, scene, penalty, peer):
    problem = posed(field, scene, penalty)
    model = peer(problem.strength / 32, fit_intercept=False, tol=1e-12, max_iter=10**5)
    theirs = objective(problem, model.fit(problem.gain[..., 0], problem.data).coef_.T)
    assert objective(problem, solved(problem)) == pytest.approx(theirs, rel=1e-6)


def test_the_objective_is_that_of_mne_with_free_orientations(field, scene):
    problem = posed(field, scene, Sparsity(), free=True)
    flat = problem.gain.reshape(32, -1)
    theirs = mixed_norm_solver(
        problem.data, flat, problem.strength, tol=1e-10, debias=False, n_orient=3
    )
    assert objective(problem, solved(problem)) == pytest.approx(theirs[2][-1], rel=1e-6)


@pytest.mark.parametrize("penalty", [Sparsity(0.5, 0.5), Sparsity(regions=REGIONS), Sparsity()])
def test_the_solution_is_a_fixed_point_of_the_proximal_step(field, scene, penalty):
    problem = posed(field, scene, penalty, free=True)
    values = solved(problem)
    moved = penalty.shrink(values + problem.descent(problem.residual(values)), problem.strength)
    assert np.abs(moved - values).max() < 1e-3 * np.abs(values).max()


def test_newton_and_fista_agree_on_scaled_columns(field, scene, rng):
    plain = posed(field, scene, Sparsity())
    problem = Problem(plain.gain, plain.data, Sparsity(), plain.strength, rng.uniform(0.2, 2, 20))
    slow = fista(problem, np.zeros((84, 1, 20)), 1e-9, 20000)
    assert objective(problem, solved(problem)) == pytest.approx(objective(problem, slow), rel=1e-6)


def test_the_trace_norm_meets_its_optimality_conditions(field, scene):
    problem = posed(field, scene, Sparsity())
    solver = make_solver("trace_norm", problem.gain)
    values = solver.expand(solver.fit(solver.gain, problem.data, Choice(0.1), None, 1e-9)).values[
        :, 0
    ]
    gain = problem.gain[..., 0]
    strength, pull = (
        0.1 * np.linalg.norm(gain.T @ problem.data, 2),
        gain.T @ (problem.data - gain @ values),
    )
    assert np.linalg.norm(pull, 2) == pytest.approx(strength, rel=1e-6)
    assert np.vdot(pull, values) == pytest.approx(
        strength * np.linalg.norm(values, "nuc"), rel=1e-6
    )


@pytest.mark.parametrize("name", ["minimum_norm", "loreta"])
def test_the_closed_forms_are_ridge_regressions(field, scene, name):
    problem, prior = posed(field, scene, Sparsity()), np.eye(84)
    if name == "loreta":
        prior = np.linalg.inv(CORTEX.laplacian().toarray() + LAPLACIAN_RIDGE * prior)
    design = problem.gain[..., 0] @ prior
    ridge = Ridge(0.01 * np.linalg.norm(design, 2) ** 2, fit_intercept=False).fit(
        design, problem.data
    )
    solver = make_solver(name, problem.gain, CORTEX.laplacian())
    ours = solver.expand(solver.fit(solver.gain, problem.data, Choice(0.01), None, 0)).values
    assert np.allclose(ours[:, 0], prior @ ridge.coef_.T, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize(
    "penalty",
    [Sparsity(), Sparsity(1, 0), Sparsity(0.3, 0.7), Sparsity(regions=REGIONS), TraceNorm()],
)
def test_the_dual_norm_is_where_shrinking_leaves_nothing(penalty, rng):
    values = rng.standard_normal((84, 3, 5))
    threshold = penalty.dual_norm(values)
    assert not penalty.shrink(values, threshold * (1 + 1e-8)).any()
    assert penalty.shrink(values, threshold * (1 - 1e-8)).any()


@settings(max_examples=12)
@given(
    seed=st.integers(0, 99),
    fraction=st.floats(1e-3, 0.5),
    rank=st.integers(1, 8),
    by_region=st.booleans(),
)
def test_the_factorisation_never_raises_its_objective(
    field, scene, seed, fraction, rank, by_region
):
    penalty = Sparsity(regions=REGIONS if by_region else None)
    problem = posed(field, scene, penalty, free=bool(seed % 2))
    data = problem.data + 0.1 * np.random.default_rng(seed).standard_normal((32, 20))
    strength = fraction * lambda_max(problem.gain, data, rank, penalty)
    found = factorise(problem.gain, data, strength, rank, penalty, turns=25)
    assert np.diff(found.objectives).max(initial=0) <= 1e-10 * found.objectives[0]
    active, values = found.sources.active, found.sources.values
    squares = ((data - project(problem.gain[:, active], values)) ** 2).sum() + (
        found.latent**2
    ).sum()
    direct = squares / 2 + strength * penalty.among(active).value(found.coding.values)
    assert found.objectives[-1] == pytest.approx(direct)


@pytest.mark.parametrize("name", SOLVERS.split())
def test_unit_and_reference_change_no_map(field, scene, name):
    inverse = Inverse(along(field, CORTEX.normals), laplacian=CORTEX.laplacian(), regions=REGIONS)
    maps = [
        inverse.solve(data, np.random.default_rng(0), name, 0.02, 2).amplitudes(84)
        for data in (scene[0], 1e6 * (scene[0] - scene[0][5]))
    ]
    assert np.allclose(1e6 * maps[0], maps[1], atol=1e-3 * maps[1].max())
    miss = np.linalg.norm(CORTEX.positions[maps[0].argmax()] - CORTEX.positions[PLANTED,], axis=1)
    # On so coarse a mesh, LORETA smooths over a whole hemisphere.
    assert miss.min() < 35 or name == "loreta"


def test_cross_validation_recovers_rank_and_moments(field, scene, rng):
    estimate = Inverse(along(field, CORTEX.normals)).solve(scene[0], rng)
    assert estimate.rank == estimate.choice.rank == 2
    found = estimate.moments[[list(estimate.active).index(source) for source in PLANTED], 0]
    assert np.abs(found - scene[1]).max() < 0.2 * scene[1].max()


def test_noise_predicts_no_held_out_electrode(field, rng):
    noise = np.einsum("cs,nst->nct", field[:, :, 0], rng.standard_normal((60, 84, 40)))
    estimate = Inverse(field, whitening.noise_covariance(noise[1:])).solve(noise[0], rng)
    assert min(estimate.errors.values()) > 0.97


def test_folds_are_independent_and_blind_to_the_reference(rng):
    covariance = whitening.noise_covariance(rng.standard_normal((3, 9, 20)))
    for training, held_out in whitening.electrode_folds(covariance, rng):
        both = np.vstack([training, held_out])
        assert np.allclose(both @ covariance @ both.T, np.eye(8)) and np.allclose(
            both.sum(axis=1), 0
        )
        assert (np.abs(training).max(axis=0) > 1e-12).sum() == 6
