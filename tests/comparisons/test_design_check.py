import pandas as pd
import pytest

from dynconn.errors import InputError
from dynconn.settings.config import Study
from dynconn.wiring.studies import plan_study

PEOPLE = {
    "subject": [f"{n:02d}" for n in range(10)],
    "group": ["control"] * 5 + ["patient"] * 5,
    "Age": [31, "44,5", 52, 28, 39, 61, 35, 47, 58, 42],
    "sex": list("FMfMFMFFMM"),
}


def plan(folder, design, n_rows=10, participants=None, **columns):
    table = pd.DataFrame(PEOPLE | columns).iloc[5 - n_rows // 2 :].head(n_rows)
    table["path"] = [f"{row}.edf" for row in range(len(table))]
    for name in table["path"]:
        (folder / name).touch()
    table.to_csv(folder / "table.tsv", sep="\t", index=False)
    if participants:
        pd.DataFrame(participants).to_csv(folder / "participants.tsv", sep="\t", index=False)
    study = {"data": {"table": folder / "table.tsv"}, "design": design}
    return plan_study("s", Study.model_validate(study))


def values(study, name):
    return [entry.values[name] for entry in study.design.entries if name in entry.values]


def test_columns_are_numbers_or_categories_from_either_table(tmp_path):
    others = {"participant_id": [f"sub-{n:02d}" for n in range(12)], "site": [1, 2, 3] * 4}
    design = {"covariates": ["age", "sex", "site"], "categories": "site"}
    study = plan(tmp_path, design, participants=others)
    assert values(study, "age")[:2] == [31, 44.5]
    assert values(study, "sex")[:3] == ["F", "M", "F"]
    assert values(study, "site") == list("1231231231")


@pytest.mark.parametrize(
    ("design", "options", "message"),
    [
        ({"covariates": "x"}, {"x": [*range(8), "n/a", ""]}, "subject 08, 09 lacks a value of 'x'"),
        ({"covariates": "x"}, {"x": [*range(9), "12 y"]}, "line 11: x is '12 y', but other rows"),
        ({"covariates": "x"}, {"x": [7] * 10}, "'x' is constant: it is 7 for every subject"),
        ({"covariates": ["age", "x"]}, {"x": list("aaaaabbbbb")}, "'x' duplicates the group"),
        ({"covariates": "group"}, {}, "covariate 'group' duplicates the group"),
        ({"correlates": "x"}, {"x": [0] * 5 + [3] * 5}, "`design.within_groups: false`"),
        ({"correlates": "x"}, {"x": list("abcabcabca")}, "has 3 categories"),
        ({"covariates": ["age", "sex"]}, {"n_rows": 4}, "too few subjects.*at least 6.*are 4"),
        ({"covariates": "age"}, {"group": ["a"] * 9 + ["b"]}, "Each group needs two"),
        ({"correlates": "age"}, {"group": [*"aaaabbbbb", ""]}, "09 lacks a value of 'group'"),
        ({"covariates": "aeg"}, {}, "table.tsv. Did you mean 'age'"),
        ({"interaction": True}, {"group": "all"}, "needs two groups or a correlate"),
        ({"interaction": True}, {"condition": "rest"}, "needs two conditions"),
        ({"sessions": "compare"}, {"session": "pre"}, "needs two sessions, but the data have pre"),
        ({"covariates": ["x", "y"]}, {"x": 1, "y": [""] + [2] * 9}, "(?s)constant.*lacks a value"),
    ],
)
def test_a_design_that_cannot_be_tested_is_refused(design, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        plan(tmp_path, design, **options)


def test_a_weak_design_gets_notes(tmp_path):
    x = ["", 1, 2, 1, 2, 8, 9, 8, 9, 7]
    notes = plan(tmp_path, {"covariates": "x", "missing": "exclude"}, x=x).notes
    assert "Subject 00 has no 'x'" in notes[0]
    assert "'x' explains 96% of the group" in notes[1]
    assert "no p-value below 0.1" in plan(tmp_path, {"covariates": "age"}, n_rows=6).notes[0]


def test_bids_sessions_are_put_in_order_and_bring_their_scores(tmp_path):
    for number in range(6):
        lines = ["session_id\tmood"]
        for place, session in enumerate(("post", "followup", "pre")):
            folder = tmp_path / f"sub-{number}/ses-{session}/eeg"
            folder.mkdir(parents=True)
            (folder / f"sub-{number}_ses-{session}_task-rest_eeg.edf").touch()
            lines.append(f"ses-{session}\t{number**place + number}")
        (tmp_path / f"sub-{number}/sub-{number}_sessions.tsv").write_text("\n".join(lines))
    design = {"sessions": "compare", "correlates": "mood"}
    study = plan_study("s", Study.model_validate({"data": {"bids": tmp_path}, "design": design}))
    assert study.design.sessions == ["pre", "post", "followup"]
    last = study.design.entries[-1]
    assert (last.subject, last.session, last.values) == ("5", "pre", {"mood": 30})
