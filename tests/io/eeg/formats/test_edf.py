"""EDF files, in which each signal has its own unit, rate and filter."""

from collections import Counter

import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.channels import choose_channels
from dynconn.io.eeg.continuous import open_continuous
from dynconn.settings.recording import Recording
from lab import (
    ONSETS,
    RATE,
    SECONDS,
    SITES,
    Lab,
    as_raw,
    background,
    opened,
    peak,
    pulses,
    responses,
    signal,
    write_edf,
)

GO = [(onset, None, "go") for onset in ONSETS]


@pytest.mark.parametrize(
    ("header", "factor", "unit"),
    [
        ("mV", 1, "uV"),
        ("uV", 1e-6, "V"),
        ("", 1, "uV"),
        ("UV", 1, None),
        ("nV", 1e3, None),
        ("V", 1e-6, None),
        ("uV", 1e6, "uV"),
    ],
)
def test_the_unit_is_the_users_or_else_the_headers(tmp_path, header, factor, unit):
    data = factor * (background() + 10 * responses(ONSETS))
    limits = {"physical_range": (-9 * factor, 20 * factor)}
    file = write_edf(tmp_path / "a.edf", data, unit=header, events=GO, **limits)
    trials, _ = Lab(file, data={"unit": unit}).trials()
    assert peak(trials, "go") == pytest.approx(10, abs=0.6)


def test_one_unit_for_all_does_not_spoil_a_file_that_is_right(tmp_path):
    as_raw(background() + 10 * responses(ONSETS), events=["go"]).save(tmp_path / "a_raw.fif")
    lab = Lab(tmp_path / "a_raw.fif", data={"unit": "uV"})
    assert peak(lab.trials()[0], "go") == pytest.approx(10, abs=0.6)
    assert "the header's unit was used" in lab.clean().reasons("recording")["run1"]


@pytest.mark.parametrize("name", ["ECG", "Trigger"])
def test_a_faster_signal_does_not_warp_the_eeg(tmp_path, name):
    data = background(size=10)
    fast = signal(name, pulses([3], length=1, rate=5 * RATE), "")
    slow = signal("T7", 20 * responses([30], RATE // 2) + 900)
    file = write_edf(tmp_path / "a.edf", data, fast, slow)
    eeg = open_continuous(Recording(subject="1", path=file))
    whole = eeg.read(0, SECONDS * RATE)
    pieces = np.hstack([eeg.read(start, start + 777) for start in range(0, SECONDS * RATE, 777)])
    np.testing.assert_allclose(pieces, whole, atol=1e-15)
    rows = [eeg.channels.index(site) for site in SITES]
    np.testing.assert_allclose(1e6 * whole[rows], data, atol=0.01)
    np.testing.assert_allclose(
        1e6 * whole[eeg.channels.index("T7")], 20 * responses([30]) + 900, atol=0.1
    )
    assert [event.onset for event in opened(file)[1]] == ONSETS.tolist() * (name == "Trigger")


def test_a_headsets_own_signals_are_no_eeg_and_its_marker_gives_the_events(tmp_path):
    count = np.arange(SECONDS * RATE)
    own = {"COUNTER": count % 128, "RAW_CQ": background(1)[0], "TIME_STAMP_s": count // RATE}
    own |= {f"CQ_{name}": 4 - count // 900 % 2 for name in [*SITES, "CMS", "DRL"]}
    marker = signal("MARKER", pulses([1, 2], length=1), physical_range=(0, 1000))
    file = write_edf(
        tmp_path / "a.edf", background() + 4100, *map(signal, own, own.values()), marker
    )
    result = Lab(file).clean()
    assert result.eeg.ch_names == SITES
    assert Counter(result.eeg.annotations.description) == {"1": 15, "2": 15}


def test_a_belts_filter_is_not_the_eegs(tmp_path):
    belt = signal("Thorax", background(1)[0], prefiltering="HP:0.05Hz LP:5Hz")
    raw, _ = opened(
        write_edf(tmp_path / "a.edf", background(), belt, prefiltering="HP:10s LP:45Hz")
    )
    assert (raw.info["highpass"], raw.info["lowpass"]) == (0, 45)
    assert list(choose_channels(raw.info).names) == SITES


def test_annotations_in_latin_1(tmp_path):
    file = write_edf(tmp_path / "a.edf", background(), events=[(2, None, "Augen ?ffnen")])
    file.write_bytes(file.read_bytes().replace(b"?ffnen", b"\xf6ffnen"))
    assert opened(file)[1] == [(2, 0, "Augen öffnen")]


@pytest.mark.parametrize(
    ("at", "damage"), [(236, b"6 ~"), (244, b"\r "), (252, b"n "), (256 + 216 * 9, b"\x14")]
)
def test_a_damaged_header_is_named(tmp_path, at, damage):
    content = bytearray(write_edf(tmp_path / "a.edf", background()).read_bytes())
    content[at : at + len(damage)] = damage
    (tmp_path / "a.edf").write_bytes(content)
    with pytest.raises(InputError, match="its header is damaged"):
        opened(tmp_path / "a.edf")


def test_a_hypnogram_is_no_recording(tmp_path):
    write_edf(tmp_path / "a.edf", [], names=[], events=[(0, 30, "Sleep stage W")])
    with pytest.raises(InputError, match="annotations and no signal"):
        opened(tmp_path / "a.edf")
