from dynconn.methods.connectivity import evidence
from support import judge


def test_keeping_the_evoked_response_flips_both_verdicts(monkeypatch):
    assert [claim.holds for claim in judge("coupling_verdicts")] == [True, True]
    gather = evidence.gather_evidence
    monkeypatch.setattr(evidence, "gather_evidence", lambda parts, _: gather(parts, False))
    assert [claim.holds for claim in judge("coupling_verdicts")] == [False, False]
