"""Cuts out the EEG around the first detector's detections and misses, for the report."""

from pathlib import Path

from dynconn.analyses.seizure.excerpts import LENGTH, choose_events, cut_excerpt, excerpt_start
from dynconn.analyses.seizure.scored import scores_path
from dynconn.io.eeg.continuous import open_continuous
from dynconn.io.results import read_arrays, read_table, write_arrays
from dynconn.settings.analyses.seizure import ExcerptSettings
from dynconn.settings.recording import Recording


def run(
    events: Path,
    scores: list[Path],
    excerpts: Path,
    recordings: list[list[Recording]],
    montage: str | None,
    channels: list[str] | None,
    settings: ExcerptSettings,
) -> None:
    excerpts.mkdir(parents=True, exist_ok=True)
    sources = {
        (recording.subject, recording.name): (recording, scores_path(folder, recording.name))
        for own, folder in zip(recordings, scores, strict=True)
        for recording in own
    }
    chosen = choose_events(read_table(events, ["channels"]).query("primary"), settings.excerpts)
    for (subject, name), own in chosen.groupby(["subject", "recording"], sort=False):
        recording, path = sources[subject, name]
        eeg = open_continuous(recording, montage, channels)
        score = read_arrays(path)["score"].isel(detector=0, drop=True).rename(time="window")
        for row, event in zip(own.index, own.to_dict("records"), strict=True):
            start = max(0.0, min(excerpt_start(event), eeg.duration - LENGTH))
            arrays = cut_excerpt(eeg, start).assign(
                score=score.sel(window=slice(start, start + LENGTH))
            )
            write_arrays(excerpts / f"{row + 1:06d}.nc", arrays.assign_attrs(row=row))
