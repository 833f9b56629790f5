import pytest

from dynconn.settings.analyses.seizure import DetectorSettings, SeizureSettings


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, (5.8, 4, 0.5)),
        ({"crv_threshold": 5}, (5.8, 4, 0.5)),
        ({"graph_threshold": 10}, (10, 3, 0)),
        ({"graph_threshold": 7, "graph_widespread": 0.5}, (7, 4, 0.5)),
        ({"graph_threshold": 7, "graph_smoothing": 5}, (7, 5, 0.5)),
    ],
)
def test_a_threshold_alone_keeps_the_released_detector_all_the_way_to_a_job(given, expected):
    sent = SeizureSettings.model_validate(given).only(DetectorSettings).model_dump_json()
    own = DetectorSettings.model_validate_json(sent)
    assert (own.graph_threshold, own.graph_smoothing, own.graph_widespread) == expected


@pytest.mark.parametrize("given", [{}, {"graph_threshold": 10}])
def test_an_offered_threshold_keeps_the_detector_that_it_was_chosen_for(given):
    before = SeizureSettings(**given)
    after = SeizureSettings(**before.with_threshold("graph", 6.5))
    assert after == before.model_copy(update={"graph_threshold": 6.5})
