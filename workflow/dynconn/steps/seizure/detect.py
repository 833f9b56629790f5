"""Scores each recording of one subject, chunk by chunk, and writes its detections."""

from pathlib import Path

from dynconn.analyses.seizure.detection import check_recording, score_recording, write_detections
from dynconn.analyses.seizure.labels import read_labels
from dynconn.analyses.seizure.scored import Scored, scores_path
from dynconn.errors import concerning
from dynconn.io.eeg.continuous import open_continuous
from dynconn.io.results import write_arrays, write_json
from dynconn.io.stored.quality import QualityLog
from dynconn.settings.analyses.seizure import DetectorSettings, LabelSettings
from dynconn.settings.recording import Recording


def run(
    scores: Path,
    detections: Path,
    recordings: list[Recording],
    montage: str | None,
    channels: list[str] | None,
    settings: DetectorSettings,
    labels: LabelSettings,
) -> None:
    subject_log, index = QualityLog(recordings[0].subject), []
    for number, recording in enumerate(recordings, start=1):
        print(f"{recording.name}: {number} of {len(recordings)}", flush=True)
        eeg, log = open_continuous(recording, montage, channels), subject_log.of(recording.name)
        with concerning(recording.path):
            check_recording(eeg, settings)
        seizures, names = read_labels(recording, eeg.raw, labels, log)
        arrays = score_recording(eeg, settings, log)
        arrays.attrs |= {"subject": recording.subject, "recording": recording.name}
        write_arrays(scores_path(scores, recording.name), arrays)
        write_detections(detections, recording.name, Scored(arrays, seizures), eeg)
        index.append({"recording": recording.name, "seizures": seizures, "event_names": names})
    write_json(scores / "recordings.json", index)
    subject_log.write(scores / "quality.tsv")
