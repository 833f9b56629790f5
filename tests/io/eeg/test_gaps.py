"""Lost samples and pauses: times follow the clock, and a clock's other faults are no gaps."""

import edfio
import numpy as np
import pandas as pd
import pytest

from dynconn.analyses.seizure import tables
from dynconn.analyses.seizure.detection import score_recording
from dynconn.analyses.seizure.scored import Scored
from dynconn.errors import InputError
from dynconn.io.eeg.clock import read_clock
from dynconn.io.eeg.continuous import open_continuous
from dynconn.io.eeg.events import annotated_events, recording_events
from dynconn.io.eeg.opening import open_eeg
from dynconn.io.stored.quality import QualityLog
from dynconn.settings.analyses.seizure import DetectorSettings
from dynconn.settings.recording import Recording
from recordings import cleaned
from support import plain_eeg

RATE, CHANNELS = 250, ["Fz", "Cz", "Pz"]
ROWS = np.arange(60 * RATE)
TIMES, PACKET_ENDS = ROWS / RATE, (ROWS // 10 * 10 + 9) / RATE
LOST = (ROWS % 2500 >= 1400) & (ROWS % 2500 < 1480)
DELAYS = np.random.default_rng(0).exponential(0.005, len(ROWS))
CLOCKS = {
    "exact": TIMES,
    "rounded": TIMES.round(2),
    "unix milliseconds": (1.7e12 + 1000.05 * TIMES).round(),
    "drifting": TIMES * 1.0003 + 0.01 * np.sin(TIMES / 10),
    "jittered": TIMES + DELAYS,
    "jittered packets": TIMES + DELAYS[ROWS // 10],
    "one stamp per packet": PACKET_ENDS + DELAYS[ROWS // 10],
    "stamped on arrival": PACKET_ENDS + DELAYS[ROWS // 10] + ROWS % 10 * 1e-5,
    "stalling": np.where((TIMES > 30) & (TIMES < 33), 33, TIMES) + ROWS * 1e-7,
    "one garbled stamp": np.where(ROWS == 5000, 0, TIMES),
}


@pytest.mark.parametrize("kind", CLOCKS)
def test_only_true_losses_are_gaps(kind):
    assert read_clock(CLOCKS[kind], RATE).gaps == []
    samples, lost = np.transpose(read_clock(CLOCKS[kind][~LOST], RATE).gaps)
    np.testing.assert_allclose(samples, 1400 + 2420 * np.arange(6), atol=2)
    np.testing.assert_allclose(lost, 80, atol=1)


@pytest.mark.parametrize("rate", [700, 1000.05])
def test_a_skipped_last_digit_is_no_loss(rate):
    assert read_clock((np.arange(60_000) / rate).round(3), None).gaps == []


def test_real_bluetooth_stamps_show_a_lost_packet_and_nothing_else(real_data):
    paths = sorted(real_data.glob("muse-faces/*/*.csv"))
    assert len(paths) == 7
    for stamps in (pd.read_csv(path).iloc[:, 0].to_numpy() for path in paths):
        assert read_clock(stamps, 256).gaps == []
        (gap,) = read_clock(np.delete(stamps, range(6000, 6012)), 256).gaps
        assert (gap.sample, gap.lost) == (pytest.approx(6000, abs=24), pytest.approx(12, abs=1))


def csv(folder, rng, times, kept=slice(None), events=False, **columns):
    """A recording with a marker at 50 s, and its microvolts before any were lost."""
    signals = plain_eeg(rng, CHANNELS, 60, RATE).get_data() * 1e6
    table = pd.DataFrame(signals.T, columns=CHANNELS).assign(time=times, marker=1 * (TIMES == 50))
    table[kept].to_csv(folder / "a.csv", index=False)
    (folder / "events.tsv").write_text("onset\ttrial_type\n50\tgo\n")
    listed = folder / "events.tsv" if events else None
    return Recording(
        subject="1", path=folder / "a.csv", unit="uV", events=listed, **columns
    ), signals


@pytest.mark.parametrize("sfreq", [None, RATE])
def test_lost_rows_become_missing_samples(tmp_path, rng, sfreq):
    recording, signals = csv(tmp_path, rng, TIMES, ~LOST, sfreq=sfreq)
    raw = open_eeg(recording)
    assert raw.info["sfreq"] == RATE
    np.testing.assert_allclose(raw.get_data() * 1e6, np.where(LOST, np.nan, signals))
    assert [event.onset for event in annotated_events(raw)] == pytest.approx([50])
    result = cleaned(tmp_path, recording)
    assert list(result.reasons("segment").values()) == ["missing samples"] * 6
    assert "1.92 s in 6" in result.reasons("recording", "corrected")["run1"]


@pytest.mark.parametrize(
    ("jump", "cause"), [(1e7, r"pauses for 1e\+07 s"), (-20, "runs backwards")]
)
def test_a_gap_that_cannot_be_filled_is_a_break(tmp_path, rng, jump, cause):
    times = TIMES + jump * (TIMES >= 20)
    recording, _ = csv(tmp_path, rng, times)
    raw = open_eeg(recording)
    assert (raw.duration, [event.onset for event in annotated_events(raw)]) == (60, [20, 50])
    assert list(cleaned(tmp_path, recording).reasons("segment", "closed")) == ["gap at 20.00 s"]
    with pytest.raises(InputError, match=f"a.csv: its clock {cause} at 20 s.*events.tsv.*Split"):
        open_eeg(csv(tmp_path, rng, times, events=True)[0])


def test_a_clock_that_leaves_the_stated_rate_is_logged(tmp_path, rng):
    recording, _ = csv(tmp_path, rng, TIMES * 1.01, events=True, sfreq=RATE)
    assert "+0.60 s" in cleaned(tmp_path, recording).reasons("recording", "suspect")["run1"]


def discontinuous(folder, rng, pause, kind="edf"):
    """60 records of 1 s with a pause after 20, and an annotation in record 55."""
    file, signal = (edfio.Edf, edfio.EdfSignal) if kind == "edf" else (edfio.Bdf, edfio.BdfSignal)
    microvolts = plain_eeg(rng, CHANNELS, 60, RATE).get_data() * 1e6
    signals = [
        signal(own, RATE, label=name, physical_dimension="uV")
        for name, own in zip(CHANNELS, microvolts, strict=True)
    ]
    path = folder / f"a.{kind}"
    file(signals, annotations=[edfio.EdfAnnotation(0, None, "room" * 10)]).write(path)
    content = bytearray(path.read_bytes())
    content[196:197] = b"D"
    size = (len(content) - 5 * 256) // 60
    room = size - 3 * RATE * (2 if kind == "edf" else 3)
    for record in range(60):
        stamp, end = 0.25 + record + pause * (record >= 20), 5 * 256 + (record + 1) * size
        text = f"+{stamp}\x14\x14\0" + f"+{stamp}\x152\x14seizure\x14\0" * (record == 55)
        content[end - room : end] = text.encode().ljust(room, b"\0")
    path.write_bytes(content)
    return Recording(subject="1", path=path), microvolts


@pytest.mark.parametrize("kind", ["edf", "bdf"])
@pytest.mark.parametrize(("pause", "filled"), [(0, 0), (10, 10), (36_000, 0)])
def test_annotations_after_a_pause_keep_their_samples(tmp_path, rng, kind, pause, filled):
    recording, microvolts = discontinuous(tmp_path, rng, pause, kind)
    eeg = open_continuous(recording)
    assert not eeg.raw.preload
    breaks = [(20, 0, "BAD boundary")] * bool(pause)
    assert recording_events(recording, eeg.raw) == [*breaks, (55 + filled, 2, "seizure")]
    read = np.hstack([eeg.read(at, at + 999) for at in range(0, eeg.raw.n_times, 999)])
    expected = np.insert(microvolts, [20 * RATE] * filled * RATE, np.nan, axis=1)
    order = [CHANNELS.index(name) for name in eeg.channels]
    np.testing.assert_allclose(read * 1e6, expected[order], atol=0.01)


def test_a_pause_is_logged_and_is_no_time_free_of_false_alarms(tmp_path, rng):
    eeg, log = open_continuous(discontinuous(tmp_path, rng, 10)[0]), QualityLog("1")
    scored = Scored(score_recording(eeg, DetectorSettings(detectors=["graph"]), log), [])
    assert tables.performance_and_roc([scored], "graph")[0]["hours"] == pytest.approx(1 / 60)
    assert any("10 s in 1" in row["reason"] for row in log.rows)


def test_overlapping_records_are_refused(tmp_path, rng):
    with pytest.raises(InputError, match=r"a.edf is discontinuous.*record 21.*Export"):
        open_eeg(discontinuous(tmp_path, rng, -5)[0])
