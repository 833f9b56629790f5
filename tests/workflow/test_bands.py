"""Several bands and the lagged measures, from trials to the finding."""

import mne
import numpy as np
import pytest
import xarray as xr

from dynconn.errors import InputError
from dynconn.io.results import read_table
from dynconn.settings.analyses.contrast import ContrastSettings
from dynconn.settings.analyses.states import StatesSettings
from dynconn.simulate.coupling import source_maps, source_trials
from dynconn.simulate.scalp import make_head, pink_noise
from in_process import Run, states, write_recordings

CAP = ("F3", "Fz", "F4", "T7", "C3", "Cz", "C4", "T8", "P3", "Pz", "P4", "Oz")
BANDS = {"theta": [4, 7], "beta": [15, 25]}
CASES = {"coupled": 30, "two evoked": 30, "nothing": 15}


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("bands"), np.random.default_rng(0)
    head, times, rows = make_head(CAP, 64.0), np.arange(128) / 64 - 1, []
    for subject in range(10):
        sources = np.concatenate([source_trials(*case, times, rng) for case in CASES.items()])
        signals = np.hstack(8 * source_maps(head, rng) @ sources)
        signals += 3 * pink_noise(*signals.shape, 64.0, rng)
        names = np.repeat(list(CASES), list(CASES.values()))
        raw = mne.io.RawArray(1e-6 * signals, head.info)
        raw.set_annotations(mne.Annotations(1 + 2 * np.arange(len(names)), 0, names))
        rows.append({"raw": raw, "subject": str(subject)})
    run = Run(folder, data=write_recordings(folder, rows), epochs={"window": [-1, 0.98]})
    run.contrast(bands=BANDS, measure="dwpli", window=[0, 0.5], distances="matrix")
    return run


def test_contrast_names_the_band_and_corrects_over_bands(planted):
    tests = planted.table("tests").query("primary")
    coupled = tests[tests["kind"].isin(["coupling", "both"])]
    assert set(coupled["band"]) == {"theta"} and list(coupled["a"]) == ["coupled", "coupled"]
    assert tests["p_adjusted"].min() == pytest.approx(6 * tests["p_value"].min())
    assert "in the theta band" in planted.section()


def test_an_unbiased_measure_uses_all_trials(planted):
    arrays = xr.load_dataset(planted.each("networks.nc")[0])
    assert list(arrays["band"]) == list(BANDS)
    assert arrays["n_trials"].max() > 1.8 * arrays["n_trials"].min()


def test_states_finds_coupling_where_its_measure_finds_no_change(planted):
    lean = {"measures": "heat_kernel", "methods": "consensus", "summaries": "mean"}
    settings = StatesSettings(bands=BANDS, **lean, surrogates=19, min_share=1)
    folder, members = planted.folder / "states", planted.folder / "cohort.tsv"
    finding = states(folder, planted.each("epochs"), members, settings)["finding"]
    found = read_table(folder / "states.tsv").query("kind != 'unclear' and band == 'theta'")
    assert list(found["state"]) == [1, 1]
    kinds = dict(zip(found["condition"], found["kind"], strict=True))
    assert kinds["coupled"] in ("coupling", "both") and kinds["two evoked"] == "activity"
    assert finding.startswith("Lagged coupling changed in “coupled” in the theta band, most from")


@pytest.mark.parametrize("model", [StatesSettings, ContrastSettings])
def test_band_and_bands_together_are_refused(model):
    with pytest.raises(InputError, match="both `band` and `bands`"):
        model(band=[4, 7], bands=BANDS).check([])
