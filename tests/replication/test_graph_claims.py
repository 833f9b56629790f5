import numpy as np

from dynconn.methods.contrast import distance_tests
from dynconn.methods.graphs import distances
from dynconn.methods.transitions import segmentation
from dynconn.replication.experiments import contrast_errors, transitions_rivals
from support import judge


def test_breaking_segmentation_flips_its_verdict(monkeypatch):
    monkeypatch.setattr(transitions_rivals, "_SECONDS", 90)

    def verdict():
        claims = judge("transitions_rivals", 2)
        return next(claim for claim in claims if "two published" in claim.claim).verdict

    assert verdict() == "reproduced"
    monkeypatch.setattr(segmentation, "pelt", lambda *_: np.zeros(0, int))
    assert verdict() == "not reproduced"


def test_breaking_the_permutations_flips_their_verdict(monkeypatch):
    monkeypatch.setattr(contrast_errors, "_SUBJECTS", 10)
    monkeypatch.setattr(contrast_errors, "_NODES", 8)
    assert [claim.holds for claim in judge("contrast_errors", 6)[:2]] == [False, True]
    monkeypatch.setattr(distance_tests, "sign_flips", lambda n, most, _: np.zeros((most, n)))
    assert not judge("contrast_errors", 1)[1].holds


def test_breaking_the_rival_distances_makes_the_crv_lead(monkeypatch, rng):
    assert not any(claim.holds for claim in judge("contrast_distances"))
    for name in ("hamming", "matrix", "spectral", "spanning_tree", "feature"):
        monkeypatch.setitem(
            distances._DESCRIPTORS, name, lambda own: rng.random((*own.shape[:-2], 1))
        )
    assert all(claim.holds for claim in judge("contrast_distances", 2))
