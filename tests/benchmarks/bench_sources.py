import numpy as np
import pandas as pd
from measure import Result, peak_megabytes, timed

from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import along, head_to_mni, shells, template_lead_field
from dynconn.methods.sources.core import minimise
from dynconn.methods.sources.penalties import Sparsity
from dynconn.methods.sources.problem import Problem, back_project
from dynconn.replication.experiments.sources_online import TIME, update_times
from dynconn.simulate.dipoles import cap_info, electrodes_of, patch_scene


def _group_lasso(montage, n_channels, n_sources):
    cortex = template_cortex(n_sources)
    field = template_lead_field(electrodes_of(cap_info(montage))[:n_channels], cortex.positions)
    gain = along(field - field.mean(axis=0), cortex.normals)
    data = patch_scene(gain, cortex, 9, np.random.default_rng(0)).data
    gain, data = (gain / np.linalg.norm(gain, axis=0))[..., None], data / np.linalg.norm(data)
    strength = 0.1 * Sparsity().dual_norm(back_project(gain, data))

    def ours():
        times = np.linalg.svd(data, full_matrices=False)[2]
        found, _ = minimise(Problem(gain, data @ times.T, Sparsity(), strength))
        return found.active, found.values @ times

    seconds, (active, values) = timed(ours, repeats=3)
    megabytes, problem = peak_megabytes(), Problem(gain, data, Sparsity(), strength).among(active)
    objective = problem.objective(values, problem.residual(values))

    import sklearn.linear_model  # noqa: F401  (MNE would import it while being timed)
    from mne.inverse_sparse.mxne_optim import mixed_norm_solver

    # The peer gets the loosest tolerance with which it reaches our objective.
    for tolerance in 10.0 ** np.arange(-3, -10, -1):
        peer_seconds, theirs = timed(
            lambda tol=tolerance * objective: mixed_norm_solver(
                data, gain[..., 0], strength, tol=tol, debias=False, verbose="error"
            )
        )
        if theirs[2][-1] <= objective * (1 + 1e-6):
            break
    assert abs(theirs[2][-1] / objective - 1) < 1e-6
    task = f"Group lasso: {n_channels} channels × {n_sources:,} sources × 161 samples, λ = 0.1 λmax"
    return Result(
        task, seconds, "MNE's `mixed_norm_solver`, to an equal objective", peer_seconds, megabytes
    )


def bench_group_lasso_31_channels():
    return _group_lasso("biosemi32", 31, 5124)


def bench_group_lasso_128_channels():
    return _group_lasso("biosemi128", 128, 2052)


def bench_online_factorisation():
    times = pd.DataFrame(update_times(1000, np.random.default_rng(0))).groupby("Update")[TIME]
    slowest = times.quantile(0.99)
    note = (
        f"99% of B updates under {slowest['B']:.1f} ms, and of C updates under "
        f"{slowest['C']:.2f} ms"
    )
    task = "Online factorisation: one update of B, 14 channels × 1,028 sources"
    return Result(task, times.mean()["B"] / 1000, note=note)


def bench_template_head():
    info, cortex = cap_info("biosemi64"), template_cortex()
    seconds, ours = timed(lambda: template_lead_field(electrodes_of(info), cortex.positions))
    megabytes = peak_megabytes()

    import mne
    from mne.bem import _surfaces_to_bem

    def with_mne():
        borders, faces = shells()
        surfaces = [{"rr": border.copy(), "tris": faces} for border in borders[::-1]]
        model = mne.make_bem_solution(_surfaces_to_bem(surfaces, [4, 3, 1], [0.3, 0.006, 0.3]))
        space = mne.setup_volume_source_space(
            pos={"rr": cortex.positions / 1000, "nn": cortex.normals}
        )
        return mne.make_forward_solution(info, "fsaverage", space, model)["sol"]["data"]

    with mne.use_log_level("error"):
        peer_seconds, theirs = timed(with_mne)
    theirs = theirs.reshape(ours.shape) @ head_to_mni()[:3, :3].T / 1000
    ours, theirs = ours - ours.mean(axis=0), theirs - theirs.mean(axis=0)
    note = f"the lead fields differ by {np.linalg.norm(ours - theirs) / np.linalg.norm(theirs):.1%}"
    task = "Template head: three shells, 64 channels × 5,124 sources"
    return Result(task, seconds, "MNE's boundary elements", peer_seconds, megabytes, note)
