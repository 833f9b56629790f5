import numpy as np
import pandas as pd
import pytest

from dynconn.errors import InputError
from dynconn.io.fmri.tables import read_volume_table
from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.fmri.reading import read_run
from dynconn.settings.fmri import FmriSettings
from dynconn.settings.recording import Recording
from dynconn.simulate.autoregression import network_series

ATLAS = ["2001", "2002", "2101", "2102", "2111", "2112"]


@pytest.fixture
def data(rng):
    return 1000 + 10 * network_series(0.5 * np.eye(6)[None], 80, rng).T


def read(**files):
    log = QualityLog("01")
    return read_run(Recording(subject="01", **files), FmriSettings(), False, log), log.rows


def written(folder, data, header=(), delimiter=",", style="%.6f"):
    path = folder / "regions.txt"
    np.savetxt(path, data, style, delimiter, header=delimiter.join(header), comments="")
    return path


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize(
    ("label", "delimiter"),
    [("{:.0f}", ","), ("{:.1f}", ","), ("{:.18e}", " "), ("#{:.0f}", "\t"), ("#{:.0f}", " ")],
)
def test_atlas_numbers_are_a_header_however_written(tmp_path, data, label, delimiter, whole):
    data, header = data.round(0 if whole else 6), [label.format(int(name)) for name in ATLAS]
    raw, log = read(bold=written(tmp_path, data, header, delimiter, "%d" if whole else "%.6f"))
    assert (raw.sites, log) == (ATLAS, [])
    assert np.allclose(raw.series.T, data)


def test_atlas_numbers_beside_a_named_column_get_the_same_names(tmp_path, data):
    header = ["time", *(f"{name}.0" for name in ATLAS)]
    assert read(bold=written(tmp_path, np.c_[np.arange(80), data], header))[0].sites == ATLAS


def test_counted_columns_are_a_header_among_values_of_their_size(tmp_path, data):
    raw, _ = read(bold=written(tmp_path, data.round() - 1000, list("012345"), style="%d"))
    assert (raw.sites, raw.series.shape) == (list("012345"), (6, 80))


@pytest.mark.parametrize("levels", [0, 100 * np.arange(6)])
def test_a_first_volume_of_integers_stays(tmp_path, data, levels):
    data[0] = [1003, 998, 1010, 991, 1001, 1007]
    raw, _ = read(bold=written(tmp_path, data.round() + levels, style="%d"))
    assert np.array_equal(raw.series.T, data.round() + levels)


def test_a_first_row_that_may_be_either_is_refused(tmp_path, data):
    with pytest.raises(InputError, match=r"regions\.txt.*atlas numbers or a volume.*header"):
        read(bold=written(tmp_path, data.round(), ATLAS[::-1], style="%d"))


def test_regions_may_be_named_like_clocks(tmp_path, data):
    names = ["T", "TR", "time", "index", "run", "F"]
    raw, log = read(bold=written(tmp_path, data, names))
    assert (raw.sites, log) == (names, [])


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("timepoint", np.arange(80)),
        ("seconds", (0.72 * np.arange(80)).round(1)),
        ("time", np.r_[0:40, 50:90]),
        ("time", [f"00:{second // 60:02}:{second % 60:02}" for second in range(80)]),
        ("TR", 2.0),
        ("run", 1),
        ("run", "run-1"),
        ("block", np.arange(80) // 40),
    ],
)
def test_columns_without_a_signal_are_dropped_and_listed(tmp_path, data, name, values):
    table = pd.DataFrame(data, columns=list("ABCDEF"))
    table.insert(0, name, values)
    table.to_csv(tmp_path / "a.csv", index=False)
    raw, log = read(bold=tmp_path / "a.csv")
    assert raw.sites == list("ABCDEF")
    assert [(row["name"], row["action"]) for row in log] == [(f"column {name} of a.csv", "dropped")]


def test_a_clock_without_a_header_does_not_shift_the_regions(tmp_path, data):
    raw, log = read(bold=written(tmp_path, np.c_[2 * np.arange(80), data]))
    assert (raw.sites, len(log)) == (list("123456"), 1)
    assert np.allclose(raw.series.T, data)


def test_confounds_keep_their_spikes_and_ramps(tmp_path):
    confounds = np.c_[np.eye(80)[:, [0, 30]], np.arange(80)]
    assert np.array_equal(read_volume_table(written(tmp_path, confounds, style="%d")), confounds)


def test_several_runs_in_one_table_are_refused(tmp_path, data):
    with pytest.raises(InputError, match=r"regions\.txt.*'run' marks 2 runs.*Give each a file"):
        read(bold=written(tmp_path, np.c_[np.arange(80) // 40, data], ["run", *"ABCDEF"]))


@pytest.mark.parametrize("names", [list("ABCDEF"), [f"ROI_{number}" for number in range(6)]])
def test_names_down_the_first_column_are_refused(tmp_path, data, names):
    pd.DataFrame(data.T, index=names).to_csv(tmp_path / "a.csv")
    with pytest.raises(InputError, match=r"a\.csv.*rows seem to be regions.*Transpose"):
        read(bold=tmp_path / "a.csv")


@pytest.mark.parametrize("transposed", [False, True])
def test_transposed_series_are_suspect(tmp_path, rng, transposed):
    series = network_series(0.5 * np.eye(40)[None], 120, rng) + rng.uniform(0, 900, (40, 1))
    series = series.T if transposed else series
    np.savez(tmp_path / "a.npz", bold=series)
    for files in ({"bold": written(tmp_path, series.T)}, {"arrays": tmp_path / "a.npz"}):
        assert [row["action"] for row in read(**files)[1]] == ["suspect"] * transposed


def test_real_regions_are_suspect_only_when_transposed(tmp_path, real_data):
    path = real_data / "nitime-fmri/fmri_timeseries.csv"
    assert not read(bold=path)[0].seems_transposed
    assert read(bold=written(tmp_path, pd.read_csv(path).to_numpy().T))[0].seems_transposed
