"""The text exports of Muse, Emotiv and OpenBCI need neither `unit` nor `sfreq`."""

import numpy as np
import pandas as pd
import pytest

from dynconn.errors import InputError
from dynconn.io.channels import choose_channels
from lab import opened

MUSE = ["TP9", "AF7", "AF8", "TP10"]
ROWS = np.arange(2560)
EEG = 800 + np.random.default_rng(0).normal(0, 15, (len(ROWS), 4)).round(3)
MARKS = np.where(ROWS == 512, 7, 0)


def read(folder, text, names, rate):
    """Asserts that the EEG is read, and gives the events."""
    (folder / "a.csv").write_text(text)
    raw, events = opened(folder / "a.csv")
    assert set(choose_channels(raw.info).names) == set(names) and raw.info["sfreq"] == rate
    np.testing.assert_allclose(1e6 * raw.get_data(names).T, EEG)
    return [(round(event.onset * rate), event.name) for event in events]


def mind_monitor(seconds):
    stamps = pd.Timestamp("2024-03-01 23:59:55") + pd.to_timedelta(seconds, "s")
    table = pd.DataFrame({"TimeStamp": stamps.strftime("%Y-%m-%d %H:%M:%S.%f").str[:-3]})
    for band in ("Delta", "Theta", "Alpha", "Beta", "Gamma"):
        table[[f"{band}_{name}" for name in MUSE]] = EEG[ROWS // 26] / 900
    table[[f"RAW_{name}" for name in MUSE]] = EEG
    return table.assign(AUX_RIGHT=EEG[::-1, 0], HeadBandOn=1, HSI_TP9=1 + ROWS // 700, Elements="")


def test_mind_monitor_with_its_markers_in_rows_of_their_own(tmp_path):
    table = mind_monitor(ROWS // 12 * 12 / 256)
    marker = pd.DataFrame({"TimeStamp": [table.TimeStamp[512]], "Elements": ["/Marker/1"]})
    text = pd.concat([table[:512], marker, table[512:]]).to_csv(index=False)
    assert read(tmp_path, text, [f"RAW_{name}" for name in MUSE], 256) == [(512, "/Marker/1")]


@pytest.mark.parametrize("columns", [{}, {"sfreq": 256, "unit": "uV"}])
def test_rows_a_second_apart_are_no_raw_eeg(tmp_path, columns):
    mind_monitor(1.0 * ROWS)[:90].to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(InputError, match=r"a.csv: its rows are 1 s apart, so it holds no raw EEG"):
        opened(tmp_path / "a.csv", **columns)


def test_emotiv_pro(tmp_path):
    names = ["EEG.AF3", "EEG.T7", "EEG.Pz", "EEG.T8"]
    table = pd.DataFrame({"Timestamp": 1.7e9 + ROWS / 128, "EEG.Counter": ROWS % 128})
    table[names] = EEG
    sparse = {"MarkerIndex": 1, "MarkerType": 1, "MarkerValueInt": 7}
    table = table.assign(**{name: np.where(MARKS, value, np.nan) for name, value in sparse.items()})
    table = table.assign(**{"EEG.RawCq": 500, "EEG.MarkerHardware": 0, "CQ.AF3": ROWS // 900})
    table["POW.AF3.Theta"] = np.where(ROWS % 16, np.nan, 1.5)
    title = ", ".join(
        ["title:rest", "sampling rate:eeg_128;mot_32", *(f"note {n}:x" for n in "abcdefghijkl")]
    )
    assert read(tmp_path, f"{title}\n{table.to_csv(index=False)}", names, 128) == [(512, "7")]


def test_emotivs_counter_gives_the_rate(tmp_path):
    table = pd.DataFrame(EEG, columns=["AF3", "F7", "O1", "O2"])
    text = table.assign(Counter=ROWS % 129, Interpolated=0, CQ_F7=ROWS // 900).to_csv()
    assert read(tmp_path, text, list(table), 128) == []


@pytest.mark.parametrize("version", [4, 6])
def test_openbci(tmp_path, version):
    names = [f"EXG Channel {number}" for number in range(4)]
    table = pd.DataFrame({"Sample Index": ROWS % 256})
    table[names] = EEG
    table[[f"Accel Channel {number}" for number in range(3)]] = EEG[:, :3] / 900
    stamps = pd.to_datetime(1_600_000_000_000 + 5 * ROWS, unit="ms")
    clock = {"Timestamp (Formatted)": stamps.strftime("%H:%M:%S.%f")}
    if version == 6:
        table = table.assign(
            **{
                "Other": 192,
                "Digital Channel 0 (D11)": np.roll(MARKS, 9) // 7,
                "Marker Channel": MARKS,
            }
        )
    table = table.assign(**clock, Timestamp=1_600_000_000_000 + 5 * ROWS)
    title = "%OpenBCI Raw EEG Data\n%Number of channels = 4\n%Sample Rate = 200.0 Hz\n"
    title += "%Other Columns = EEG data in microvolts, then accelerometers\n"
    text = title + table.to_csv(index=False, header=version == 6).replace(",", ", ")
    events = [(512, "7"), (521, "Digital Channel 0 (D11):1")] if version == 6 else []
    assert read(tmp_path, text, names, 200) == events


def test_emotivs_older_program_names_its_columns_in_the_title(tmp_path):
    names = ["AF3", "F7", "O1", "O2"]
    table = pd.DataFrame(np.column_stack([ROWS % 128, 0 * ROWS, EEG, MARKS]))
    labels = " ".join(["COUNTER", "INTERPOLATED", *names, "MARKER"])
    title = f"title:a, recorded:01.02.17 10.00.00, sampling:128, subject:b, labels:{labels}, chan:7"
    text = f"{title}\n{table.to_csv(index=False, header=False)}"
    assert read(tmp_path, text, names, 128) == [(512, "7")]
