from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from bench_whole_runs import whole_run, workflow
from measure import Result, peak_megabytes, timed

from dynconn.methods.granger.edge_tests import pairwise_tests
from dynconn.methods.granger.estimates import Comparison
from dynconn.methods.granger.lagged import lagged, standardised
from dynconn.methods.granger.parafac_search import ParafacSearch
from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.regions import coordinate_regions
from dynconn.simulate.autoregression import network_series, sparse_network
from dynconn.simulate.driven_patches import simulate_patches


def voxels(n_lags):
    cortex = template_cortex(1110)
    series = standardised(simulate_patches(cortex, 294, 1.0, np.random.default_rng(0)))
    regions, _ = coordinate_regions(cortex.positions, cortex.hemispheres)
    return cortex, Comparison([series], regions, n_lags, rule=None)


def bench_granger_links():
    rng, rows = np.random.default_rng(0), ["subject,bold,tr"]
    mixing = np.eye(200) + 0.6 * np.eye(200, k=1)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for subject in range(100):
            series = network_series(0.5 * np.eye(200)[None], 176, rng).T @ mixing
            np.savetxt(folder / f"{subject}.txt", series, "%.5g")
            rows.append(f"{subject},{subject}.txt,2")
        (folder / "recordings.csv").write_text("\n".join(rows))
        study = {"data": {"table": "recordings.csv"}, "analyses": {"granger": {"methods": []}}}
        task = "links of 200 regions × 176 volumes × 100 subjects, to the report"
        return whole_run(task, workflow(folder, study))


def bench_granger_t_product():
    _, comparison = voxels(20)
    seconds, _ = timed(comparison.t_product)
    task = "Granger `t_product`: 1,110 voxels × 294 volumes, 20 lags, tuned and scored"
    return Result(task, seconds)


def bench_granger_parafac():
    cortex, comparison = voxels(5)
    seconds, _ = timed(lambda: comparison.parafac(ParafacSearch(laplacian=cortex.laplacian())))
    task = "Granger `parafac`: 1,110 voxels × 294 volumes, 5 lags, tuned and scored"
    return Result(task, seconds)


def bench_granger_pairwise():
    rng = np.random.default_rng(0)
    series = network_series(sparse_network(100, rng), 300, rng)
    seconds, ours = timed(lambda: pairwise_tests(lagged(series, 3)), repeats=3)
    megabytes = peak_megabytes()

    from dynconn.replication.granger_peer import pair_p_value

    peer_seconds, theirs = timed(lambda: [pair_p_value(series, 0, to, 3) for to in range(1, 100)])
    assert np.allclose(ours.p_value[0, 1:], theirs)
    task = "Granger `pairwise`: 100 regions × 300 volumes, 3 lags"
    return Result(task, seconds, "statsmodels, scaled from 99 pairs", 100 * peer_seconds, megabytes)
