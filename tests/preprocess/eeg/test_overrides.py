"""Overrides, from the user's table to the cleaned signal and the quality log."""

import mne
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import artefacts
from dynconn.errors import InputError
from dynconn.io.tables.overrides import read_overrides
from dynconn.preprocess.eeg.components import component_name, require_component
from dynconn.settings.config import Study
from dynconn.settings.overrides import Override
from dynconn.settings.recording import Recording
from dynconn.simulate.scalp import CAP_32
from dynconn.wiring.overrides import plan_overrides
from recordings import cleaned
from support import scalp_eeg, with_added


@pytest.fixture
def raw(rng):
    return scalp_eeg(rng, seconds=30)


@pytest.fixture
def table(tmp_path):
    def read(*lines, recordings=("run1",), header="subject,item,name,action"):
        (tmp_path / "overrides.tsv").write_text("\n".join([header, *lines]))
        return read_overrides(tmp_path / "overrides.tsv", {"01": list(recordings)})

    return read


def test_channels(tmp_path, raw, table):
    raw[CAP_32.index("Cz")] = 10 * raw.get_data("Cz")
    plain = cleaned(tmp_path, raw)
    result = cleaned(tmp_path, raw, overrides=table("01,channel,CZ,keep", "01,Channel,T3,Drop"))
    assert result.reasons("channel", "interpolated") == {"T7": "override"}
    assert result.reasons("channel", "kept")["Cz"].startswith("override (amplitude")
    assert result.eeg.get_data("Cz").std() > 5 * plain.eeg.get_data("Cz").std()
    gone = cleaned(tmp_path, raw, overrides=table("01,channel,T7,drop"), bad_channels="drop")
    assert "T7" not in gone.eeg.ch_names
    with pytest.raises(InputError, match=r"overrides.tsv says to drop .* Did you mean 'Fp1'"):
        cleaned(tmp_path, raw, overrides=table("01,channel,Fp11,drop"))


def test_time(tmp_path, raw, table):
    raw.annotations.append(14, 6, "BAD movement")
    assert len(cleaned(tmp_path, raw).cut()[1]) == 3
    result = cleaned(tmp_path, raw, overrides=table("01,time,4-5,drop", "01,time,12–18.2 s,keep"))
    assert result.reasons("segment") == {
        "12.00–18.20 s": "override",
        "4.00–5.00 s": "override",
        "18.20–20.00 s": "movement",
    }
    assert list(result.cut()[1]["name"]) == ["right at 4.50 s", "right at 19.50 s"]
    with pytest.raises(InputError, match=r"ends at 30.00 s"):
        cleaned(tmp_path, raw, overrides=table("01,time,4000-5000,drop"))


def test_trials(tmp_path, raw, table):
    raw[:, 1200:1230] = raw.get_data()[:, 1200:1230] + 3e-4
    raw.annotations.append(22, 0.1, "BAD cough")
    result = cleaned(tmp_path, raw)
    plain, log = result.cut()
    assert list(log["name"]) == ["left at 22.00 s", "right at 9.50 s"]
    trials, log = result.cut(overrides=table("01,trial,right at 9.50 s,keep", "01,trial,2 s,drop"))
    overruled = log[log["reason"].str.startswith("override")]
    assert dict(overruled[["name", "action"]].to_numpy()) == {
        "right at 9.50 s": "kept",
        "left at 2.00 s": "dropped",
    }
    np.testing.assert_array_equal(np.delete(trials.data, 2, axis=0), plain.data[1:])
    for line, message in (("22 s,keep", "never cut"), ("7.3 s,drop", "such as 'left at 7.00 s'")):
        with pytest.raises(InputError, match=message):
            result.cut(overrides=table(f"01,trial,{line}"))


def test_a_file_of_epochs_counts_its_trials_as_the_file_does(tmp_path, raw, table):
    raw[0, 10] = np.nan
    result = cleaned(tmp_path, mne.make_fixed_length_epochs(raw, 2, True))
    trials, log = result.cut(overrides=table("01,trial,3,drop"))
    assert list(log["name"]) == ["1 trial 3"]
    np.testing.assert_array_equal(trials.data, np.delete(result.cut()[0].data, 1, axis=0))


def test_components(tmp_path, raw, rng, table):
    blinking = with_added(raw, artefacts.blinking(CAP_32, raw.n_times, 128, rng))
    (name,) = cleaned(tmp_path, blinking, ica=True).reasons("component", "removed")
    kept = cleaned(tmp_path, blinking, ica=True, overrides=table(f"01,component,{name},keep"))
    assert kept.reasons("component", "kept") == {name: "override (follows the eyes)"}
    np.testing.assert_array_equal(kept.eeg.get_data(), cleaned(tmp_path, blinking).eeg.get_data())
    with pytest.raises(InputError, match="the decomposition has changed"):
        cleaned(tmp_path, raw, ica=True, overrides=table(f"01,component,{name},drop"))


@given(st.integers(0, 10_000))
def test_a_components_name_survives_rounding_and_fits_no_other(seed):
    maps = np.random.default_rng(seed).normal(size=(3, 32))

    def name(number, values):
        return component_name(number, dict(zip(CAP_32, values, strict=True)))

    row = Override(subject="01", item="component", name=name(3, maps[0]), action="drop")
    require_component(row, [name(3, 5 - 2 * maps[0] + 1e-4 * maps[1])])
    with pytest.raises(InputError, match="with that map is now IC4-"):
        require_component(row, [name(3, maps[0] + maps[2]), name(4, maps[0])])
    with pytest.raises(InputError, match="a number alone"):
        require_component(row.model_copy(update={"name": "3"}), [row.name])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["1,channel,Cz,drop"], "line 2: the study has no subject '1'"),
        (["01,chanel,Cz,drop"], "Did you mean 'channel'"),
        (["01,channel,Cz"], "has no `action`"),
        (["01,channel,Cz,drop", "01,channel,cz,keep,a"], "line 3: an earlier line says the opp"),
        (["01,time,5-4,drop,a"], "no stretch of time"),
        (["01,time,4-5,drop"], "several recordings"),
        (["01,channel,Cz,drop,c"], "no recording 'c'"),
    ],
)
def test_a_faulty_table_is_refused(table, lines, message):
    with pytest.raises(InputError, match=message):
        table(*lines, recordings="ab", header="subject,item,name,action,recording")


@pytest.mark.parametrize(("item", "message"), [("component", "is off"), ("trial", "cuts trials")])
def test_a_line_that_no_step_would_apply_is_refused(tmp_path, table, item, message):
    table(f"01,{item},1,drop")
    preprocess = {"overrides": tmp_path / "overrides.tsv"}
    study = Study(data={"table": "a.tsv"}, preprocess=preprocess, analyses={"transitions": {}})
    with pytest.raises(InputError, match=message):
        plan_overrides(study, {"01": [Recording(subject="01", name="run1")]})
