import numpy as np
import pandas as pd
import pytest

from dynconn.errors import InputError
from dynconn.io.layouts.recordings_table import read_recordings_table
from dynconn.io.results import read_arrays, read_json, read_table
from dynconn.settings.recording import Recording
from dynconn.simulate.autoregression import network_series, planted_edges, sparse_network
from granger_study import analyse, region_run
from support import snakemake

METHODS = ["ridge", "pairwise", "t_product", "parafac"]


def caveats(results):
    return " ".join(b["text"] for b in results["section"]["blocks"] if b["kind"] == "caveat")


def test_the_demo_finds_its_three_pairs_in_the_right_direction(tmp_path):
    study = {"data": {"simulate": "driven_patches"}, "analyses": {"granger": {"max_lag": 4}}}
    snakemake(tmp_path, {"studies": {"fmri": study}})
    folder = tmp_path / "results/fmri"
    atoms = read_table(folder / "granger/atoms.tsv")
    assert atoms["significant"].tolist() == [True] * 3
    for pair in read_json(folder / "simulated/derivatives/truth/sub-01/truth.json")["atoms"]:
        sender, receiver = (
            np.linalg.norm(atoms[[f"{end}_{axis}" for axis in "xyz"]] - pair[end], axis=1)
            for end in ("sender", "receiver")
        )
        assert max(sender[receiver.argmin()], receiver.min()) < 20
        assert atoms["peak_lag"][receiver.argmin()] == 1 + np.argmax(pair["lags"])
    edges = read_table(folder / "granger/edges.tsv").query("primary").nsmallest(3, "p_value")
    found, planted = (set(zip(t["source"], t["target"], strict=True)) for t in (edges, atoms))
    assert found == planted
    assert "head motion" in (folder / "quality.tsv").read_text()
    assert "hold on unseen volumes" in (tmp_path / "reports/fmri.html").read_text()


def test_the_thesis_example_runs_with_its_ten_regions(tmp_path, real_data):
    results = analyse(
        tmp_path, [read_recordings_table(real_data / "karahan-granger/recordings.tsv")]
    )
    errors = results["prediction"].set_index("method")["relative_error"]
    assert list(errors.index) == [*METHODS, "own_past"]
    assert errors["ridge"] < 1.02 < errors["t_product"]
    assert len(results["edges"]) == 4 * 10 * 9
    assert read_arrays(tmp_path / "bold0.nc").sizes["site"] == 1110


@pytest.mark.parametrize("tr", [1.89, None])
def test_nitime_regions_run_with_or_without_a_tr(tmp_path, real_data, tr):
    run = Recording(subject="01", bold=real_data / "nitime-fmri/fmri_timeseries.csv", tr=tr)
    results = analyse(tmp_path, [[run]], draw=tr is None)
    edges, errors = results["edges"], results["prediction"].set_index("method")["relative_error"]
    assert len(edges) == 4 * 28 * 27
    assert edges["weight"].notna().all()
    assert edges.query("primary")["p_value"].between(0, 1).all()
    assert errors.idxmin() == "ridge"
    assert tr or "(TR) is missing" in caveats(results)


@pytest.mark.parametrize("effect", [1, 0])
def test_a_group_shows_the_edges_that_its_subjects_share(tmp_path, rng, effect):
    truth, subjects = sparse_network(6, rng, effect), []
    for label in map(str, range(8)):
        series = network_series(truth, 400, rng)
        series[5] *= label != "0"  # One subject lacks a region.
        subjects.append([region_run(tmp_path, label, series, label)])
    results = analyse(tmp_path, subjects, draw=True, methods=["ridge"], lag=4)
    found = results["group_edges"].query("significant")
    found = set(zip(found["source"], found["target"], strict=True))
    planted = {(f"R{a}", f"R{b}") for a, b in np.argwhere(planted_edges(truth))}
    assert found <= planted
    assert len(found) >= 0.7 * len(planted)
    assert "across 8 subjects" in results["section"]["finding"]
    assert read_table(tmp_path / "quality.tsv")["name"].tolist() == ["R5"]


def test_runs_are_matched_by_region_name(tmp_path, rng):
    first, second = np.split(network_series(sparse_network(3, rng), 200, rng), 2, axis=1)
    run = region_run(tmp_path, "a", first)
    same = region_run(tmp_path, "b", second)
    turned = region_run(tmp_path, "c", second[::-1], columns=["R2", "R1", "R0"])
    edges = [
        analyse(tmp_path, [[run, other]], methods="ridge")["edges"] for other in (same, turned)
    ]
    pd.testing.assert_frame_equal(*edges, rtol=1e-4)


def test_the_report_warns_of_a_transposed_table(tmp_path, rng):
    series = network_series(0.7 * np.eye(50)[None], 40, rng)
    run = region_run(tmp_path, "a", series.T)
    assert "may be transposed" in caveats(analyse(tmp_path, [[run]], True, methods=["ridge"]))


def test_two_subjects_of_noise_are_drawn_by_a_method_without_a_test(tmp_path, rng):
    runs = [[region_run(tmp_path, label, rng.standard_normal((2, 40)), label)] for label in "ab"]
    results = analyse(tmp_path, runs, draw=True, methods=["parafac", "t_product"], sparsity=9)
    assert results["atoms"].empty
    assert (
        results["section"]["finding"]
        == "No link between 2 regions is significant in most of the 2 subjects."
    )
    assert "not a population" in caveats(results)


@pytest.mark.parametrize(
    ("shape", "trs", "options", "message"),
    [
        ((3, 100), [None], {"max_lag": 4}, r"\(TR\), which is missing"),
        ((3, 100), [2, 1], {}, "differ in repetition time"),
        ((3, 100), [2], {"lag": 0.5}, "less than the TR"),
        ((3, 100), [2], {"lag": 60}, "too short for lags of 60 s. Set at most 16 s"),
        ((3, 25), [2], {}, "at least 32"),
        ((1, 100), [2], {}, "fewer than two regions"),
    ],
)
def test_impossible_requests_are_explained(tmp_path, rng, shape, trs, options, message):
    runs = [region_run(tmp_path, f"run{tr}", rng.standard_normal(shape), tr=tr) for tr in trs]
    with pytest.raises(InputError, match=f"subject 01.*{message}"):
        analyse(tmp_path, [runs], **options)
