"""Which signals are EEG, from their names, units, rates and samples."""

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dynconn.errors import InputError
from dynconn.io.channels import choose_channels, eeg_info, montage_positions
from lab import (
    RATE,
    SECONDS,
    SITES,
    Lab,
    as_raw,
    background,
    opened,
    pulses,
    signal,
    write_bdf,
    write_edf,
)

TEN_TWENTY = ["Fp1", "Fp2", "F7", "F8", "Fz", "T7", "T8", "P3", "P4", "P7", "P8", *SITES]
SENSORS = [
    "Airflow",
    "Chin",
    "EMG Leg L",
    "SaO2",
    "Thorax",
    "Snore",
    "POL $A1",
    "Photic",
    "ECG2",
    "CQ_F3",
    "Alpha_O1",
    "EEG.Counter",
    "Position",
    "IBI",
    "Pleth",
]
SPARES = [
    *(f"X{n}" for n in range(1, 12)),
    *(f"POL DC{n:02}" for n in range(1, 17)),
    *(f"EEG {n}-REF" for n in range(26, 60)),
]
BANKS = [f"{bank}{number}" for bank in "AB" for number in range(1, 33)]


def choice_of(names, montage=None, only=None):
    return choose_channels(mne.create_info(list(names), 100.0, "eeg"), montage, only)


def some(names, least=0):
    return st.lists(st.sampled_from(names), min_size=least, unique=True)


@settings(max_examples=80)
@given(
    some(TEN_TWENTY, 2),
    some(SENSORS + SPARES),
    st.sampled_from(["{}", "EEG {}-REF", "{}..", "POL {}", "{}:A2"]),
    st.randoms(),
)
def test_sites_are_found_among_any_number_of_other_signals(sites, others, style, random):
    names = [style.format(random.choice([name, name.upper()])) for name in sites] + others
    random.shuffle(names)
    choice, known = choice_of(names), montage_positions()
    assert list(choice.names.values()) == [name for name in known if name in sites]
    assert all((choice.positions[name] == known[name]).all() for name in sites)
    assert set(choice.left_out) == set(others)


@settings(max_examples=60)
@given(
    st.sampled_from(["E", "EEG ", "Ch", "", "AB", "ABCD", "ABCDEFGH"]),
    st.integers(16, 32),
    some([*SENSORS, "EXG1", "X3"]),
    st.randoms(),
)
def test_a_numbered_cap_stays_whole_in_any_order(prefix, size, others, random):
    banks = list(prefix) if prefix.startswith("A") else [prefix]
    cap = [f"{bank}{number}" for bank in banks for number in range(1, size + 1)]
    names = random.sample(cap + others, len(cap + others))
    choice = choice_of(names)
    assert list(choice.names) == list(choice_of(cap).names) and set(choice.names) == set(cap)
    assert (choice.positions, choice.doubts) == ({}, ())


@settings(max_examples=60)
@given(some(TEN_TWENTY), some([*SENSORS, "X1", "VEOG", "left"]), st.data())
def test_listed_channels_always_win(sites, others, data):
    names = [f"EEG {name.upper()}-LE" for name in sites] + [*others, "Status", "Cheek"]
    standard = dict(zip(names, sites, strict=False))
    wanted = data.draw(some(names, 2))
    only = [data.draw(st.sampled_from([name, standard.get(name, name)])) for name in wanted]
    choice = choice_of(names, only=only)
    assert set(choice.analysed) == set(wanted) and not set(wanted) & set(choice.left_out)
    assert set(choice.positions) in (set(), set(choice.names.values()))


def test_listed_channels_reach_the_cleaned_recording(tmp_path):
    file = write_edf(tmp_path / "a.edf", background(4), names=["EEG T3-LE", "Cz", "X1", "AUX2"])
    result = Lab(file, preprocess={"channels": ["X1", "EEG T3-LE", "aux2"]}).clean()
    assert result.eeg.ch_names == ["X1", "T7", "AUX2"]


def test_units_rates_and_samples_speak_where_names_do_not(tmp_path):
    count = np.arange(SECONDS * RATE)
    others = [
        signal("in 5", background(1)[0], "mmHg"),
        signal("slow", background(1, rate=4)[0]),
        signal("Ch5", count % 256),
        signal("Ch6", count // 100 % 2),
    ]
    file = write_edf(tmp_path / "a.edf", background(4), *others, names=["Ch1", "Ch2", "Ch3", "Ch4"])
    assert choose_channels(opened(file)[0].info).left_out == {
        "in 5": "measured in mmHg",
        "slow": "sampled at 4 Hz",
        "Ch5": "a counter or clock",
        "Ch6": "a switch or code",
    }


def test_unclear_names_are_a_warning_until_the_channels_are_listed(tmp_path, capsys):
    names = ["Fz", "Cz", "left", "right", "back"]
    file = write_edf(tmp_path / "a.edf", background(5), names=names)
    status, output = Lab(file, {"condition": "rest"}).check(capsys)
    assert status == 0 and "Channels    Fz, Cz\n" in output
    assert "left, right, back do not say" in output and "`preprocess.channels`" in output
    output = Lab(file, {"condition": "rest"}, preprocess={"channels": names}).check(capsys)[1]
    assert "5 channels" in output and "Warning" not in output


def test_biosemis_input_names_map_onto_its_small_caps():
    choice, cap = choice_of([*BANKS, "EXG1"], "biosemi64"), montage_positions("biosemi64")
    assert [choice.names[name] for name in ("A1", "A29", "B16")] == ["Fp1", "Oz", "Cz"]
    assert (choice.positions["Oz"] == cap["Oz"]).all() and not choice.doubts
    assert (
        choice_of([f"EEG {n:03}" for n in range(1, 130)], "GSN-HydroCel-129").names["EEG 129"]
        == "Cz"
    )
    with pytest.raises(InputError, match="not in the montage 'biosemi32'"):
        choice_of(BANKS, "biosemi32")


def test_half_of_a_cap_gets_a_warning(tmp_path, capsys):
    file = write_bdf(tmp_path / "a.bdf", background(64), pulses([1]), BANKS)
    output = Lab(file, preprocess={"montage": "biosemi128"}).check(capsys, "--quick")[1]
    assert "Warning     Subject 01: it has only 64 of the 128 electrodes" in output


@pytest.mark.parametrize("montage", ["standard_1020", "standard_1005", "easycap-M1"])
def test_mnes_montage_names_are_accepted(montage):
    choice = choice_of([*SITES, *SENSORS, *SPARES], montage)
    assert set(choice.names) == set(SITES)
    assert np.linalg.norm(choice.positions["Cz"] - montage_positions()["Cz"]) < 0.02


def test_too_few_positions_are_checked_against_names_or_not_used():
    known = montage_positions()
    turned = {name: known[name][[1, 0, 2]] * [1, -1, 1] for name in ("Fp1", "C3", "O2")}
    choice = choose_channels(eeg_info(list(turned), 100.0, turned))
    assert all((choice.positions[name] == known[name]).all() for name in turned)
    nameless = {f"E{number}": known[name] for number, name in enumerate(SITES[:5], start=1)}
    choice = choose_channels(eeg_info(list(nameless), 100.0, nameless))
    assert choice.positions == {} and "`preprocess.montage`" in choice.doubts[0]


def test_the_listed_channels_suffice_where_most_inputs_had_no_electrode(tmp_path):
    microvolts = 10 * background()
    microvolts[3:] = 0
    as_raw(microvolts, events=["go"]).save(tmp_path / "a_raw.fif")
    with pytest.raises(InputError, match=r"only 3 of its 8 .*`preprocess.channels`"):
        Lab(tmp_path / "a_raw.fif").clean()
    lab = Lab(tmp_path / "a_raw.fif", preprocess={"channels": SITES[:3]})
    assert lab.clean().eeg.ch_names == SITES[:3]
