import numpy as np

from dynconn.methods import synchrony
from dynconn.methods.states import subspace
from dynconn.replication.claim import rate, spread
from dynconn.replication.experiments import states_thesis
from support import judge


def test_breaking_the_subspace_distance_flips_its_verdict(monkeypatch, rng):
    monkeypatch.setattr(states_thesis, "READINGS", {550: "550 edges"})
    assert judge("states_thesis")[0].verdict == "reproduced"
    monkeypatch.setattr(subspace, "grassmann_distance", lambda first, _: rng.random(len(first)))
    assert judge("states_thesis")[0].verdict == "not reproduced"


def test_swapping_the_measure_flips_its_verdict(monkeypatch):
    assert [claim.holds for claim in judge("states_synchrony", 2)] == [False, True]
    monkeypatch.setattr(synchrony, "rid_rihaczek_plv", lambda *_: np.ones((1, 2, 2)))
    assert [claim.holds for claim in judge("states_synchrony", 2)] == [False, False]


def test_figures_carry_their_spread():
    assert spread([-1, -3], unit=" dB") == "−2 ± 1.4 dB"
    assert rate([True] * 5 + [False] * 95) == "5 of 100 (5%; 95% interval 2–11%)"
