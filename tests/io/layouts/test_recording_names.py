import pytest

from dynconn.settings.config import Study
from dynconn.wiring.studies import plan_study


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        (["b/rest.edf,post,", "a/rest.edf,pre,"], ["ses-post_rest", "ses-pre_rest"]),
        (["a/x.edf,1,1", "b/x.edf,1,2", "b/y.edf,1,"], ["ses-1_run-1_x", "ses-1_run-2_x", "y"]),
        (["day2/eeg/rest.edf,,", "day1/eeg/rest.edf,,"], ["day2_rest", "day1_rest"]),
        (["rest.edf,,", "rest.bdf,,"], ["rest_1", "rest_2"]),
    ],
)
def test_files_of_one_name_are_told_apart(tmp_path, rows, names):
    for file in (tmp_path / row.split(",")[0] for row in rows):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("EEG")
    table = tmp_path / "recordings.csv"
    table.write_text("subject,path,session,run\n" + "".join(f"1,{row}\n" for row in rows))
    plan = plan_study("s", Study.model_validate({"data": {"table": table}}))
    assert [recording.name for recording in plan.subjects["1"]] == names
