import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import roc_auc_score, roc_curve
from timescoring.annotations import Annotation
from timescoring.scoring import EventScoring

from dynconn.methods.seizure import scoring
from dynconn.methods.seizure.alarms import detections

spans = st.lists(st.tuples(st.integers(0, 3000), st.integers(1, 500)), max_size=6).map(
    lambda pairs: [(start, start + length) for start, length in pairs]
)


@given(spans, spans)
def test_scores_are_those_of_timescoring(seizures, found):
    def annotation(events):
        return Annotation(Annotation(events, 1, 3600).mask, 1)

    theirs = EventScoring(annotation(seizures), annotation(found))
    ours = scoring.event_scores([scoring.match(seizures, found, 3600)])
    np.testing.assert_allclose(
        [ours[name] for name in ("sensitivity", "precision", "f1", "false_alarms_per_day")],
        [theirs.sensitivity, theirs.precision, theirs.f1, theirs.fpRate],
    )


def test_latency_counts_to_the_first_alarm():
    matched = scoring.match([(100, 150), (900, 950), (2000, 2010)], [(112, 130), (880, 885)], 3600)
    np.testing.assert_allclose(matched.latencies, [12, -20, np.nan])


def test_an_endless_alarm_costs_288_false_alarms_a_day():
    matched = scoring.match([], [(0, 86400)], 86400)
    assert scoring.event_scores([matched])["false_alarms_per_day"] == 288


def test_alarms_merge_and_stay_inside_the_recording():
    times = np.arange(2.0, 301)
    alarms = np.isin(times, [50, 51, 120, 300])
    assert detections(times, alarms, 1, 300) == [(50, 121), (299, 300)]


def test_roc_agrees_with_scikit_learn(rng):
    ictal = rng.random(2000) < 0.1
    scores = rng.standard_normal(2000) + ictal
    tied = scores.round()
    assert scoring.roc(tied, ictal, np.zeros(0))[0] == pytest.approx(roc_auc_score(ictal, tied))
    false, true, _ = roc_curve(ictal, scores)
    rates = np.array([0.0123, 0.2001, 0.7003])
    np.testing.assert_allclose(scoring.roc(scores, ictal, rates)[1], np.interp(rates, false, true))


def test_intervals_are_the_exact_ones():
    ours = list(scoring.count_intervals(seizures=10, hits=7, false=3, hours=48).values())
    np.testing.assert_allclose(ours[:2], stats.binomtest(7, 10).proportion_ci())
    np.testing.assert_allclose(ours[2:], stats.chi2.ppf([0.025, 0.975], [6, 8]) / 2 / 2)
