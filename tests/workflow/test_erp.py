from types import SimpleNamespace

import mne
import numpy as np
import pytest
import xarray as xr

from dynconn.errors import InputError
from dynconn.io.layouts.recordings_table import read_recordings_table
from dynconn.io.results import read_arrays, read_json, read_table
from dynconn.settings.analyses.erp import ErpSettings
from dynconn.settings.epochs import CohortSettings, CuttingSettings
from dynconn.steps.erp import section, waveforms
from dynconn.steps.preprocess import cohort, epochs
from recordings import cleaned, saved
from support import plain_eeg, snakemake

TABLES = ("components", "peaks", "held_out", "comparison", "overlap")


def prepared(folder, rows):
    """The epochs and the cohort of one recording per subject."""
    folders = [folder / f"epochs-{number}" for number in range(len(rows))]
    for row, own in zip(rows, folders, strict=True):
        epochs.run(cleaned(folder, row).folder, own, CuttingSettings())
    cohort.run(folders, folder / "cohort.tsv", folder / "log.tsv", None, CohortSettings())
    return folders, folder / "cohort.tsv"


def analysed(folder, inputs, reference=None, draw=False, **options):
    settings = ErpSettings(**options)
    files = [folder / f"{name}.tsv" for name in TABLES] + [folder / "waveforms.nc"]
    waveforms.run(*inputs, *files, reference, settings, seed=0)
    results = {name: read_table(file) for name, file in zip(TABLES, files, strict=False)}
    if draw:
        section.run(*files[2:], [], folder / "section.json", folder / "figures", settings)
        results["section"] = read_json(folder / "section.json")
    return SimpleNamespace(**results, arrays=read_arrays(files[-1]))


@pytest.fixture(scope="module")
def averages(real_data):
    return read_recordings_table(real_data / "ern-averages/recordings.tsv")


@pytest.fixture(scope="module")
def lone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lone")
    return prepared(folder, [saved(folder, plain_eeg(np.random.default_rng(0)))])


def test_the_planted_negativity_of_the_simulated_study_is_extracted(tmp_path):
    study = {
        "data": {"simulate": {"kind": "flanker", "subjects": 3}},
        "epochs": {"conditions": {"error": ["wrong_left", "wrong_right"]}},
        "analyses": {"erp": {}},
    }
    snakemake(tmp_path, {"studies": {"flanker": study}})
    results = tmp_path / "results/flanker"
    arrays = xr.load_dataset(results / "erp/waveforms.nc")
    truths = [read_json(file) for file in results.glob("simulated/**/evoked.json")]
    planted = section._planted(truths, arrays)["error"]
    found = arrays["mean"].sel(condition="error", extraction="average")
    assert np.corrcoef(found, planted)[0, 1] > 0.7
    learned = arrays["mean"].sel(condition="error", extraction="learned")
    assert np.corrcoef(learned, planted)[0, 1] > 0.6
    assert "Event-related waveforms" in (tmp_path / "reports/flanker.html").read_text()


def test_real_errors_give_an_early_negativity_and_correct_responses_far_less(averages, tmp_path):
    found = analysed(tmp_path, prepared(tmp_path, averages), draw=True)
    mean = found.components.query("primary").pivot_table("amplitude", "time", "condition")
    assert 0 <= mean["error"].idxmin() <= 0.1
    assert mean["error"].min() < -2 and mean["correct"].loc[0:0.1].min() > mean["error"].min() / 2
    assert set(found.held_out["held_out"]) == {"electrodes"}
    assert found.held_out["subject"].nunique() == 38


def test_one_average_is_extracted_without_learning(averages, tmp_path):
    inputs = prepared(tmp_path, averages[:1])
    found = analysed(
        tmp_path, inputs, draw=True, methods=["learned", "dct"], channels=["fcz", "CZ"]
    )
    assert set(found.components.query("primary")["method"]) == {"dct"}
    assert "too little to learn" in str(found.section)
    evoked = mne.read_evokeds(averages[0].path, "error").pick(["FCz", "Cz"]).crop(-0.09, 0.5)
    plain = found.components.query("method == 'average' and condition == 'error' and time > -0.1")
    np.testing.assert_allclose(plain["amplitude"], 1e6 * evoked.data.mean(axis=0), atol=0.01)
    with pytest.raises(InputError, match="one average"):
        analysed(tmp_path, inputs, methods="learned")


def test_a_lone_subject_is_scored_on_trials_but_not_tested(lone, tmp_path):
    found = analysed(tmp_path, lone, "csd", draw=True, channels="Oz", neighbours=2, iterations=3)
    assert set(found.arrays["electrode"].values) == {"Oz", "O1", "O2"}
    assert found.comparison["p_value"].isna().all() and found.comparison["error"].gt(0).all()
    assert "µV/cm²" in found.section["finding"] and "no event" not in str(found.section)


def test_pieces_that_are_locked_to_no_event_get_a_caveat(tmp_path, rng):
    inputs = prepared(tmp_path, [saved(tmp_path, plain_eeg(rng, events=()), condition="rest")])
    found = analysed(tmp_path, inputs, draw=True, methods="average")
    assert "locked to no event" in str(found.section)


def test_subjects_with_other_rates_and_channel_orders_are_aligned(tmp_path, rng):
    raw = plain_eeg(rng).filter(None, 20)
    other = raw.copy().resample(200).reorder_channels(raw.ch_names[::-1])
    rows = [saved(tmp_path, raw), saved(tmp_path, other).model_copy(update={"subject": "02"})]
    found = analysed(tmp_path, prepared(tmp_path, rows), draw=True, methods="average")
    pair = found.components.pivot_table("amplitude", ["condition", "time"], "subject")
    assert pair.corr().iloc[0, 1] > 0.95


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"channels": "FCzz"}, "Did you mean 'FCz'"),
        ({"window": (0, 3)}, "Shorten it"),
        ({"window": (0, 0.01)}, "needs 4 samples"),
        ({"sparsity": 500}, "only 77 samples"),
    ],
)
def test_impossible_settings_are_named(lone, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        analysed(tmp_path, lone, **options)
