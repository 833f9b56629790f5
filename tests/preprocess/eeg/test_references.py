"""References, against potentials whose true values at every electrode are known."""

import mne
import numpy as np
import pytest
from pydantic import ValidationError

from dynconn.analyses.erp.neighbourhood import load_neighbourhood
from dynconn.errors import InputError
from dynconn.io.results import write_table
from dynconn.report.preprocessing import caveats
from dynconn.settings.analyses.erp import ErpSettings
from dynconn.settings.epochs import CuttingSettings
from dynconn.settings.preprocess import PreprocessSettings
from dynconn.simulate.scalp import CAP_32
from dynconn.steps.preprocess import epochs
from recordings import cleaned, saved
from support import scalp_eeg, with_added

SIDED = [name for name in CAP_32 if not name.endswith("z")]


@pytest.fixture
def raw(rng):
    return scalp_eeg(rng, seconds=20)


def averaged(result):
    data = result.eeg.get_data()
    return data - data.mean(axis=0)


def with_channels(raw, **signals):
    info = mne.create_info(list(signals), raw.info["sfreq"], "eeg")
    return raw.copy().add_channels([mne.io.RawArray(np.array(list(signals.values())), info)])


@pytest.mark.parametrize("told_by", ["zeros", "setting", "channels", "labels"])
def test_the_online_reference_is_restored_exactly(tmp_path, raw, told_by):
    truth, recorded = cleaned(tmp_path, raw), with_added(raw, -raw.get_data("FCz"))
    if told_by != "zeros":
        recorded.drop_channels("FCz")
    if told_by == "labels":
        recorded.rename_channels(lambda name: f"{name}-FCz")
    settings = {
        "setting": {"online_reference": "fcz"},
        "channels": {"channels": truth.eeg.ch_names},
    }
    result = cleaned(tmp_path, recorded, **settings.get(told_by, {}))
    assert result.reasons("channel") == {"FCz": "the online reference"}
    assert result.eeg.ch_names == truth.eeg.ch_names
    np.testing.assert_allclose(averaged(result), averaged(truth), atol=1e-10)
    assert result.cut()[1].empty


def test_a_dead_or_absent_electrode_is_not_taken_for_the_reference(tmp_path, raw):
    absent = cleaned(tmp_path, raw.copy().drop_channels("FCz"), channels=list(CAP_32))
    assert list(absent.reasons("channel", "interpolated")) == ["FCz"]
    with pytest.raises(InputError, match="carries a signal"):
        cleaned(tmp_path, raw, online_reference="Cz")
    raw[CAP_32.index("Cz")] = 0
    assert cleaned(tmp_path, raw).reasons("channel", "interpolated") == {"Cz": "flat"}


def test_the_reference_can_be_left_as_recorded(tmp_path, raw):
    recorded = with_added(raw, -raw.get_data("Cz"))
    assert cleaned(tmp_path, recorded, reference="none").reasons("channel", "left out") == {
        "Cz": "the reference"
    }
    assert cleaned(tmp_path, recorded, online_reference="none").reasons("channel") == {"Cz": "flat"}


def test_linked_mastoids_whether_both_are_recorded_or_one_is_the_reference(tmp_path, raw, rng):
    left, right = rng.normal(0, 5e-6, (2, raw.n_times))
    truth = cleaned(tmp_path, with_added(raw, -(left + right) / 2)).eeg.get_data()
    both = cleaned(tmp_path, with_channels(raw, M1=left, M2=right), reference="linked mastoids")
    one = with_channels(with_added(raw, -left), M2=right - left)
    for result in (both, cleaned(tmp_path, one, reference=["M1", "M2"], online_reference="M1")):
        np.testing.assert_allclose(result.eeg.get_data(), truth, atol=1e-10)
    assert both.cut(reference="mastoids")[0].reference == "named"
    with pytest.raises(InputError, match=r"needs M1\+M2 or .*`preprocess.online_reference`"):
        cleaned(tmp_path, one, reference="mastoids")
    with pytest.raises(InputError, match="reference M2 is a bad channel"):
        cleaned(tmp_path, with_channels(raw, M1=left, M2=50 * right), reference="mastoids")


def test_electrodes_of_the_cap_serve_as_reference_and_leave_it(tmp_path, raw):
    plain = cleaned(tmp_path, raw).eeg
    result = cleaned(tmp_path, raw, reference=["T3", "T8"], channels=["Cz", "T7", "Oz"]).eeg
    expected = plain.get_data(["Cz", "Oz"]) - plain.get_data(["T7", "T8"]).mean(axis=0)
    np.testing.assert_allclose(result.get_data(), expected, atol=1e-10)
    with pytest.raises(ValidationError, match="Did you mean 'average'"):
        PreprocessSettings(reference="avrage")


def test_two_ears_make_no_coupling(tmp_path, rng):
    ears, own = rng.normal(0, 15e-6, (2, 5120)), rng.normal(0, 1e-5, (len(SIDED), 5120))
    sides = [1 - int(name[-1]) % 2 for name in SIDED]
    labels = [f"EEG {name}-A{side + 1}" for name, side in zip(SIDED, sides, strict=True)]
    raw = mne.io.RawArray(own - ears[sides], mne.create_info(labels, 128, "eeg"))

    def strongest(result):
        return np.abs(np.triu(np.corrcoef(averaged(result)), 1)).max()

    assert strongest(cleaned(tmp_path, raw, online_reference="none")) > 0.45
    joined = cleaned(tmp_path, raw)
    assert strongest(joined) < 0.15
    assert "two references, A1 and A2" in joined.reasons("recording", "corrected")["reference"]
    linked = cleaned(tmp_path, with_channels(raw, **{"EEG A2-A1": ears[1] - ears[0]}))
    truth = cleaned(tmp_path, mne.io.RawArray(own, mne.create_info(SIDED, 128, "eeg")))
    np.testing.assert_allclose(averaged(linked), averaged(truth), atol=1e-10)
    assert "too few" in cleaned(tmp_path, raw.pick(labels[:4])).reasons("recording")["reference"]


def test_averages_with_mixed_references_are_given_one(tmp_path, raw):
    response = raw.get_data(stop=128)
    references = {
        "1": response.mean(axis=0),
        "2": raw.get_data(["T7", "T8"], stop=128).mean(axis=0),
    }
    applied = []
    for subject, reference in references.items():
        evoked = mne.EvokedArray(response - reference, raw.info, -0.2, "go", nave=30)
        result = cleaned(tmp_path, saved(tmp_path, evoked).model_copy(update={"subject": subject}))
        epochs.run(result.folder, tmp_path / subject, CuttingSettings())
        applied.append(result.applied)
    write_table(tmp_path / "cohort.tsv", [{"subject": own, "condition": "go"} for own in "12"])
    folders = [tmp_path / subject for subject in references]
    data = load_neighbourhood(folders, tmp_path / "cohort.tsv", None, ErpSettings())
    assert data.reference == "average"
    np.testing.assert_allclose(*data.trials["go"].values(), atol=1e-3)
    (caveat,) = caveats(applied, PreprocessSettings(reference="none"))
    assert "average in 1 and T7+T8 in 1" in caveat and "pooled as they are" in caveat


def test_a1_and_a2_of_a_numbered_cap_are_no_ears(tmp_path, raw):
    raw.rename_channels({name: f"A{at}" for at, name in enumerate(raw.ch_names, start=1)})
    with pytest.raises(InputError, match=r"needs M1\+M2 or TP9\+TP10"):
        cleaned(tmp_path, raw, reference="mastoids")
    assert "A1" not in cleaned(tmp_path, raw, reference=["A1", "A2"]).eeg.ch_names
    chained = cleaned(tmp_path, raw.rename_channels(lambda name: f"1-{name}"))
    assert "reference" not in chained.reasons("recording")


def test_a_bad_reference_that_cannot_be_interpolated_is_refused(tmp_path, raw, rng):
    few = raw.copy().pick(["Fz", "Cz", "Pz", "Oz", "T7", "T8"])
    few.info["bads"] = ["T7"]
    with pytest.raises(InputError, match="reference T7 is a bad channel"):
        cleaned(tmp_path, few, reference=["T7", "T8"])
    beside = with_channels(raw, EXG1=rng.normal(0, 5e-6, raw.n_times))
    beside.info["bads"] = ["EXG1"]
    with pytest.raises(InputError, match="reference EXG1 is a bad channel"):
        cleaned(tmp_path, beside, reference=["EXG1"])
