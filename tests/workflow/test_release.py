"""A config and a results folder of the last release, taken up by today's workflow."""

import shutil
import subprocess

import pandas as pd
import pytest
import xarray as xr
import yaml

from dynconn.io.results import read_arrays
from dynconn.io.tables.config_file import read_config
from support import ROOT, snakemake

RELEASE = "297ae21"
LEAN = {"measures": ["plv"], "methods": ["consensus"], "summaries": ["mean"], "surrogates": 19}
STUDY = {
    "data": {"simulate": {"kind": "faces", "subjects": 2, "trials": 8}},
    "epochs": {"window": [-0.2, 0.8], "conditions": {"easy": "positive", "hard": "negated"}},
    "analyses": {"states": LEAN, "contrast": {"distances": ["matrix", "spectral"]}},
}
TABLES = [f"results/old/{name}.tsv" for name in ("contrast/tests", "states/states")]


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"The history of this checkout lacks the release {RELEASE}.")
    folder = tmp_path_factory.mktemp("release")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    return folder


def test_its_configs_and_all_its_settings_are_still_valid(release, tmp_path):
    for path in [release / "config.yaml", *release.glob("examples/**/*.yaml")]:
        studies = yaml.safe_load(path.read_text(encoding="utf-8"))["studies"]
        assert list(read_config([path]).studies) == list(studies)

    def settings(root):
        found, section = set(), ""
        for line in (root / "docs/settings.md").read_text(encoding="utf-8").splitlines():
            section = line if line.startswith("#") else section
            found |= {(section, line.split("`")[1])} if line.startswith("| `") else set()
        return found

    assert len(settings(release)) > 100 and settings(release) <= settings(ROOT)


def test_its_results_open_and_a_rerun_only_adds_to_them(release, tmp_path, monkeypatch):
    folder, stored, config = tmp_path / "study", tmp_path / "stored", {"studies": {"old": STUDY}}
    with monkeypatch.context() as patch:
        patch.setenv("PYTHONPATH", str(release / "workflow"))
        snakemake(folder, config, *TABLES, root=release)
    shutil.copytree(folder / "results/old", stored)
    assert "kind" not in pd.read_csv(stored / "contrast/tests.tsv", sep="\t")
    snakemake(folder, config, *TABLES)
    for name in ("contrast", "states"):
        for path in stored.glob(f"{name}/*.tsv"):
            old, new = (
                pd.read_csv(own, sep="\t")
                for own in (path, folder / "results/old" / name / path.name)
            )
            pd.testing.assert_frame_equal(new[old.columns], old, atol=1e-5)
        for path in stored.glob(f"{name}/**/*.nc"):
            old, new = (
                read_arrays(path),
                read_arrays(folder / "results/old" / path.relative_to(stored)),
            )
            for variable, values in old.data_vars.items():
                assert new[variable].dims == values.dims
                xr.testing.assert_allclose(new[variable].variable, values.variable, atol=1e-4)
