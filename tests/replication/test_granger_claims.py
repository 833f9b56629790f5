from dataclasses import replace

import numpy as np

from dynconn.methods.granger import estimates, ridge
from support import judge


def test_swapping_senders_and_receivers_flips_the_verdict_on_ridge(monkeypatch):
    assert judge("granger_networks")[1].verdict == "reproduced"
    fit = ridge.fit_ridge

    def backwards(data, penalty):
        model = fit(data, penalty)
        turned = (model.senders @ model.receivers).transpose(0, 2, 1)
        return replace(model, senders=turned, receivers=np.eye(data.n_sites))

    monkeypatch.setattr(ridge, "fit_ridge", backwards)
    assert judge("granger_networks")[1].verdict == "not reproduced"


def test_ignoring_the_cleaning_flips_the_verdict_on_the_level(monkeypatch):
    assert judge("granger_errors", 2)[0].holds
    monkeypatch.setattr(estimates, "lagged_nuisance", lambda *_: None)
    assert not judge("granger_errors", 2)[0].holds


def test_the_printed_t_product_fails_where_the_exact_solve_does_not():
    assert [claim.holds for claim in judge("granger_t_product", 2)] == [False, True, True]
