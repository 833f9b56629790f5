"""One event per code that was sent, with its true value."""

from collections import Counter

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dynconn.io.eeg.trigger_codes import decode
from dynconn.io.eeg.triggers import read_triggers
from lab import (
    ONSETS,
    RATE,
    Lab,
    background,
    opened,
    peak,
    pulses,
    responses,
    signal,
    write_bdf,
    write_edf,
    write_events,
)


def decoded(line, sfreq=500):
    starts = np.flatnonzero(np.diff(line, prepend=-1))
    return decode(starts, np.asarray(line)[starts], len(line), sfreq)


@st.composite
def ports(draw):
    """Codes whose lines switch up to two samples apart, and the events that were sent."""
    line, sent = [0] * 60, []
    for code in draw(st.lists(st.integers(1, 255), min_size=1, max_size=8)):
        edge = st.lists(st.integers(1, 255).map(code.__and__).filter(bool), max_size=2)
        sent.append((len(line), code))
        line += draw(edge) + [code] * draw(st.integers(3, 12)) + draw(edge) + [0] * 60
    return np.array(line), sent


@settings(max_examples=150)
@given(ports(), st.integers(0, 255))
def test_settling_and_inputs_that_idle_high_change_no_event(port, idle):
    line, sent = port
    free = ~np.bitwise_or.reduce(line)
    assert decoded(line | idle << 8) == sent
    assert decoded(line | (idle & free)) == sent


@settings(max_examples=100)
@given(
    st.lists(
        st.tuples(st.integers(1, 255), st.integers(3, 26), st.integers(3, 40)),
        min_size=1,
        max_size=6,
    ),
    st.booleans(),
)
def test_a_button_during_a_code_is_one_event_of_its_own(trials, pulls_down):
    line, sent = np.zeros(200 * len(trials) + 50, int), []
    for number, (code, latency, held) in enumerate(trials):
        start = 50 + 200 * number
        line[start : start + 30] |= code
        line[start + latency :][:held] |= 512
        sent += [(start, code), (start + latency, 512)]
    assert decoded(line ^ 0xFF00 * pulls_down) == sent


@settings(max_examples=60)
@given(st.lists(st.integers(1, 2**16 - 1), min_size=1, max_size=8), st.integers(1, 40))
def test_clean_pulses_are_those_that_mne_finds(codes, length):
    line = np.concatenate([np.repeat([0, code, 0], [7, length, 3]) for code in codes])
    raw = mne.io.RawArray([line], mne.create_info(["STI"], 500, "stim"))
    assert decoded(line) == [(at, code) for at, _, code in mne.find_events(raw, shortest_event=1)]


@pytest.mark.parametrize(
    ("levels", "codes"),
    [
        ([0, 1, 3, 1, 0], [1, 2]),
        ([0, 4, 12, 8, 0], [4, 8]),
        ([0, 257, 1, 0], [1, 256]),
        ([0, 1, 2, 3, 4, 5, 6, 7], [1, 2, 3, 4, 5, 6, 7]),
        ([1, 3, 1, 3, 1, 3], [3, 1, 3, 1, 3]),
        ([5, 261, 5, 7, 263, 264, 8], [256, 7, 256, 8]),
        ([0, 3, 0, 1, 3, 0], [3, 1, 3]),
    ],
)
def test_overlapping_and_held_codes(levels, codes):
    assert [code for _, code in decoded(np.repeat(levels, 20))] == codes


def test_a_glitch_makes_no_standard_of_a_target(tmp_path):
    status, data = pulses([1, 3]), background()
    status[np.round(ONSETS[3::2] * RATE).astype(int)] = 1
    data[5] += 10 * responses(ONSETS[1::2])
    file = write_bdf(tmp_path / "a.bdf", data, status + 2**20)
    trials, _ = Lab(file, epochs={"conditions": {"standard": [1], "target": [3]}}).trials()
    assert Counter(trials.conditions) == {"standard": 15, "target": 15}
    assert [peak(trials, "standard"), peak(trials, "target")] == pytest.approx([0, 10], abs=0.8)


@pytest.mark.parametrize("rest", [0xFF00, 0x0F00])
def test_biosemis_unused_inputs_are_no_part_of_a_code(tmp_path, rest):
    file = write_bdf(tmp_path / "a.bdf", background(), pulses([1, 2]) + 0x100000 + rest)
    assert Counter(event.name for event in opened(file)[1]) == {"1": 15, "2": 15}
    trials, _ = Lab(file, epochs={"conditions": {"face": [rest + 1], "house": [2]}}).trials()
    assert Counter(trials.conditions) == {"face": 15, "house": 15}


@pytest.mark.parametrize("listed", [False, True])
def test_no_trial_crosses_a_biosemi_pause(tmp_path, listed):
    status = pulses([1]) + pulses([2**16], [0, *ONSETS[2::5] + 0.3], 8)
    file = write_bdf(tmp_path / "a.bdf", background(), status)
    events = write_events(tmp_path / "ev.tsv", [(onset, 1) for onset in ONSETS])
    trials, _ = Lab(file, {"events": events.name} if listed else None).trials()
    assert Counter(trials.conditions) == {"1": 24}


def test_minus_99_is_a_gap_in_a_channel_and_in_a_file(tmp_path):
    port = signal("Trigger", pulses([7, -99], [2, 5]), "")
    file = write_edf(tmp_path / "a.edf", background(), port)
    listed = write_events(tmp_path / "ev.tsv", [(2, 0, 7), (5, 9, -99)], "onset\tduration\tvalue")
    for events in (opened(file)[1], opened(write_edf(file, background()), events=listed)[1]):
        assert [(*event[:2], event.is_break) for event in events] == [(2, 0, False), (5, 0, True)]


def test_several_channels_are_all_read_and_named():
    def names(**lines):
        info = mne.create_info([name.replace("_", " ") for name in lines], RATE, "stim")
        return Counter(read_triggers(mne.io.RawArray(list(lines.values()), info)).codes)

    early, late = pulses([1], ONSETS[:4]), pulses([1], ONSETS[4:7])
    assert names(DIN1=early, DIN2=2 * late) == {"DIN1": 4, "DIN2": 3}
    assert names(Trigger=early, Buttons=pulses([1, 2], [9, 11])) == {
        "1": 4,
        "Buttons:1": 1,
        "Buttons:2": 1,
    }
    assert names(STI_001=5 * early, STI_014=early + 2 * late, DIN2=late) == {"1": 4, "2": 3}


def test_an_analogue_line_can_be_chosen(tmp_path):
    diode = signal("DC03", 900 * pulses([1]) + background(1, 20)[0])
    events = opened(write_edf(tmp_path / "a.edf", background(), diode), event_column="DC03")[1]
    assert [event.onset for event in events] == ONSETS.tolist()


def test_the_stimulus_channel_is_scanned_once(tmp_path, monkeypatch):
    from dynconn.io.eeg import events

    calls = []
    monkeypatch.setattr(
        events, "read_triggers", lambda *own: calls.append(1) or read_triggers(*own)
    )
    port, notes = signal("Trigger", pulses([1]), ""), [(onset, None, "a") for onset in ONSETS[:9]]
    result = Lab(write_edf(tmp_path / "a.edf", background(), port, events=notes)).clean()
    assert "lack 21 of its triggers" in result.reasons("channel")["Trigger"] and calls == [1]


@pytest.mark.parametrize("idle", [0, 32])
def test_a_button_on_the_codes_own_byte_doubles_no_held_code(idle):
    codes = [1, 2, 3, 1, 3, 2]
    levels = [level for code in codes for level in (code, code + 128, code)]
    found = [code for _, code in decoded(np.repeat([0, *levels], 300) | idle << 8)]
    assert found == [event for code in codes for event in (code, 128)]


def test_an_input_idles_high_between_long_codes():
    found = decoded(np.repeat([64, 65, 64, 66, 64, 65, 64], 900))
    assert [code for _, code in found] == [1, 2, 1]


@pytest.mark.parametrize("codes", [(10, 20), (300, 1000), (1001, 1002)])
def test_a_code_that_is_held_most_of_the_time_is_no_rest(codes):
    line = np.repeat(codes * 4, [1000, 100] * 4)
    assert [code for _, code in decoded(line)] == [*codes * 4][1:]
