"""What `dynconn init` lists, and whose it takes each file to be."""

import pandas as pd
import pytest

from dynconn.cli.main import main
from dynconn.simulate.scalp import CAP_32
from support import plain_eeg


def listed(folder, files):
    for file in (folder / name for name in files.split()):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    assert main(["init", str(folder)]) == 0
    rows = (folder / "recordings.tsv").read_text().splitlines()[1:]
    return {path: subject for subject, path in (row.split("\t")[:2] for row in rows)}


@pytest.mark.parametrize(
    ("files", "subjects"),
    [
        ("patients/p01.edf patients/p02.edf controls/c01.edf controls/c02.edf", "p01 p02 c01 c02"),
        ("ill/01.edf ill/02.edf well/01.edf", "ill_01 ill_02 well_01"),
        ("ill/sub-01.edf well/sub-01.edf well/sub-02.edf", "ill_01 well_01 02"),
        ("pre/p01.edf pre/p02.edf post/p01.edf", "p01 p02 p01"),
        ("S001/S001R01.edf S001/S001R02.edf S002/S002R01.edf", "S001 S001 S002"),
        ("sub-01/ses-a/x.edf sub-01/ses-b/x.edf", "01 01"),
        ("anna/eeg/rest.edf ben/eeg/rest.edf", "anna ben"),
        ("day.1.edf day.2.edf", "day.1.edf day.2.edf"),
    ],
)
def test_files_share_a_subject_only_where_a_name_says_so(tmp_path, capsys, files, subjects):
    assert listed(tmp_path, files) == dict(zip(files.split(), subjects.split(), strict=True))
    guessed = capsys.readouterr().out.partition("Subjects guessed:")[2]
    assert all(subject in guessed for subject in subjects.split())


def test_only_recordings_are_listed_and_the_rest_is_named(tmp_path, capsys):
    others = "a_raw-1.fif a-eve.fif a-ica.fif a-fwd.fif a-cov.fif a-trans.fif muse.csv"
    assert list(listed(tmp_path, f"a_raw.fif b-1.fif {others}")) == ["a_raw.fif", "b-1.fif"]
    output = capsys.readouterr().out
    assert all(name in output for name in [*others.split(), "`unit`"])


@pytest.mark.parametrize(("n_channels", "ica"), [(19, "iclabel"), (4, "true")])
def test_iclabel_is_suggested_where_the_cap_suits(tmp_path, rng, n_channels, ica):
    plain_eeg(rng, CAP_32[:n_channels], seconds=5).save(tmp_path / "one_raw.fif")
    assert main(["init", str(tmp_path)]) == 0
    assert f"ica: {ica} " in (tmp_path / "config.yaml").read_text()


@pytest.mark.parametrize("events", [False, True])
def test_names_fill_the_table_and_events_are_kept(tmp_path, capsys, rng, events):
    raw = plain_eeg(rng, CAP_32[:8], seconds=20)
    if not events:
        raw.set_annotations(None)
    for visit in ("01_ses-post", "02_ses-post", "02_ses-pre"):
        for task in ("rest", "sums"):
            raw.save(tmp_path / f"sub-{visit}_task-{task}_raw.fif")
    (tmp_path / "participants.tsv").write_text("participant_id\tgroup\nsub-01\ta\nsub-02\tb\n")
    assert main(["init", str(tmp_path)]) == 0
    rows = pd.read_csv(tmp_path / "recordings.tsv", sep="\t", dtype=str)
    assert list(rows["session"]) == 2 * ["pre"] + 4 * ["post"]
    assert list(rows["group"]) == list("bbaabb")
    assert list(rows.get("condition", [])) == ([] if events else 3 * ["rest", "sums"])
    assert ("contrast: {}" in (tmp_path / "config.yaml").read_text()) != events
    main(["check", "--quick", str(tmp_path / "config.yaml")])
    assert "a (1), b (1) subjects" in capsys.readouterr().out


def test_a_label_that_some_files_lack_gives_no_column(tmp_path):
    listed(tmp_path, "sub-01_ses-a.edf sub-01_ses-b.edf sub-02.edf")
    assert (tmp_path / "recordings.tsv").read_text().startswith("subject\tpath\n")


def test_a_participants_table_of_another_form_does_not_stop_it(tmp_path):
    (tmp_path / "participants.tsv").write_text("name\tage\n01\t30\n")
    assert listed(tmp_path, "sub-01.edf") == {"sub-01.edf": "01"}
