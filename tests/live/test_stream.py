"""Streams that stop, return or send NaN, and what is recorded of them."""

import errno
import time
from types import SimpleNamespace

import mne
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.channels import montage_positions
from dynconn.io.eeg.continuous import open_continuous
from dynconn.live import lsl, stream
from dynconn.live.options import Options
from dynconn.live.recorder import Recorder
from dynconn.live.session import Session
from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import OTHER_HEAD, along, template_lead_field
from dynconn.methods.seizure.monitor import SeizureMonitor
from dynconn.settings.recording import Recording
from dynconn.simulate.dipoles import HEADSET
from recordings import cleaned
from support import plain_eeg
from watching import Headset

UNPLACED = [f"E{number}" for number in range(1, 9)]


def microvolts(rng, channels, seconds):
    values = 4000 + 1e6 * plain_eeg(rng, channels, seconds, events=()).get_data()
    return values.astype(np.float32)


def connect(channels=UNPLACED, record=None, **options):
    headset = Headset(channels, **options)
    session = Session(stream.Stream(headset, Options()), Options())
    session.recorder = record and Recorder(record, session.feed.origin)

    def send(values, after=0.0):
        for start in range(0, values.shape[1], 64):
            headset.send(values[:, start : start + 64], 0 if start else after)
            session.step()
        return session.board.after(0)

    return session, send


def test_a_stream_that_stops_and_returns_is_shown_so_and_loses_nothing(tmp_path, rng, monkeypatch):
    session, send = connect([*UNPLACED, "Aux, 1"], tmp_path / "day", kinds=["eeg"] * 8 + ["misc"])
    sent = microvolts(rng, [*UNPLACED, "aux"], 60)
    sent[2, 100:110] = np.nan
    before, after = np.hsplit(sent, 2)
    assert send(before)["state"] == "running"
    later = SimpleNamespace(monotonic=lambda: time.monotonic() + 7, time=time.time)
    monkeypatch.setattr(stream, "time", later)
    assert session.feed.interruption()[0] == "stopped"
    assert send(after[:, :64], after=7)["state"] == "returned"
    rows = send(after[:, 64:])["rows"]
    assert (30, 37) in rows["bad"]
    times = np.array([row[0] for row in rows["transitions/invariant_space"]])
    assert (times[times <= 30].max(), times[times > 30].min(), times.max()) == (30, 41, 67)

    # The recorder is still open, as it is when the process is killed.
    raw = mne.io.read_raw(tmp_path / "day.vhdr")
    expected = np.hstack([before, np.full((9, 7 * 128), np.nan), after])
    np.testing.assert_allclose(raw.get_data() * ([[1e6]] * 8 + [[1]]), expected, rtol=1e-12)
    assert raw.ch_names[-1] == "Aux, 1"
    assert raw.annotations.onset.tolist() == [37]
    log = cleaned(tmp_path, tmp_path / "day.vhdr").reasons("segment")
    assert log["30.00–37.00 s"] == "missing samples"

    eeg = open_continuous(Recording(subject="01", path=tmp_path / "day.vhdr"))
    monitor = SeizureMonitor(eeg.sfreq, eeg.channels, eeg.positions, Options().seizure)
    theirs = monitor.push(eeg.read(0, raw.n_times)).scores[:, 0]
    assert np.isfinite(theirs).sum() > 30
    np.testing.assert_allclose(np.array(rows["seizure/graph"], float)[:, 1], theirs, atol=1e-6)
    session.recorder.close()


def test_a_long_pause_or_a_restarted_clock_costs_no_sample(rng):
    headset, sent = Headset(UNPLACED), microvolts(rng, UNPLACED, 3)
    feed, packets = stream.Stream(headset, Options()), []
    for second, after in zip(np.hsplit(sent, 3), (0, 86_400, -90_000), strict=True):
        headset.send(second, after)
        packets += feed.pull()
    received = np.hstack([packet.received for packet in packets])
    lost = np.isnan(received).all(axis=0)
    assert lost[128:][: 60 * 128].all() and not lost[61 * 128]
    np.testing.assert_array_equal(received[:, ~lost], sent)


@pytest.mark.parametrize(
    ("rows", "value", "state", "words"),
    [
        (slice(None), np.nan, "missing", "all channels"),
        (6, np.inf, "missing", "on O1."),
        (6, 4000, "flat", "on O1."),
        (slice(None), 0, "flat", "all channels"),
    ],
)
def test_dead_channels_are_named_and_the_scores_recover(rng, rows, value, state, words):
    _, send = connect(HEADSET)
    before, during, after = np.hsplit(microvolts(rng, HEADSET, 16), [6 * 128, 9 * 128])
    during[rows] = value
    send(before)
    frame = send(during)
    assert frame["state"] == state and words in frame["message"] and "O1" in frame["faulty"]
    assert (frame["maps"] is None) == (frame["edges"] == []) == (rows != 6)
    frame = send(after)
    assert (frame["state"], frame["faulty"], len(frame["edges"])) == ("running", [], 21)
    assert frame["rows"]["transitions/crv"][-1][0] == 16 and frame["maps"]["loreta"]["top"] > 0


def test_an_electrode_that_drops_out_raises_no_transition_alarm(rng):
    sent = microvolts(rng, UNPLACED, 34) * np.geomspace(1, 100, 8)[:, None]
    sent[4:, 30 * 128 :] = np.nan
    rows = np.array(connect()[1](sent)["rows"]["transitions/invariant_space"], float)
    since = rows[rows[:, 0] > 30]
    assert (since[:, 1] > since[:, 3]).any() and not since[:, 4].any()


def test_planted_sources_light_up_their_places_on_the_page(rng):
    session, send = connect(HEADSET)
    cortex, surface = template_cortex(), session.describe()["cortex"]
    blend = np.reshape(surface["sources"], (-1, 3)), np.reshape(surface["weights"], (-1, 3))
    electrodes = np.array([montage_positions()[name] for name in HEADSET])
    planted, errors = rng.choice(len(cortex.positions), 15), {"factorisation": [], "loreta": []}
    free = template_lead_field(electrodes, cortex.positions[planted], OTHER_HEAD)
    for source, field in zip(planted, along(free, cortex.normals[planted]).T, strict=True):
        wave = np.outer(field / field.std(), np.sin(np.arange(256) / 2))
        frame = send(20 * wave + rng.normal(0, 0.5, wave.shape))
        for name, own in errors.items():
            levels = np.frombuffer(bytes.fromhex(frame["maps"][name]["levels"]), np.uint8)
            peak = (levels[blend[0]] * blend[1]).sum(axis=1).argmax()
            own.append(np.linalg.norm(cortex.positions[peak] - cortex.positions[source]))
    assert len(levels) == 1028
    # A guess misses by about 85 mm.
    assert np.median(errors["factorisation"]) < 35 and np.median(errors["loreta"]) < 55


def test_a_full_disk_keeps_what_was_recorded_and_the_analysis_goes_on(tmp_path, rng):
    session, send = connect(record=tmp_path / "day.vhdr")
    sent, file = microvolts(rng, UNPLACED, 8), session.recorder._samples
    send(sent[:, :256])

    def write(data):
        file.write(data[:5])
        raise OSError(errno.ENOSPC, "No space left on device")

    session.recorder._samples = SimpleNamespace(
        write=write, truncate=file.truncate, close=file.close
    )
    frame = send(sent[:, 256:])
    session.recorder.close()
    assert (frame["time"], frame["recording"]["failure"]) == (8, "No space left on device")
    kept = open_continuous(Recording(subject="01", path=tmp_path / "day.vhdr"))
    np.testing.assert_allclose(kept.read(0, 1024) * 1e6, sent[:, :256], rtol=1e-12)


def said(units, factors=()):
    """What mne-lsl's StreamInfo gives, without its library."""

    def node(rest):
        return SimpleNamespace(
            child=lambda _: node(rest),
            empty=lambda: not rest,
            child_value=lambda _: rest[0],
            next_sibling=lambda: node(rest[1:]),
        )

    return SimpleNamespace(
        name="Cap",
        sfreq=250,
        n_channels=5,
        desc=node(factors),
        get_channel_names=lambda: ["Fp1", None, "Fp1", "x\ny"],
        get_channel_types=lambda: ["EEG", None, "EOG", "AUX"],
        get_channel_units=lambda: units,
    )


def test_a_streams_description_is_completed():
    stream = said(["microvolts", "0", "millivolts", "counts"], ["0.1", "", "0,5"])
    described = lsl.describe(stream, None, None)
    assert described.channels == ["Fp1", "Ch2", "Fp1.3", "x y", "Ch5"]
    assert described.kinds == ["eeg", "eeg", "eog", "misc", "eeg"]
    assert described.units == ["uV", "V", "mV", "uV", "uV"]
    assert described.gains == (0.1, 1, 0.5, 1, 1)
    assert lsl.describe(stream, list("abcde"), "V")[2::2] == (list("abcde"), ["V"] * 5)
    with pytest.raises(InputError, match="2 names, but the stream 'Cap' has 5"):
        lsl.describe(stream, ["a", "b"], None)


def test_an_unknown_unit_is_asked_about():
    with pytest.raises(InputError, match=r"Fp1 in 'counts'.*--unit"):
        lsl.describe(said(["counts"]), None, None)
    assert lsl.describe(said(["counts"]), None, "nV").units == ["nV"] * 5
