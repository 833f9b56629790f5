"""Formats written here from their descriptions, so that what they hold is known."""

import struct
from collections import Counter
from datetime import UTC, datetime

import mne
import numpy as np
import pytest
from scipy.io import savemat

from dynconn.errors import InputError
from dynconn.io.channels import choose_channels, montage_positions
from dynconn.io.eeg.opening import is_averaged, trial_names
from dynconn.io.layouts.beside import companions
from dynconn.io.layouts.folder_survey import survey_folder
from lab import SITES, opened

EEG = np.random.default_rng(0).normal(0, 20, (8, 2500)).round()


def nedf(folder):
    montage = "".join(f"<Channel>{name}</Channel>" for name in SITES)
    header = (
        "<nedf><NEDFversion>1.4</NEDFversion><NumberOfChannelsOfAccelerometer>3"
        "</NumberOfChannelsOfAccelerometer><EEGSettings><TotalNumberOfChannels>8"
        "</TotalNumberOfChannels><EEGSamplingRate>250</EEGSamplingRate><NumberOfRecordsOfEEG>2500"
        f"</NumberOfRecordsOfEEG><EEGMontage>{montage}</EEGMontage></EEGSettings></nedf>"
    )
    counts = np.round(EEG.T * 1e-6 * 6 * 8388607 / 2.4).astype(int).tolist()
    samples = [b"".join(n.to_bytes(3, signed=True) for n in row) + bytes(4) for row in counts]
    blocks = (bytes(6) + b"".join(samples[at : at + 5]) for at in range(0, 2500, 5))
    (folder / "a.nedf").write_bytes(header.encode().ljust(10240, b"\0") + b"".join(blocks))
    return "a.nedf"


def persyst(folder):
    channels = "".join(f"{name}-Ref={number}\n" for number, name in enumerate(SITES, start=1))
    (folder / "a.lay").write_text(
        "[FileInfo]\nFile=samples.dat\nFileType=Interleaved\nSamplingRate=250\nHeaderLength=0\n"
        f"Calibration=0.5\nWaveformCount=8\nDataType=0\n[ChannelMap]\n{channels}[Patient]\n"
        "First=A\nMiddle=\nLast=B\nSex=f\nHand=r\nID=1\nBirthDate=01/02/80\nTestDate=2020.01.02\nTestTime=10:00:00\n"
    )
    (2 * EEG.T).astype("<i2").tofile(folder / "samples.dat")
    return "a.lay"


def nicolet(folder):
    (folder / "a.head").write_text(
        "start_ts=2020-01-02 10:00:00.000\nnum_samples=2500\nsample_freq=250\n"
        f"conversion_factor=0.5\nnum_channels=8\nelec_names=[{','.join(SITES)}]\n"
    )
    (2 * EEG.T).astype("<i2").tofile(folder / "a.data")
    return "a.data"


def nihon_kohden(folder):
    header, block = bytearray(0x1800 + 0x27 + 80), 0x1800
    header[:16] = header[0x81:0x91] = b"EEG-1100C V01.00"
    header[0x91] = header[0x400 + 17] = header[0x17FE] = 1
    struct.pack_into("<I", header, 0x92, 0x400)
    struct.pack_into("<I", header, 0x400 + 18, block)
    struct.pack_into("<HI", header, block + 0x1A, 250, 100)
    header[block + 0x26] = 8
    header[block + 0x27 :: 10] = bytes(range(8))
    counts = np.vstack([np.round(EEG / (6399.902 / 65535)) + 0x8000, np.zeros(2500)])
    (folder / "a.EEG").write_bytes(header + counts.T.astype("<u2").tobytes())
    names = "".join(f"{number:04}={name}\n" for number, name in enumerate(SITES))
    (folder / "a.21E").write_text(f"[ELECTRODE]\n{names}")
    return "a.EEG"


def cell(values):
    return np.array([*values, None], object)[:-1]


def fieldtrip(folder):
    data = {"label": cell(SITES), "trial": cell([EEG]), "time": cell([np.arange(2500) / 250])}
    savemat(folder / "a.mat", {"resting": data})
    return "a.mat"


@pytest.mark.parametrize("write", [nedf, persyst, nicolet, nihon_kohden, fieldtrip])
def test_continuous_formats_are_found_tracked_and_read(tmp_path, write):
    path = tmp_path / write(tmp_path)
    assert [str(file) for files in survey_folder(tmp_path) for file in files] == [path.name]
    assert set(tmp_path.iterdir()) <= {path, *companions(path)}
    raw, _ = opened(path)
    names = choose_channels(raw.info).names
    assert list(names.values()) == SITES and raw.info["sfreq"] == 250
    np.testing.assert_allclose(1e6 * raw.get_data(list(names), 7, 2493), EEG[:, 7:2493], atol=0.1)


def test_samples_that_end_early_are_named(tmp_path):
    path = tmp_path / nicolet(tmp_path)
    path.write_bytes(path.read_bytes()[:999])
    with pytest.raises(InputError, match=r"a\.data is truncated"):
        opened(path)


def test_besa_averages(tmp_path):
    header = "TimePoints= 200 Channels= 8 BeginSweep[ms]= -100 SamplingInterval[ms]= 4 Bins/uV= 2"
    np.savetxt(
        tmp_path / "rare.mul",
        2 * EEG[:, :200].T,
        header=f"{header}\n{' '.join(SITES)}",
        comments="",
    )
    epochs, _ = opened(tmp_path / "rare.mul")
    assert (trial_names(epochs), epochs.tmin, is_averaged(epochs)) == (["rare"], -0.1, True)
    np.testing.assert_allclose(1e6 * epochs.get_data()[0], EEG[:, :200])


def test_fieldtrip_trials_with_a_cap_in_its_own_frame(tmp_path):
    known, times = montage_positions(), np.arange(-25, 75) / 250
    cap = 1000 * np.array([known[name] for name in SITES])[:, [1, 0, 2]] * [1, -1, 1]
    data = {"label": cell(SITES), "trial": cell(np.split(EEG[:, :300], 3, axis=1))}
    data |= {"time": cell([times] * 3), "trialinfo": [[4, 1], [5, 1], [4, 2]]}
    savemat(
        tmp_path / "a.mat",
        {"d": data | {"elec": {"label": cell(SITES), "chanpos": cap, "unit": "mm"}}},
    )
    epochs, _ = opened(tmp_path / "a.mat")
    assert (trial_names(epochs), epochs.tmin) == (["4", "5", "4"], -0.1)
    np.testing.assert_allclose(1e6 * epochs.get_data()[1], EEG[:, 100:200])
    np.testing.assert_allclose(choose_channels(epochs.info).positions["C3"], known["C3"], atol=1e-6)
    assert trial_names(opened(tmp_path / "a.mat", reader={"trialinfo_column": 1})[0]) == [*"112"]
    savemat(tmp_path / "b.mat", {"x": np.eye(3)})
    with pytest.raises(InputError, match=r"b\.mat holds no FieldTrip structure"):
        opened(tmp_path / "b.mat")


def mff(path, blocks, categories=None):
    import mffpy
    from mffpy.bin_writer import BinWriter

    writer, samples = mffpy.Writer(str(path)), BinWriter(250)
    writer.addxml("fileInfo", recordTime=datetime(2020, 1, 2, 3, 4, 5, 6000, UTC))
    writer.add_coordinates_and_sensor_layout("HydroCel GSN 32 1.0")
    for block in blocks:
        samples.add_block(np.resize(block, (33, block.shape[1])).astype("f4"), 0)
    writer.addbin(samples)
    if categories:
        writer.addxml("categories", categories=categories)
    writer.write()
    return path


def test_mff_continuous_and_in_segments(tmp_path):
    raw, _ = opened(mff(tmp_path / "a.mff", [EEG]))
    assert len(choose_channels(raw.info).positions) == 33
    np.testing.assert_allclose(1e6 * raw.get_data()[:8], EEG, atol=1e-3)

    def segment(number, **fields):
        start = 400_000 * number
        times = {"beginTime": start, "endTime": start + 400_000}
        return (
            {"status": "good", "evtBegin": start + 100_000, "evtEnd": start + 100_000}
            | times
            | fields
        )

    blocks = np.split(EEG[:, :400], 4, axis=1)
    trials = {"a": [segment(0), segment(2, status="bad"), segment(3)], "b": [segment(1)]}
    epochs, _ = opened(mff(tmp_path / "b.mff", blocks, trials))
    assert (trial_names(epochs), epochs.tmin, is_averaged(epochs)) == ([*"aba"], -0.1, False)
    np.testing.assert_allclose(1e6 * epochs.get_data()[2, :8], blocks[3], atol=1e-3)
    keys = {"#seg": {"type": "long", "data": 40}}
    averages = {name: [segment(at, name="Average", keys=keys)] for at, name in enumerate("ab")}
    epochs, _ = opened(mff(tmp_path / "c.mff", blocks[:2], averages))
    assert (epochs.metadata["averaged"].tolist(), epochs.tmin) == ([40, 40], -0.1)


def xdf(path, *streams):
    """Each stream is its header's elements, its time stamps and its rows."""

    def chunk(tag, number, content):
        return struct.pack("<BIHI", 4, len(content) + 6, tag, number) + content

    content = b"XDF:"
    for number, (header, stamps, rows) in enumerate(streams, start=1):
        is_text = isinstance(rows[0], str)
        fields = header | {"channel_format": "string" if is_text else "float32"}
        fields["channel_count"] = 1 if is_text else len(rows[0])
        xml = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
        values = (
            bytes([1, len(row)]) + row.encode() if is_text else row.astype("<f4").tobytes()
            for row in rows
        )
        samples = (struct.pack("<Bd", 8, at) + own for at, own in zip(stamps, values, strict=True))
        content += chunk(2, number, f"<info>{xml}</info>".encode())
        content += chunk(3, number, struct.pack("<BI", 4, len(rows)) + b"".join(samples))
        content += chunk(6, number, b"<info><sample_count>1</sample_count></info>")
    path.write_bytes(content)
    return path


def test_xdf_markers_keep_their_samples_through_jitter_drift_and_a_loss(tmp_path):
    channels = (
        f"<channel><label>{name}</label><unit>millivolts</unit></channel>" for name in SITES
    )
    header = {"name": "Amp", "type": "EEG", "nominal_srate": 250}
    header["desc"] = f"<channels>{''.join(channels)}</channels>"
    clock = 5000 + np.arange(2500) / 249.9
    kept = np.r_[:1000, 1060:2500]
    stamps = clock[kept] + np.random.default_rng(0).uniform(-0.001, 0.001, len(kept))
    eeg = (header, stamps, EEG.T[kept] / 1000)
    marks = (
        {"name": "Task", "type": "Markers", "nominal_srate": 0},
        [4000, *clock[[500, 2000]]],
        ["early", "a", "b"],
    )
    raw, events = opened(xdf(tmp_path / "a.xdf", marks, eeg))
    assert [(round(250 * event.onset), event.name) for event in events] == [(500, "a"), (2000, "b")]
    np.testing.assert_allclose(1e6 * raw.get_data()[:, kept], EEG[:, kept], atol=1e-3)
    assert np.isnan(raw.get_data()[:, 1000:1060]).all()
    second = (header | {"name": "Partner"}, clock, EEG.T / 500)
    with pytest.raises(InputError, match=r"2 streams of EEG.*Partner.*stream: NAME"):
        opened(xdf(tmp_path / "b.xdf", eeg, second))
    raw, _ = opened(tmp_path / "b.xdf", reader={"stream": "Partner"})
    np.testing.assert_allclose(1e6 * raw.get_data(), 2 * EEG, atol=1e-3)


@pytest.mark.parametrize(
    ("file", "n_channels", "rate", "events"),
    [
        ("CNT_averaged_v73.mat", 123, 400, {"data": 1}),
        ("CNT_epoched_v73.mat", 123, 400, {"7": 2, "109": 1}),
        ("clock_resets.xdf", 8, pytest.approx(92.9, abs=0.1), 175),
        ("egi_dig_raw.fif", 257, 1000, 269),
        ("emotiv.csv", 14, 128, {}),
        ("minimal.xdf", 3, 10, 8),
        ("openbci-v6.txt", 8, 250, {}),
        ("test-user-annotation.cnt", 64, 500, {"1000": 1}),
        ("test_bdf_stim_channel Curry 8.cdt", 3, 500, {"1": 7, "2": 1, "4": 1, "50000": 9}),
        ("test_nicolet_raw.data", 19, 256, {}),
    ],
)
def test_real_files_of_other_makers(real_data, file, n_channels, rate, events):
    eeg, found = opened(real_data / "vendors" / file)
    names = trial_names(eeg) if found is None else [own.name for own in found if not own.is_bad]
    assert (len(choose_channels(eeg.info).names), eeg.info["sfreq"]) == (n_channels, rate)
    assert (len(names) if isinstance(events, int) else Counter(names)) == events


def test_real_files_that_hold_nothing_to_analyse(real_data, tmp_path):
    from recordings import cleaned

    folder = real_data / "vendors"
    for file, cause in {
        "testmusemonitor.csv": "no raw EEG",
        "test-user-annotation.cnt": "59 of its 64 channels are flat",
        "test_egi_evoked.mff": "2 averages share no time span",
    }.items():
        with pytest.raises(InputError, match=f"{file}.*{cause}"):
            cleaned(tmp_path, folder / file)
    epochs, _ = opened(folder / "test_egi_evoked.mff", reader={"condition": "Category 1"})
    theirs = mne.read_evokeds_mff(folder / "test_egi_evoked.mff", "Category 1").pick("eeg")
    np.testing.assert_allclose(epochs.get_data()[0], theirs.data, rtol=1e-6)
    assert (epochs.tmin, set(epochs.info["bads"])) == (-0.012, set(theirs.info["bads"]))
