"""What is refused before any work."""

import math
from itertools import pairwise

import mne
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.stored.provenance import identical_recordings
from dynconn.settings.config import Study
from dynconn.simulate.scalp import CAP_32
from dynconn.wiring.jobs import memory, minutes
from dynconn.wiring.preflight import preflight
from dynconn.wiring.provenance import input_files
from dynconn.wiring.studies import plan_study
from support import plain_eeg, snakemake

NO_LOW_PASS = {"preprocess": {"band": [1, None]}}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    raw = plain_eeg(np.random.default_rng(0), CAP_32[:6])
    epochs = mne.make_fixed_length_epochs(raw, 1)
    for name, eeg in {"raw": raw, "epo": epochs, "ave": epochs.average()}.items():
        eeg.save(folder / f"a-{name}.fif")
        (folder / f"{name}.tsv").write_text(f"subject\tpath\n1\ta-{name}.fif\n")
    return folder


def planned(folder, table="raw", **sections):
    values = {"data": {"table": folder / f"{table}.tsv"}} | sections
    return plan_study("s", Study.model_validate(values))


def states(**settings):
    return {"analyses": {"states": settings}}


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"preprocess": {"band": [1, 70]}}, "`preprocess.band` reaches 70 Hz"),
        ({"preprocess": {"band": [1, 40], "resample": 64}}, "below 32 Hz"),
        ({"preprocess": {"reference": "csd"}}, "positions of at least 8"),
        (states(band=[30, 70]) | NO_LOW_PASS, "`states.band` reaches 70 Hz"),
        (states(band=[45, 60]), "Widen `preprocess.band`"),
        (states(band=[38, 60]), "most of which the filter"),
        ({"analyses": {"contrast": {"band": [0.2, 1.2]}}}, "most of which the filter"),
        (states(cycles=12), "longer than the epochs"),
        (states(max_rank=7), "there are 6 channels"),
        (states() | {"table": "ave"}, "needs single trials"),
        ({"epochs": {"window": [-200, 800]}}, "Give it in seconds"),
        ({"epochs": {"window": [-1, 1]}, "table": "epo"}, "Narrow the window"),
    ],
)
def test_an_impossible_setting_is_refused(folder, sections, message):
    (refusal,) = preflight(planned(folder, **sections), math.inf).refusals
    assert message in refusal


def test_defaults_pass_and_an_oversized_job_says_what_to_change(folder):
    assert preflight(planned(folder, **states()), 1000).refusals == []
    (refusal,) = preflight(planned(folder, preprocess={"resample": 1e6}), 1000).refusals
    assert (
        "a-raw.fif: it needs about 2.9 GB" in refusal and "Lower `preprocess.resample`" in refusal
    )


def test_a_refusal_comes_before_the_first_job(folder, tmp_path):
    study = {"data": {"table": str(folder / "raw.tsv")}} | states(band=[30, 70]) | NO_LOW_PASS
    result = snakemake(tmp_path, {"studies": {"s": study}}, check=False)
    assert result.returncode == 1 and "Nyquist" in result.stdout.splitlines()[-1]
    assert not (tmp_path / "results").exists()


def test_braces_in_a_path_and_too_many_subjects_are_refused_by_name(tmp_path):
    (tmp_path / "{a}.edf").write_text("x")
    (tmp_path / "raw.tsv").write_text("subject\tpath\n1\t{a}.edf\n")
    with pytest.raises(InputError, match=r"\{a\}.edf has braces"):
        planned(tmp_path)
    with pytest.raises(InputError, match="the limit is 10,000"):
        planned(tmp_path, data={"simulate": {"kind": "flanker", "subjects": 10**9}})


def test_memory_and_time_follow_the_input_and_grow_on_retry(tmp_path):
    (tmp_path / "part").write_bytes(bytes(2_000_000))
    assert [memory(100, 10)(None, [tmp_path], attempt) for attempt in (1, 2, 3)] == [120, 240, 480]
    assert minutes(5, 1)(None, [tmp_path / "part", tmp_path / "to come"], 2) == 14


def test_copies_of_a_recording_are_found_by_their_samples():
    recordings = [{"path": name} for name in ("a.vhdr", "b.vhdr", "c.edf", "d.edf")]
    sums = {"a.vhdr": 0, "b.vhdr": 0, "a.eeg": 1, "b.eeg": 2, "c.edf": 3, "d.edf": 3}
    inputs = [{"path": path, "sha256": digest} for path, digest in sums.items()]
    assert identical_recordings({"recordings": recordings}, inputs) == [["c.edf", "d.edf"]]


def test_a_named_band_that_the_filter_removes_is_refused(folder):
    study = planned(folder, analyses={"sources": {"bands": {"gamma": [52, 57]}}})
    assert "`sources.bands.gamma` is 52 to 57 Hz" in preflight(study, math.inf).refusals[0]


@pytest.mark.parametrize(
    ("pass_band", "of_states", "of_contrast"),
    [
        (None, (4, 7), None),
        ([13, 30], (13, 30), (13, 30)),
        ([None, 5], (1, 4), (1, 4)),
        ([18, 22], (18, 22), (18, 22)),
    ],
)
def test_a_default_band_moves_into_the_pass_band(folder, pass_band, of_states, of_contrast):
    analyses = {"states": {}, "contrast": {"measure": "plv"}}
    study = planned(folder, analyses=analyses, preprocess={"band": pass_band})
    assert [study.analysis(name).band for name in analyses] == [of_states, of_contrast]
    assert len(study.notes) == (2 if pass_band else 0)
    assert preflight(study, math.inf).refusals == []


@pytest.mark.parametrize(
    ("names", "analysis", "sections", "message"),
    [
        (CAP_32[:4], "sources", {}, "8 or more channels, not 4"),
        ([f"{a}-{b}" for a, b in pairwise(CAP_32[:10])], "sources", {}, "are bipolar"),
        ([f"E{number}" for number in range(9)], "sources", {}, "have no positions"),
        (CAP_32[:9], "sources", {"preprocess": {"reference": "csd"}}, "needs potentials"),
        (CAP_32[:9], "contrast", {"epochs": {"conditions": {"a": "left"}}}, "nothing to compare"),
    ],
)
def test_a_study_that_is_sure_to_fail_is_refused(tmp_path, names, analysis, sections, message):
    info = mne.create_info(list(names), 128.0, "eeg")
    mne.io.RawArray(np.zeros((len(names), 1280)), info).save(tmp_path / "a-raw.fif")
    (tmp_path / "raw.tsv").write_text("subject\tpath\n1\ta-raw.fif\n")
    study = planned(tmp_path, analyses={analysis: {}}, **sections)
    (refusal,) = preflight(study, math.inf).refusals
    assert message in refusal


def test_every_file_that_is_read_is_an_input_with_a_checksum(tmp_path):
    eeg = tmp_path / "sub-1/eeg"
    eeg.mkdir(parents=True)
    ends = (
        "task-a_split-01_eeg.fif",
        "task-a_split-02_eeg.fif",
        "electrodes.tsv",
        "coordsystem.json",
    )
    read = [tmp_path / "cap.sfp", *(eeg / f"sub-1_{end}" for end in ends)]
    for file in (*read, tmp_path / "1-fwd.fif"):
        file.write_text("x")
    study = planned(
        tmp_path,
        data={"bids": tmp_path},
        preprocess={"montage": str(read[0])},
        analyses={"sources": {"forward": tmp_path / "{subject}-fwd.fif"}},
    )
    assert set(study.files("1")) == set(map(str, read))
    assert set(input_files(study)) == {*study.files("1"), str(tmp_path / "1-fwd.fif")}


def test_the_later_parts_of_a_split_file_are_inputs(tmp_path):
    parts = [tmp_path / name for name in ("a_raw.fif", "a_raw-1.fif", "a_raw-2.fif")]
    for part in parts:
        part.write_text("x")
    (tmp_path / "raw.tsv").write_text("subject\tpath\n1\ta_raw.fif\n")
    assert set(planned(tmp_path).files("1")) == set(map(str, parts))
