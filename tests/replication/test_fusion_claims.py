import numpy as np
import pandas as pd

from dynconn.methods.fusion import fuse
from dynconn.methods.fusion.model import Penalties
from dynconn.replication.experiments import fusion_atoms, fusion_recording
from support import judge


def test_breaking_the_pairing_flips_the_verdict_on_shared_sources(monkeypatch):
    quick = fuse.Choices(restarts=0, penalties=Penalties(sparsity=2.4)._asdict())
    monkeypatch.setattr(fusion_atoms, "Choices", lambda **_: quick)
    assert judge("fusion_atoms")[4].verdict == "reproduced"
    best_pairs = fuse.best_pairs
    monkeypatch.setattr(fuse, "best_pairs", lambda each, _: best_pairs(each, np.isnan(each)))
    assert judge("fusion_atoms")[4].verdict == "not reproduced"


def test_the_claims_on_the_real_recording_follow_what_is_measured():
    assert {claim.verdict for claim in judge("fusion_recording")} == {"not testable here"}
    atom = {"at_hand": True, "x": 5, "y": -84, "z": 8, "region": "right occipital"}
    atom |= {"peak_frequency": 23, "correlation": -0.38, "p_value": 0.03, "p_adjusted": 0.06}

    def holds(**changes):
        return [claim.holds for claim in fusion_recording.claims(pd.DataFrame([atom | changes]))]

    assert holds() == [True, True]
    assert holds(correlation=0.38) == holds(p_value=0.2) == [True, False]
    assert holds(peak_frequency=2) == holds(region=None) == [False, False]
