"""Links and directions, through the steps. The full studies are in validation/links.py."""

import numpy as np

from dynconn.settings.design import DesignSettings, Entry, StudyDesign
from dynconn.simulate.autoregression import network_series, planted_edges, sparse_network
from granger_study import analyse, arrows, pairs_of, region_run
from validation.links import IN_VIEW, benchmark, people, strangers


def test_regions_of_different_people_are_not_linked(tmp_path, rng, real_data):
    series = people(real_data, range(1, 21))
    assert sum(strangers(series, tmp_path, rng, methods=[]) for _ in range(10)) <= 1


def test_filtered_series_get_links_but_no_lagged_test(tmp_path, real_data):
    run = region_run(tmp_path, "a", people(real_data, [1])[0, :20])
    results = analyse(tmp_path, [[run]], True, methods=["ridge", "parafac"], sparsity=2, atoms=1)
    assert len(results["links"]) == 190
    assert results["links"]["significant"].any()
    for table in (results["edges"], results["atoms"]):
        assert len(table)
        assert table["p_value"].isna().all()
        assert not table["significant"].any()
    assert "not valid for the series, which were filtered" in results["section"]["finding"]


def test_the_benchmarks_links_and_directions_are_found(tmp_path, real_data):
    counts = benchmark(real_data, tmp_path, IN_VIEW[1:], most_pools=1)
    assert counts["true_found"] >= 0.9 * counts["links"]
    assert counts["right"] >= max(0.8 * counts["claimed"], 0.4 * counts["one_way"])


def test_an_autoregression_keeps_its_directions(tmp_path, rng):
    network = sparse_network(10, rng)
    planted = {(f"R{a}", f"R{b}") for a, b in np.argwhere(planted_edges(network))}
    run = region_run(tmp_path, "a", network_series(network, 1000, rng))
    results = analyse(tmp_path, [[run]], methods=["ridge"])
    one_way = pairs_of(results["edges"].query("one_way"))
    assert set() < arrows(results["links"]) <= one_way <= planted
    assert len(one_way) >= 0.5 * len(planted)


def test_links_are_tested_under_the_design(tmp_path, rng):
    """R0 drives R1; R2 drives R3 in the task; R4–R5 follows age, in which the groups differ."""
    subjects, ages = [], {str(n): 20.0 + 2 * n + rng.uniform(-9, 9) for n in range(20)}
    for label, age in ages.items():
        subjects.append([])
        for condition in ("rest", "task"):
            series = rng.exponential(size=(6, 200))
            series[1::2] += series[::2] * np.c_[[0.6, 0.5 * (condition == "task"), age / 40 - 1]]
            subjects[-1].append(
                region_run(tmp_path, label + condition, series, label, condition=condition)
            )
    design = StudyDesign(
        settings=DesignSettings(covariates=["age"]),
        groups={label: "old" if int(label) >= 10 else "young" for label in ages},
        entries=[Entry(subject=label, values={"age": age}) for label, age in ages.items()],
    )
    results = analyse(tmp_path, subjects, True, design, methods=[], permutations=499)
    assert arrows(results["group_links"]) == {("R0", "R1"), ("R2", "R3")}
    found = results["link_tests"].query("significant")
    assert found[["comparison", "source", "target"]].to_numpy().tolist() == [
        ["conditions", "R2", "R3"]
    ]
    assert "link of R2 and R3 differs between “rest” and “task”" in results["section"]["finding"]


def test_two_subjects_are_too_few_for_a_comparison(tmp_path, rng):
    subjects = [
        [region_run(tmp_path, s + c, rng.normal(size=(4, 80)), s, condition=c) for c in "ab"]
        for s in "12"
    ]
    results = analyse(tmp_path, subjects, True, methods=[])
    assert results["link_tests"]["p_adjusted"].isna().all()
    assert "too few subjects for a comparison" in results["section"]["finding"]
