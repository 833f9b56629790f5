"""The user's own cleaning is honoured, and files that were renamed or replaced are noticed."""

import os

import mne
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from dynconn.errors import InputError
from dynconn.io.eeg.earlier_work import earlier_band
from dynconn.io.layouts.beside import files_beside
from dynconn.report.preprocessing import cleaning_text
from dynconn.settings.overrides import Override
from dynconn.settings.preprocess import PreprocessSettings
from dynconn.steps.report import subjects
from dynconn.wiring.jobs import stamp
from lab import (
    ONSETS,
    RATE,
    SITES,
    WINDOW,
    Lab,
    as_raw,
    background,
    opened,
    peak,
    responses,
    write_edf,
)


def methods(result):
    return cleaning_text(
        [result.applied], pd.DataFrame(columns=list(result.log)), PreprocessSettings()
    )


def test_a_stored_projector_is_applied_to_continuous_data_as_to_epochs(tmp_path):
    blink = np.outer([1, 1, 0.3, 0.3, 0.3, 0, 0, 0], 60 * responses(ONSETS))
    raw = as_raw(background() + blink, events=["go"])
    raw.add_proj(mne.compute_proj_raw(raw, n_eeg=1, duration=None)).save(tmp_path / "a_raw.fif")
    mne.Epochs(raw, tmin=-0.2, tmax=0.8).save(tmp_path / "a-epo.fif")
    for file in ("a_raw.fif", "a-epo.fif"):
        lab = Lab(tmp_path / file)
        assert peak(lab.trials()[0], "go", "F3") == pytest.approx(0, abs=0.6)
        assert "projectors stored in 1 recording were applied" in methods(lab.clean())


def eeglab(path, data, **fields):
    places = np.array([(name,) for name in SITES], [("labels", object)])
    fields |= {"nbchan": 8.0, "srate": 1.0 * RATE, "chanlocs": places, "data": data}
    savemat(path, {"EEG": {"trials": 1.0, "xmin": 0.0, "event": []} | fields})
    return path


@pytest.mark.parametrize("method", ["rejmanual", "rejthresh", "icarejkurt"])
def test_epochs_that_eeglab_marks_are_left_out(tmp_path, method):
    data, marked = background()[:, : 30 * 160].reshape(8, 160, 30), np.arange(30) % 3 == 0
    data[5, 64, marked] += 6
    event = [("go", 160.0 * number + 33, number + 1.0) for number in range(30)]
    fields = {"event": np.array(event, [(key, object) for key in ("type", "latency", "epoch")])}
    fields["epoch"] = np.array(
        [("go", 0.0)] * 30, [("eventtype", object), ("eventlatency", object)]
    )
    fields |= {"trials": 30.0, "pnts": 160.0, "xmin": -0.25, "xmax": 127 / RATE}
    lab = Lab(eeglab(tmp_path / "a.set", data, reject={method: 1.0 * marked}, **fields))
    trials, _ = lab.trials()
    assert (len(trials.data), peak(trials, "go")) == (20, pytest.approx(0, abs=0.7))
    result = lab.clean()
    assert "marked 10 epochs as rejected" in methods(result)
    fifth = Override(subject="01", item="trial", name="5", action="drop")
    left, _ = result.cut(overrides=[fifth], window=WINDOW)
    np.testing.assert_array_equal(left.data, np.delete(trials.data, 2, axis=0))
    subjects.run([result.folder], [], tmp_path / "pages", ["s"], "study", False, None)
    page = (tmp_path / "pages/s.html").read_text()
    assert "trial 4 dropped: rejected in the file" in page and "trial 4\tkeep" not in page


def test_a_band_that_an_earlier_filter_removed_is_refused(tmp_path, capsys):
    as_raw(background(), events=["a", "b"]).filter(None, 20).save(tmp_path / "a_raw.fif")
    lab = Lab(
        tmp_path / "a_raw.fif",
        preprocess={"band": [1, 40]},
        analyses={"contrast": {"band": [30, 40]}},
    )
    status, output = lab.check(capsys)
    assert status == 1 and "a_raw.fif was already filtered to 0 to 20 Hz" in output
    assert "limited the analysed band to 1 to 20 Hz" in methods(lab.clean())


def test_a_filter_that_the_samples_do_not_show_is_not_believed(tmp_path, capsys):
    events = [(onset, None, "ab"[number % 2]) for number, onset in enumerate(ONSETS)]
    file = write_edf(tmp_path / "a.edf", background(), events=events, prefiltering="HP:10 LP:15")
    for band in ([4, 7], [30, 40]):
        assert Lab(file, analyses={"contrast": {"band": band}}).check(capsys, "--quick")[0] == 0


def brainvision(folder, name, size):
    as_raw(background() + size * responses(ONSETS), events=["S1"]).export(folder / f"{name}.vhdr")


def rename(folder, old, new):
    for file in folder.glob(f"{old}.*"):
        file.rename(file.with_stem(new))


def test_a_renamed_header_reads_its_own_samples_and_never_anothers(tmp_path):
    brainvision(tmp_path, "s1", 10)
    rename(tmp_path, "s1", "s2")
    trials, _ = Lab(tmp_path / "s2.vhdr", epochs={"conditions": {"go": ["S1"]}}).trials()
    assert peak(trials, "go") == pytest.approx(10, abs=0.6)
    brainvision(tmp_path, "s1", 2)
    with pytest.raises(InputError, match=r"s2.vhdr names s1.eeg, while s2.eeg lies beside it"):
        opened(tmp_path / "s2.vhdr")


@pytest.mark.parametrize(("written", "unit"), [("UV", None), ("mV", "uV")])
def test_brainvisions_unit_may_be_misspelt_or_replaced(tmp_path, written, unit):
    brainvision(tmp_path, "a", 10)
    header = tmp_path / "a.vhdr"
    header.write_text(header.read_text("utf-8").replace("µV", written), "utf-8")
    trials, _ = Lab(header, data={"unit": unit}, epochs={"conditions": {"go": "S1"}}).trials()
    assert peak(trials, "go") == pytest.approx(10, abs=0.6)


def test_a_renamed_eeglab_set_never_reads_anothers_samples(tmp_path):
    for name in "ab":
        background().T.astype("<f4").tofile(tmp_path / f"{name}.fdt")
    with pytest.raises(InputError, match=r"a.set names b.fdt, while a.fdt lies beside it"):
        opened(eeglab(tmp_path / "a.set", "b.fdt", pnts=1000.0))


@pytest.mark.parametrize("samples", ["a.dat", "export 1.bin"])
def test_the_samples_that_a_header_names_are_tracked(tmp_path, samples):
    brainvision(tmp_path, "a", 10)
    header = tmp_path / "a.vhdr"
    header.write_text(header.read_text("utf-8").replace("a.eeg", samples), "utf-8")
    (tmp_path / "a.eeg").rename(tmp_path / samples)
    plan = Lab(header).plan()
    assert str(tmp_path / samples) in plan.files("01")
    before = stamp(files_beside(plan.subjects["01"][0]))
    os.utime(tmp_path / samples, (0, 0))
    assert stamp(files_beside(plan.subjects["01"][0])) != before


@pytest.mark.parametrize("edge", [15, 30])
def test_a_low_pass_that_no_header_states_is_found(tmp_path, edge):
    data = mne.filter.filter_data(background(size=10), RATE, None, edge)
    raw, _ = opened(write_edf(tmp_path / "a.edf", data))
    assert earlier_band(raw, SITES) == (None, pytest.approx(1.15 * edge, rel=0.12))
