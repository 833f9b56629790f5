import shutil

import mne
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.channels import montage_positions, standard_name
from dynconn.io.eeg.continuous import open_continuous
from dynconn.io.results import read_arrays, read_json, read_table
from dynconn.methods.seizure.monitor import SeizureMonitor, join
from dynconn.settings.analyses.seizure import SeizureSettings
from in_process import eye_state, write_recordings
from seizure_study import Analysed
from support import plain_eeg, snakemake


@pytest.fixture(scope="module")
def joined(real_data):
    """The quiet excerpt of chb01, then its seizure, which begins at 42 s."""
    names = ("chb01_03_NonSeizure.edf", "chb01_03_Seizure.edf")
    parts = [mne.io.read_raw(real_data / "chbmit-excerpts" / name) for name in names]
    return mne.io.RawArray(
        np.hstack([part.get_data() for part in parts]), parts[0].info.set_meas_date(10**9)
    )


@pytest.mark.parametrize("sfreq", [100, 512])
def test_the_real_seizure_is_found_on_eight_referential_channels(joined, sfreq):
    pairs = [standard_name(name).split("-") for name in joined.ch_names]
    sites = sorted({site for pair in pairs for site in pair})
    derivations = [[(site == a) - (site == b) for site in sites] for a, b in pairs]
    potentials = np.linalg.pinv(derivations) @ joined.copy().resample(sfreq).get_data()
    cap = ["Fp1", "Fp2", "C3", "C4", "T7", "T8", "O1", "O2"]
    positions = np.array([montage_positions()[site] for site in cap])
    monitor = SeizureMonitor(sfreq, cap, positions, SeizureSettings(detectors=["graph"]))
    readings = monitor.push(potentials[[sites.index(site) for site in cap]])
    assert 42 < readings.times[readings.alarms[:, 0]].min() < 62


def test_simulated_patients_through_snakemake(tmp_path):
    simulate = {
        "kind": "patients",
        "subjects": 1,
        "runs": 2,
        "duration": 900,
        "seizures_per_hour": 6,
    }
    study = {"data": {"simulate": simulate}, "analyses": {"seizure": {"excerpts": 2}}}
    snakemake(tmp_path, {"studies": {"patients": study}})
    results = tmp_path / "results/patients"
    planted = read_json(results / "simulated/derivatives/truth/sub-01/truth.json")["seizures"]
    events = read_table(results / "seizure/events.tsv").query(
        "primary and outcome != 'false_alarm'"
    )
    assert list(events["onset"]) == [each["onset"] for each in planted]
    clear = events[[not each["subtle"] for each in planted]]
    assert set(clear["outcome"]) == {"hit"}
    performance = read_table(results / "seizure/performance.tsv").query("primary")
    assert list(performance["subject"]) == ["01", "all"]
    assert list(performance["hits"]) == [(events["outcome"] == "hit").sum()] * 2
    assert len(list((results / "seizure/detections/01").glob("*/*_run-0?_events.tsv"))) == 6
    page = (tmp_path / "reports/patients.html").read_text(encoding="utf-8")
    assert "of 3 seizures" in page
    assert "not a medical device" in page


def test_the_real_seizure_is_found_and_replays_alike(tmp_path, joined):
    marked = joined.copy().set_annotations(mne.Annotations([42], [40], ["seizure"]))
    marked.export(tmp_path / "joined.edf")
    (tmp_path / "recordings.tsv").write_text("subject\tpath\nchb01\tjoined.edf\n")
    run = Analysed(tmp_path, {"table": tmp_path / "recordings.tsv"})
    graph = run.table("performance").iloc[0]
    assert graph.auc >= 0.9
    assert 0 < graph.latency < 20
    assert run.finding() == "The graph detector found 1 of 1 seizure, with 0 false alarms in 82 s."
    (row,) = read_table(tmp_path / "detections/chb01/graph/joined_events.tsv").itertuples()
    assert (row.onset, row.eventType, row.recordingDuration) == (42 + graph.latency, "sz", 82)

    eeg = open_continuous(run.subjects["chb01"][0])
    monitor = SeizureMonitor(eeg.sfreq, eeg.channels, eeg.positions, run.settings)
    packets = np.array_split(eeg.read(0, eeg.raw.n_times), 600, axis=1)
    stored = read_arrays(tmp_path / "scores/chb01/joined.nc")["score"]
    np.testing.assert_allclose(join([*map(monitor.push, packets)]).scores, stored, atol=1e-8)


@pytest.mark.parametrize(
    "name", ["eegmmidb/rest", "eegmmidb/movement", "muse-faces/recordings", ""]
)
def test_no_alarm_sounds_in_healthy_people(tmp_path, real_data, name):
    data = {"table": real_data / f"{name}.tsv"} if name else eye_state(tmp_path, real_data)
    run = Analysed(tmp_path, data, detectors=["graph"])
    assert run.table("events").empty
    assert run.table("timelines").groupby("subject")["sustained"].count().min() > 10
    for file in tmp_path.glob("detections/*/graph/*.tsv"):
        assert list(read_table(file)["eventType"]) == ["bckg"]


def test_chbmit_as_distributed(tmp_path, real_data):
    case = tmp_path / "chbmit/chb01"
    case.mkdir(parents=True)
    shutil.copy(real_data / "chbmit-annotations/chb01/chb01-summary.txt", case)
    shutil.copy(real_data / "chbmit-excerpts/chb01_01_sample.edf", case / "chb01_01.edf")
    shutil.copy(real_data / "chbmit-excerpts/chb01_03_NonSeizure.edf", case / "chb01_02.edf")
    run = Analysed(tmp_path, {"chbmit": case.parent})
    assert "raised 0 false alarms in 43 s" in run.finding()
    assert list(run.table("inventory")["scored"]) == [0, 16]
    assert "not scored by graph" in set(
        run.table("quality").query("recording == 'chb01_01'").action
    )


def test_unlabelled_recordings_get_detections_and_no_figures(tmp_path, joined, rng):
    broken = plain_eeg(rng, seconds=60, events=())
    broken._data[:, 30 * 128 : 36 * 128], broken._data[4] = np.nan, 0
    quiet = plain_eeg(rng, events=()).set_annotations(mne.Annotations([0], [40], ["bckg"]))
    raws = {"a": joined, "b": broken, "c": quiet, "d": plain_eeg(rng, seconds=1.5, events=())}
    rows = [{"raw": raw, "subject": subject} for subject, raw in raws.items()]
    run = Analysed(tmp_path, write_recordings(tmp_path, rows))
    assert "in 40 s of EEG in which no seizure is labelled, and marked 1 event" in run.finding()
    rates = run.table("performance").query("primary").set_index("subject")["false_alarms_per_day"]
    assert rates.dropna().to_dict() == {"c": 0, "all": 0}
    faults = run.table("quality").query("subject == 'b'")
    assert dict(zip(faults["name"], faults["action"], strict=True)) == {
        "all channels": "left out",
        "F7": "dropped",
    }


def test_a_label_that_no_recording_has_is_named(tmp_path, rng):
    raw = plain_eeg(rng, ("C3", "C4", "Cz"), events=("Anfall",))
    data = write_recordings(tmp_path, [{"raw": raw, "subject": "a"}])
    with pytest.raises(InputError, match=r"'Anfal'.*Did you mean 'Anfall'"):
        Analysed(tmp_path, data, labels=["Anfal"])
    for labels in (["Krampf"], ["anfall", "Krampf"]):
        Analysed(tmp_path, data, labels=labels, excerpts=0).finding()
        page = (tmp_path / "section.json").read_text(encoding="utf-8")
        assert page.count("which no recording has") == page.count("'Krampf', which") == 1


def test_the_report_names_a_seizure_that_only_the_annotations_have(tmp_path, rng):
    (tmp_path / "photic.tsv").write_text("onset\ttrial_type\n10\tphotic\n")
    raw = plain_eeg(rng, ("C3", "C4", "Cz"), events=("seizure",))
    rows = [{"raw": raw, "subject": "a", "events": "photic.tsv"}]
    assert "unlabelled EEG" in Analysed(tmp_path, write_recordings(tmp_path, rows)).finding()
    assert "r0_raw of subject a" in (tmp_path / "section.json").read_text(encoding="utf-8")


def test_the_log_says_how_much_signal_a_score_needs(tmp_path, rng):
    raws = {str(seconds): plain_eeg(rng, seconds=seconds, events=()) for seconds in (16, 17)}
    rows = [{"raw": raw, "subject": subject} for subject, raw in raws.items()]
    log = Analysed(tmp_path, write_recordings(tmp_path, rows), detectors=["graph"]).table("quality")
    assert log[["subject", "reason"]].to_numpy().tolist() == [
        ["16", "it needs over 16 s of signal"]
    ]


def test_impossible_requests_are_refused(tmp_path, rng):
    data = write_recordings(tmp_path, [{"raw": plain_eeg(rng, ("C3", "C4", "Cz")), "subject": "a"}])
    with pytest.raises(InputError, match="Lower `crv_eigenvectors`"):
        Analysed(tmp_path, data, crv_eigenvectors=(5, 6))
    plain_eeg(rng, sfreq=32.0).save(tmp_path / "r0_raw.fif", overwrite=True)
    with pytest.raises(InputError, match="sampled at 32 Hz"):
        Analysed(tmp_path, data)


def test_a_detector_that_cannot_score_the_montage_says_so(tmp_path, rng):
    raw = plain_eeg(rng, ("C3", "C4", "Cz"), events=("seizure",))
    data = write_recordings(tmp_path, [{"raw": raw, "subject": "a"}])
    run = Analysed(tmp_path, data, detectors=["crv", "graph"], excerpts=0)
    crv, graph = run.table("performance").query("subject == 'all'").itertuples()
    assert (crv.unscored, crv.seizures, graph.unscored, graph.seizures) == (1, 0, 0, 1)
    assert np.isnan(crv.sensitivity)
    assert set(run.table("events")["detector"]) == {"graph"}
    assert not (tmp_path / "detections/a/crv").exists()
    assert run.finding() == "The CRV detector cannot score the few channels of 1 recording."
