import numpy as np
from measure import Result, peak_megabytes, timed

from dynconn.methods.design.features import feature_tests
from dynconn.methods.design.model import Model
from dynconn.methods.design.whole import inner_products, whole_test
from dynconn.methods.edges import edge_nodes


def bench_adjusted_groups():
    rng, ends = np.random.default_rng(0), edge_nodes(68)
    group, covariates = np.repeat([0.0, 1.0], [80, 120]), rng.normal(size=(200, 2))
    model, values = Model.of_slope(group, covariates), rng.normal(size=(200, len(ends[0])))
    seconds, (_, ours) = timed(
        lambda: (
            whole_test(model, inner_products(model, values), 5000, rng),
            feature_tests(model, values, 5000, rng, ends),
        )
    )
    megabytes = peak_megabytes()

    from nilearn.mass_univariate import permuted_ols

    peer_seconds, theirs = timed(
        lambda: permuted_ols(group[:, None], values, covariates, n_perm=500, output_type="dict")
    )
    assert np.corrcoef(ours.t, theirs["t"][0])[0, 1] > 0.99
    task = "Groups with two covariates: 200 subjects × 68 regions × 5,000 permutations"
    peer = "nilearn's `permuted_ols`, edges only and with equal variances, scaled from 500"
    note = "whole network, edges and components"
    return Result(task, seconds, peer, 10 * peer_seconds, megabytes, note)
