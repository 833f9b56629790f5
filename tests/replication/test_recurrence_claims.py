from dynconn.methods.recurrence.rhythms import Surrogates
from dynconn.replication.experiments import recurrence_states
from support import judge


def test_breaking_the_surrogates_flips_their_verdict(monkeypatch):
    for name, value in {"_SUBJECTS": 2, "_SECONDS": 40}.items():
        monkeypatch.setattr(recurrence_states, name, value)
    assert judge("recurrence_states")[0].holds
    draw = Surrogates.draw
    # Flat surrogates have no persistence at all, so any signal outdoes them.
    monkeypatch.setattr(Surrogates, "draw", lambda *own: [0 * band for band in draw(*own)])
    assert not judge("recurrence_states")[0].holds
