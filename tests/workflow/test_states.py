import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from dynconn.io.layouts.bids import find_bids_recordings
from dynconn.simulate.flanker import NETWORK, NETWORK_SPAN
from support import ROOT, snakemake

LEAN = {"measures": ["plv"], "surrogates": 99, "bootstraps": 10}


def table(folder, study, name):
    return pd.read_csv(folder / "results" / study / name, sep="\t", dtype={"subject": str})


def flanker(states, **simulation):
    """The demo's study, with fewer side-by-side methods."""
    study = yaml.safe_load((ROOT / "config.yaml").read_text())["studies"]["flanker"]
    data = {"simulate": {"kind": "flanker"} | simulation}
    if "tones" not in simulation:
        del study["epochs"]["conditions"]["tone"]
    if "groups" not in simulation:
        del study["design"]
    return {"studies": {"flanker": study | {"data": data, "analyses": {"states": states}}}}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flanker")
    snakemake(
        folder, flanker(LEAN | {"edge_tests": ["permutation", "z", "top"]}, tones=40, groups=True)
    )
    return folder


def test_the_planted_boundaries_are_found_within_60_ms_and_none_after_correct_responses(demo):
    found = table(demo, "flanker", "states/change_points.tsv").query("primary")
    assert list(found["condition"]) == ["error", "error", "tone", "tone"]
    np.testing.assert_allclose(found["time"], 2 * NETWORK_SPAN, atol=0.06)


def test_errors_are_called_coupling_and_tones_only_activity(demo):
    states = table(demo, "flanker", "states/states.tsv").query("primary and kind != 'unclear'")
    found = states[["condition", "state", "kind"]].to_numpy().tolist()
    assert found == [["error", 2, "both"], ["tone", 2, "activity"]]
    episodes = table(demo, "flanker", "states/episodes.tsv").query("what == 'coupling'")
    np.testing.assert_allclose(episodes[["start", "stop"]], [NETWORK_SPAN], atol=0.11)
    finding = json.loads((demo / "results/flanker/states/section.json").read_bytes())["finding"]
    coupling, activity, *_ = finding.split(". ")
    assert coupling.startswith("Lagged coupling changed in “error”") and "tone" not in coupling
    assert "“tone”" in activity and activity.endswith("with no evidence of coupling")


def test_the_groups_differ_in_coupling_only_after_errors(demo):
    """The anxious subjects' sources are stronger at all times, but coupled only then."""
    tests = table(demo, "flanker", "states/tests.tsv").query("b == 'anxious'")
    coupled = tests.query("p_coupling <= 0.05")
    clusters = table(demo, "flanker", "states/clusters.tsv")
    for found in (coupled, clusters.query("significant and comparison == 'interaction'")):
        assert len(found) and found["condition"].str.contains("error").all()
        np.testing.assert_allclose(found[["start", "stop"]].to_numpy() - NETWORK_SPAN, 0, atol=0.1)
    assert tests.query("condition == 'correct'")["kind"].tolist() == ["activity"]


def test_the_planted_network_holds_the_significant_edges(demo):
    edges = table(demo, "flanker", "states/edges.tsv")
    assert set(edges["test"]) == {"permutation", "z", "top"}
    assert set(edges.query("primary")["state"]) == {2}
    hubs = table(demo, "flanker", "states/hubs.tsv").query("primary and condition == 'error'")
    assert len(set(hubs["channel"][:4]) & set(NETWORK)) >= 2


def test_each_planted_fault_is_on_record(demo):
    log = table(demo, "flanker", "quality.tsv")
    n_subjects = log["subject"].nunique()
    assert (
        log.query("action == 'interpolated'").groupby("subject").size().tolist() == [1] * n_subjects
    )
    assert log.query("item == 'component'")["subject"].nunique() == n_subjects


def test_the_simulation_is_a_bids_data_set_and_results_open_in_plain_xarray(demo):
    results = demo / "results/flanker"
    assert len(find_bids_recordings(results / "simulated")) == len(
        list(results.glob("states/subjects/*"))
    )
    arrays = xr.load_dataset(results / "states/subjects/01.nc")
    assert arrays.attrs["format_version"] == 1
    np.testing.assert_array_equal(arrays["network"], arrays["network"].to_numpy().swapaxes(-1, -2))


def test_the_page_says_that_it_is_simulated_and_loads_nothing(demo):
    page = (demo / "reports/flanker.html").read_text()
    assert "Simulated data." in page and "Lachaux" in page
    assert "http://" not in page and "https://" not in page


def test_one_subject_is_tested_across_blocks_of_trials(tmp_path):
    snakemake(tmp_path, flanker(LEAN, subjects=1, trials=80, effect=1.5))
    found = table(tmp_path, "flanker", "states/change_points.tsv").query("primary")
    assert list(found["condition"]) == ["error", "error"]
    np.testing.assert_allclose(found["time"], NETWORK_SPAN, atol=0.1)
    assert "With one subject" in (tmp_path / "reports/flanker.html").read_text()


def test_the_visual_response_of_real_recordings_ends_a_state(real_data, tmp_path):
    data = {"table": str(real_data / "uci-erp/recordings.tsv")}
    states = LEAN | {"methods": ["consensus"]}
    snakemake(tmp_path, {"studies": {"uci": {"data": data, "analyses": {"states": states}}}})
    found = table(tmp_path, "uci", "states/change_points.tsv").query("condition == 'S1 obj'")
    assert found["time"].between(0.22, 0.34).any()
    assert {"X", "Y", "nd"} <= set(table(tmp_path, "uci", "quality.tsv")["name"])


def test_four_real_subjects_are_told_that_they_are_too_few(real_data, tmp_path):
    data = {"table": str(real_data / "eegmmidb/movement.tsv")}
    snakemake(tmp_path, {"studies": {"hands": {"data": data, "analyses": {"states": {}}}}})
    assert table(tmp_path, "hands", "states/edges.tsv").empty
    assert "no edge can reach significance" in (tmp_path / "reports/hands.html").read_text()
