from dynconn.methods.sparse import ksvd, orthonormal
from dynconn.replication.experiments import erp_dictionaries
from support import judge


def test_a_background_that_is_no_median_flips_the_video_verdict(monkeypatch):
    assert judge("sparse_video")[0].verdict == "reproduced"
    monkeypatch.setattr(orthonormal, "_weighted_median", lambda ranked, *_: ranked[1])
    assert judge("sparse_video")[0].verdict == "not reproduced"


def test_atoms_that_are_never_refitted_flip_the_dictionary_verdict(monkeypatch):
    monkeypatch.setattr(erp_dictionaries, "SPARSITIES", {"quick": (2,)})
    assert judge("erp_dictionaries")[2].verdict == "reproduced"
    monkeypatch.setattr(ksvd, "_update", lambda atoms, codes, signals: signals - codes @ atoms)
    assert judge("erp_dictionaries")[2].verdict == "not reproduced"
