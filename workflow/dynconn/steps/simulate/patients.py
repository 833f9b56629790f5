"""Writes one simulated patient as BIDS, with SzCORE's events."""

from pathlib import Path

import mne

from dynconn.analyses.seizure.szcore import write_szcore
from dynconn.io.layouts.bids_writer import write_bids
from dynconn.io.results import write_json
from dynconn.seeds import generator
from dynconn.settings.recording import Recording
from dynconn.settings.simulations.patients import Patients
from dynconn.simulate.patients import CAP_19, make_patient, simulate_recording


def run(truth: Path, recordings: list[Recording], settings: Patients, seed: int) -> None:
    subject, duration = recordings[0].subject, round(settings.duration)
    patient = make_patient(generator(seed, "patients", subject))
    per_run, planted = settings.seizures_per_hour * duration / 3600, []
    for index, recording in enumerate(recordings):
        assert recording.events
        rng = generator(seed, "patients", subject, str(recording.run))
        count = round(per_run * (index + 1)) - round(per_run * index)
        eeg, seizures = simulate_recording(patient, duration, count, settings.sfreq, rng)
        info = mne.create_info(list(CAP_19), settings.sfreq, "eeg")
        write_bids(mne.io.RawArray(eeg, info), recording)
        events = [
            {"onset": each.onset, "duration": each.duration}
            | {"eventType": "sz_gen" if each.generalised else "sz_foc"}
            for each in seizures
        ]
        write_szcore(recording.events, events, duration, None)
        planted += [{"recording": recording.name} | each._asdict() for each in seizures]
    write_json(truth / "truth.json", {"focus": patient.focus_channel, "seizures": planted})
