import numpy as np

from dynconn.methods.fusion import fuse
from dynconn.methods.fusion.model import Penalties
from dynconn.replication.experiments import fusion_atoms
from support import judge


def test_breaking_the_pairing_flips_the_verdict_on_shared_sources(monkeypatch):
    quick = fuse.Choices(restarts=0, penalties=Penalties(sparsity=2.4)._asdict())
    monkeypatch.setattr(fusion_atoms, "Choices", lambda **_: quick)
    assert judge("fusion_atoms")[4].verdict == "reproduced"
    best_pairs = fuse.best_pairs
    monkeypatch.setattr(fuse, "best_pairs", lambda each, _: best_pairs(each, np.isnan(each)))
    assert judge("fusion_atoms")[4].verdict == "not reproduced"
