import numpy as np
import pandas as pd

from dynconn.methods.sources import validation
from dynconn.replication.experiments import sources_online, sources_scenarios
from support import judge


def test_a_superficial_dipole_is_found_within_20_mm():
    assert judge("sources_dipole", 3)[0].verdict == "reproduced"


def test_a_wrong_rank_flips_the_scenarios_verdict(monkeypatch):
    monkeypatch.setattr(sources_scenarios, "SCENARIOS", {413: 2})
    assert judge("sources_scenarios")[0].verdict == "reproduced"
    monkeypatch.setattr(validation, "MOST_COMPONENTS", 2)
    assert judge("sources_scenarios")[0].verdict == "not reproduced"


def test_the_online_verdict_follows_the_times():
    table = pd.DataFrame(sources_online.update_times(2, np.random.default_rng(0)))
    verdicts = [
        sources_online.claims(table.assign(**{sources_online.TIME: ms}))[0].holds for ms in (1, 20)
    ]
    assert verdicts == [True, False]
