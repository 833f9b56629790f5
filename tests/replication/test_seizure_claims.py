import re

import numpy as np
import pandas as pd

from dynconn.methods.seizure.graph import GraphDetector
from dynconn.replication.experiments import seizure_crv, seizure_rivals, seizure_siena
from dynconn.replication.patients import Case
from support import judge


def test_a_day_of_new_patients_reaches_an_f1_of_0_8_and_beats_line_length():
    scores = []
    for patient in range(24):
        case = Case(3600, 2, 128, np.random.default_rng([2027, patient]))
        readings = case.read(detectors=["graph", "line_length"])
        scores.append([case.event_scores(readings.times, own) for own in readings.alarms.T])
    graph, line_length = np.mean([[own["f1"] for own in row] for row in scores], axis=0)
    assert graph >= 0.8
    assert graph > line_length


def test_breaking_the_graph_detector_flips_its_verdicts(monkeypatch):
    monkeypatch.setattr(seizure_rivals, "_SECONDS", 900)
    assert judge("seizure_rivals", 2)[0].holds
    monkeypatch.setattr(GraphDetector, "_field", lambda _, evidence: evidence.min(axis=1))
    assert not judge("seizure_rivals", 2)[0].holds


def test_the_crv_claims_are_judged(monkeypatch):
    monkeypatch.setattr(seizure_crv, "_SECONDS", 300)
    *_, sampling_rate, database = judge("seizure_crv")
    assert sampling_rate.verdict == "reproduced"
    assert database.verdict == "not testable here"


def test_the_siena_claim_needs_its_recordings(tmp_path, real_data):
    assert (
        seizure_siena.repeat(None, False, None) == seizure_siena.repeat(None, False, tmp_path) == []
    )
    table = pd.read_csv(real_data / "siena-seizures/recordings.tsv", sep="\t")[:2]
    table["path"] = [real_data / "siena-seizures" / name for name in table["path"]]
    (tmp_path / "siena-seizures").mkdir()
    table.to_csv(tmp_path / "siena-seizures/recordings.tsv", sep="\t")
    (claim,) = seizure_siena.claims(pd.DataFrame(seizure_siena.repeat(None, False, tmp_path)))
    assert re.search(r"Graph: 2 of 2 .*? seizures found, and an alarm at 0 of 2", claim.measured)
