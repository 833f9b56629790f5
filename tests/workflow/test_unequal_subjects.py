"""Subjects whose caps or epochs differ must give the results of subjects cut alike beforehand."""

import mne
import numpy as np
import pytest

from dynconn.io.results import read_arrays, read_table
from dynconn.simulate.scalp import CAP_32
from support import plain_eeg, snakemake

SMALL_CAP = list(CAP_32[::2]) + list(CAP_32[1:6:2])
QUICK = {"measures": ["plv"], "methods": ["consensus"], "summaries": ["mean"], "surrogates": 19}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder, studies = tmp_path_factory.mktemp("unequal"), {}
    raws = [plain_eeg(np.random.default_rng(number)) for number in range(2)]
    whole = [mne.Epochs(raw, tmin=-0.8, tmax=1.5, baseline=None, preload=True) for raw in raws]
    cut = [own.copy().pick(SMALL_CAP).crop(tmax=1) for own in whole]
    for name, subjects in {"mixed": [whole[0], cut[1]], "alike": cut}.items():
        for number, epochs in enumerate(subjects):
            epochs.save(folder / f"{name}{number}-epo.fif")
        (folder / f"{name}.tsv").write_text(
            f"subject\tpath\n0\t{name}0-epo.fif\n1\t{name}1-epo.fif\n"
        )
        studies[name] = {
            "data": {"table": f"{name}.tsv"},
            "preprocess": {"band": [None, None], "bad_channels": "keep"},
            "epochs": {"reject": "none"},
            "analyses": {"states": QUICK, "contrast": {"distances": "matrix"}},
        }
    tables = ("contrast/tests.tsv", "states/change_points.tsv")
    snakemake(folder, {"studies": studies}, *(f"results/{s}/{t}" for s in studies for t in tables))
    return folder / "results"


@pytest.mark.parametrize(
    ("file", "name"), [("contrast/networks.nc", "weight"), ("states/evidence.nc", "strength")]
)
def test_networks_are_computed_on_what_all_subjects_have(results, file, name):
    mixed, alike = (read_arrays(results / study / file)[name] for study in ("mixed", "alike"))
    np.testing.assert_allclose(mixed, alike, atol=1e-5)


def test_only_the_larger_subject_is_computed_again_and_that_is_logged(results):
    assert [file.name for file in results.glob("*/states/aligned/*.nc")] == ["0.nc"]
    log = read_table(results / "mixed/preprocessed/cohort.quality.tsv")
    assert log["item"].value_counts().to_dict() == {"channel": 13, "segment": 1}
