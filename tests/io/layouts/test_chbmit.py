import re

import edfio
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.eeg.continuous import open_continuous
from dynconn.io.layouts.chbmit import absent_recordings, find_chbmit_recordings, list_chbmit
from dynconn.methods.seizure.monitor import SeizureMonitor
from dynconn.methods.seizure.montage import STANDARD_PAIRS
from dynconn.settings.analyses.seizure import SeizureSettings
from dynconn.settings.recording import Recording

SUMMARY = """File Name: chb02_01.edf
File Start Time: 23:30:00
File End Time: 24:30:00
Number of Seizures in File: 1
Seizure Start Time: 10 seconds
Seizure End Time: 25 seconds

File Name: chb02_16+.edf
Number of Seizures in File: 0
"""


@pytest.fixture
def database(tmp_path):
    (tmp_path / "chb02").mkdir()
    (tmp_path / "chb02/chb02-summary.txt").write_text(SUMMARY)
    return tmp_path


def test_the_whole_database_is_found(real_data):
    listed = {each.path.stem: each for each in list_chbmit(real_data / "chbmit-annotations")}
    assert len(listed) == 686
    assert sum(len(each.known_events) for each in listed.values()) == 198
    assert len({each.subject for each in listed.values()}) == 23
    assert listed["chb01_03"].known_events == [(2996, 40, "sz")]
    assert listed["chb07_18"].known_events == listed["chb24_02"].known_events == []
    assert listed["chb07_19"].known_events
    assert (listed["chb21_19"].subject, listed["chb21_19"].session) == ("chb01", "chb21")


def test_every_montage_gives_the_standard_pairs(real_data, tmp_path, rng):
    montages = {
        tuple(re.findall(r"Channel \d+: *(\S+)", block))
        for summary in (real_data / "chbmit-annotations").glob("*/*-summary.txt")
        for block in summary.read_text().split("Channels ")[1:]
    }
    assert len(montages) > 10
    for labels in montages:
        signals = [
            edfio.EdfSignal(rng.normal(0, 30, 20 * 256), 256, label=label, physical_dimension="uV")
            for label in labels
        ]
        edfio.Edf(signals).write(tmp_path / "one.edf")
        eeg = open_continuous(Recording(subject="chb", path=tmp_path / "one.edf"))
        monitor = SeizureMonitor(eeg.sfreq, eeg.channels, eeg.positions, SeizureSettings())
        ends = monitor.montage.ends
        assert tuple(ends[:18]) == STANDARD_PAIRS, labels
        assert len({frozenset(pair) for pair in ends}) == len(ends)
        assert not re.search("E[CK]G|VNS|LOC|LUE", " ".join(eeg.channels))
        assert np.isfinite(monitor.push(eeg.read(0, 20 * 256)).scores[-1]).all()


def test_a_partial_download_is_used_and_an_unlisted_file_is_unknown(database):
    for name in ("chb02_01", "chb02_02"):
        (database / f"chb02/{name}.edf").touch()
    found = find_chbmit_recordings(database)
    assert [each.known_events for each in found] == [[(10, 15, "sz")], None]
    assert [each.path.name for each in absent_recordings(database)] == ["chb02_16+.edf"]


def test_faults_are_named(database):
    with pytest.raises(InputError, match="2 recordings with 1 seizures, but holds none"):
        find_chbmit_recordings(database)
    with pytest.raises(InputError, match="names chb21"):
        find_chbmit_recordings(database, ["chb21"])
    with pytest.raises(InputError, match="no CHB-MIT case"):
        find_chbmit_recordings(database / "chb02")
    (database / "chb02/chb02-summary.txt").write_text(SUMMARY.split("Seizure End")[0])
    with pytest.raises(InputError, match=r"chb02_01\.edf do not match"):
        find_chbmit_recordings(database)
