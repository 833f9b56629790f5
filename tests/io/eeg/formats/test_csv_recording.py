import numpy as np
import pandas as pd
import pytest

from dynconn.errors import InputError
from dynconn.io.eeg.events import annotated_events
from dynconn.io.eeg.opening import open_eeg
from dynconn.settings.recording import Recording

CHANNELS = ["Fz", "Cz", "T8"]


@pytest.fixture
def frame(rng):
    table = pd.DataFrame(rng.normal(0, 20, (600, 3)).round(3), columns=CHANNELS)
    table.insert(0, "time", (np.arange(600) / 256).round(3))
    return table.assign(marker=np.where(np.arange(600) == 128, 2, 0))


def read(folder, content, **columns):
    path = folder / "eeg.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return open_eeg(Recording(subject="1", path=path, **{"unit": "uV"} | columns))


def assert_clean(raw, frame):
    assert (raw.ch_names, raw.info["sfreq"]) == (CHANNELS, 256)
    np.testing.assert_allclose(raw.get_data().T * 1e6, frame[CHANNELS])
    assert [(event.onset, event.name) for event in annotated_events(raw)] == [(0.5, "2")]


WAYS = {
    "plain": lambda table: table.to_csv(index=False),
    "pandas index": lambda table: table.to_csv(),
    "utf-16, tabs": lambda table: table.to_csv(index=False, sep="\t").encode("utf-16"),
    "bom, crlf": lambda table: "\ufeff" + table.to_csv(index=False, lineterminator="\r\n"),
    "decimal commas": lambda table: table.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": lambda table: table.to_csv(index=False, decimal=","),
    "spaces": lambda table: table.to_string(index=False),
    "title": lambda table: "Session 2, morning,,,\n\n" + table.to_csv(index=False),
    "empty rows": lambda table: table.to_csv(index=False).replace("\n", "\n,,,,\n\n", 9) + ",,,,\n",
    "trailing delimiter": lambda table: table.to_csv(index=False).replace("\n", ",\n"),
    "totals": lambda table: table.to_csv(index=False) + "Total,9000,9000,9000,2\n",
    "true minus": lambda table: table.to_csv(index=False).replace("-", "−"),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_way_of_saving_gives_the_same_recording(tmp_path, frame, way):
    assert_clean(read(tmp_path, WAYS[way](frame)), frame)


def test_a_workbook(tmp_path, frame):
    frame.to_excel(tmp_path / "eeg.xlsx", index=False)
    assert_clean(open_eeg(Recording(subject="1", path=tmp_path / "eeg.xlsx", unit="uV")), frame)


def test_a_long_jump_of_the_clock_is_a_break(tmp_path, frame):
    frame.loc[300:, "time"] += 5
    events = annotated_events(read(tmp_path, frame.to_csv(index=False)))
    assert [event.onset for event in events if event.is_break] == pytest.approx([300 / 256], 1e-5)


@pytest.mark.parametrize(
    ("write", "columns", "message"),
    [
        (lambda table: table.to_csv(index=False), {"unit": None}, "does not say its unit"),
        (lambda table: table.to_csv(index=False), {"sfreq": 128}, "gives 256 Hz, but `sfreq`"),
        (lambda table: table[CHANNELS].to_csv(index=False), {}, "Add an `sfreq`"),
        (lambda table: table.assign(time=table.time * 1000).to_csv(), {}, "Add an `sfreq`"),
        (lambda table: table.to_csv(index=False, header=False), {}, "Add a header row"),
        (lambda table: table.to_csv(index=False) + "3,1,oops,1,0", {}, "'Cz' holds 'oops'"),
        (lambda table: table.to_csv(index=False) + "3,1,1,1,0,5", {}, "same cells"),
        (lambda table: table.to_csv(index=False, sep=";").replace(";marker", ""), {}, "Name every"),
        (lambda table: table[:0].to_csv(), {}, "no rows of data"),
    ],
)
def test_an_ambiguous_or_broken_file_is_named(tmp_path, frame, write, columns, message):
    with pytest.raises(InputError, match=f"eeg.csv.*{message}"):
        read(tmp_path, write(frame), **columns)


def test_real_markers_and_states(real_data):
    path = real_data / "eye-state/eye_state.csv"
    eyes = open_eeg(Recording(subject="1", path=path, sfreq=128, unit="uV"))
    assert (len(eyes.ch_names), len(eyes.annotations) - 1) == (14, 23)
    for path in sorted(real_data.glob("muse-faces/*/*.csv")):
        muse = open_eeg(Recording(subject="1", path=path, sfreq=256, unit="uV"))
        assert {event.name for event in annotated_events(muse) if not event.is_bad} == {"1", "2"}
