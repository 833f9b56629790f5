import hashlib
from pathlib import Path

import mne
import pytest

from dynconn.io.layouts.recordings_table import read_recordings_table
from dynconn.io.tables.config_file import read_config
from dynconn.wiring.plan import make_plan
from support import ROOT

EXAMPLES = ROOT / "examples"


@pytest.mark.parametrize("file", sorted(EXAMPLES.rglob("*.yaml")), ids=lambda file: file.name)
def test_an_example_is_valid_and_planned_without_the_network(file):
    studies = read_config([file]).studies
    assert all(study.analyses for study in studies.values())
    if all(study.data.table for study in studies.values()):
        for study in make_plan([file]).studies.values():
            assert all(
                study.files(subject) == sorted(study.downloads(subject))
                for subject in study.subjects
            )


def motor_checksums():
    rows = read_recordings_table(EXAMPLES / "physionet-motor/recordings.tsv")
    return {
        "/".join(each.url.split("/")[-2:]): each.sha256 for row in rows for each in row.downloads
    }


def test_the_motor_checksums_are_those_that_mne_lists():
    listed = (Path(mne.__file__).parent / "data/eegbci_checksums.txt").read_text().splitlines()
    assert motor_checksums().items() <= dict(map(str.split, listed)).items()


def test_the_motor_checksums_fit_real_files(real_data):
    for name in ("S001/S001R03.edf", "S003/S003R03.edf"):
        content = (real_data / "eegmmidb" / name).read_bytes()
        assert hashlib.sha256(content).hexdigest() == motor_checksums()[name]
