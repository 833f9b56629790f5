import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from dynconn.comparisons.questions import comparisons_of
from dynconn.comparisons.tables import compare_features
from dynconn.comparisons.trial_counts import adjusting_for_trials
from dynconn.settings.design import DesignSettings, Entry, StudyDesign

NAMES = pd.DataFrame({"name": ["planted", "noise"]})


@pytest.fixture
def people(rng):
    group = np.repeat(["control", "patient"], [18, 12])
    age = rng.normal(40, 8, 30) + 8 * (group == "patient")
    columns = {"group": group, "age": age, "site": rng.choice(list("xyz"), 30)}
    return pd.DataFrame(columns | {"score": rng.normal(size=30)}, [f"s{n}" for n in range(30)])


def design_of(people, sessions=(), entries=(), **settings):
    rows = people.drop(columns="group").to_dict("index")
    own = [
        Entry(subject=who, values={k: v for k, v in row.items() if v == v})
        for who, row in rows.items()
    ]
    return StudyDesign(
        settings=DesignSettings(**settings),
        groups=people["group"].to_dict(),
        sessions=list(sessions),
        entries=[*own, *entries],
    )


def crossed(people, **factors):
    index = pd.MultiIndex.from_product(
        [*factors.values(), people.index], names=[*factors, "subject"]
    )
    return index.to_frame(index=False)


def test_every_kind_of_row_agrees_with_statsmodels(people, rng):
    rest, task = rng.normal(size=(2, 30, 2))
    task[:, 0] += 5 * (people["group"] == "patient") + 1.5 * people["score"]
    design = design_of(people, covariates=["age", "site"], correlates=["score"], interaction=True)
    labels = crossed(people, condition=["rest", "task"])
    table = compare_features(np.vstack([rest, task]), labels, NAMES, design, 0, 499)
    rows = (
        table[table["name"] == "planted"]
        .fillna({"condition": ""})
        .set_index(["comparison", "condition"])
    )
    data = people.assign(task=task[:, 0], change=(task - rest)[:, 0])
    for key, formula, term in [
        (("conditions", ""), "change ~ 1", "Intercept"),
        (("groups", "task"), "task ~ group + age + site", "group[T.patient]"),
        (("interaction", "task − rest"), "change ~ group + age + site", "group[T.patient]"),
        (("correlate", "task"), "task ~ score + group + age + site", "score"),
        (("correlate", "task − rest"), "change ~ score + group + age + site", "score"),
    ]:
        peer, row = smf.ols(formula, data).fit(cov_type="HC2"), rows.loc[key]
        assert (row.change, row.statistic) == pytest.approx((peer.params[term], peer.tvalues[term]))
        assert row.significant, key
    assert not table.loc[table["name"] == "noise", "significant"].any()
    assert rows.loc[("groups", "task"), "p_adjusted"] == 2 * rows.loc[("groups", "task"), "p_value"]


def test_sessions_are_compared_in_each_condition_and_a_changing_score_by_its_change(people, rng):
    scores = {"pre": rng.normal(size=30), "post": rng.normal(size=30)}
    entries = [
        Entry(subject=who, session=session, values={"mood": value})
        for session, own in scores.items()
        for who, value in zip(people.index, own, strict=True)
    ]
    design = design_of(people, ["pre", "post"], entries, correlates=["mood"], interaction=True)
    found = comparisons_of(crossed(people, session=["post", "pre"], condition=["a", "b"]), design)
    by_labels = {tuple(own.labels.values()): own for own in found}
    counts = pd.Series([own.kind for own in found]).value_counts().to_dict()
    assert counts == {"conditions": 2, "sessions": 2, "groups": 4, "interaction": 4, "correlate": 8}
    assert {("sessions", "a", None, "pre", "post"), ("conditions", None, "pre", "a", "b")} < {
        *by_labels
    }
    change = by_labels["correlate", "a", "post − pre", "mood", "change"]
    assert change.model.effect == pytest.approx(np.sort(scores["post"] - scores["pre"]))
    level = by_labels["correlate", "b", "pre", "mood", None]
    assert level.model.effect == pytest.approx(np.sort(scores["pre"]))


def test_a_missing_value_costs_only_the_tests_that_need_it(people, rng):
    people.loc["s0", "score"] = np.nan
    values = rng.normal(size=(30, 2))
    values[-2:, 1] = np.nan
    design = design_of(people, correlates=["score"], missing="exclude")
    table = compare_features(values, crossed(people), NAMES, design, 0, 99)
    assert table[["n_a", "n_b"]].to_numpy().tolist() == [[18, 12], [18, 10], [29, 29], [27, 27]]
    assert table["p_value"].notna().all()


def test_a_difference_between_groups_does_not_pass_for_a_correlation(people, rng):
    patient = (people["group"] == "patient").to_numpy()
    people["score"] += 4 * patient
    values = rng.normal(size=(30, 2)) + 4 * patient[:, None]
    for within in (True, False):
        design = design_of(people, correlates=["score"], within_groups=within)
        table = compare_features(values, crossed(people), NAMES, design, 0, 199)
        assert table.query("comparison == 'correlate'")["significant"].any() != within


def test_without_anything_to_compare_there_are_no_rows(people):
    table = compare_features(np.ones((30, 2)), crossed(people), NAMES, StudyDesign(), 0)
    assert table.empty
    assert {"name", "p_adjusted"} < set(table.columns)


@pytest.mark.parametrize("groups", ["ab", "abb", "aabb"])
def test_tiny_groups_give_no_finding(groups, rng):
    people = pd.DataFrame({"group": list(groups)}, list("1234")[: len(groups)])
    labels = crossed(people, condition=["x", "y"])
    values = rng.normal(size=(len(labels), 2))
    values[: len(groups), 1] = np.nan
    table = compare_features(values, labels, NAMES, design_of(people, interaction=True), 0)
    assert len(table) == 8
    assert not table["significant"].any()


def test_a_group_with_fewer_trials_does_not_seem_more_synchronous(people, rng):
    counts = rng.integers(10, 40, 30) + 20 * (people["group"] == "control").to_numpy()
    phases = [np.exp(2j * np.pi * rng.random((count, 300))) for count in counts]
    locking, design = np.abs([own.mean(axis=0) for own in phases]), design_of(people)
    labels = crossed(people, condition=["x"], session=[""]).assign(n_trials=counts)
    plain, adjusted = (
        comparisons_of(labels, own)[0].test(locking, 199, rng).p_value
        for own in (design, adjusting_for_trials(design, labels))
    )
    assert plain < 0.05 < adjusted
