"""Cleans each recording of one subject."""

from importlib import import_module
from pathlib import Path

from dynconn.io.channels import standard_name
from dynconn.io.eeg.opening import open_eeg
from dynconn.io.stored.cleaned import write_cleaned, write_index
from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.eeg.cleaning import clean_recording
from dynconn.preprocess.eeg.filtering import common_rate
from dynconn.seeds import generator
from dynconn.settings.preprocess import CleaningSettings
from dynconn.settings.recording import Recording


def warm_up() -> None:
    import_module("scipy.signal")
    standard_name("Cz")  # Reads the standard montage, once for all subjects.


def run(cleaned: Path, recordings: list[Recording], settings: CleaningSettings, seed: int) -> None:
    opened = [open_eeg(recording) for recording in recordings]
    rate = common_rate([eeg.info["sfreq"] for eeg in opened], settings)
    log, written = QualityLog(recordings[0].subject), []
    rates = {eeg.info["sfreq"] for eeg in opened}
    for recording in recordings:
        if len(rates) > 1 and (own := opened[0].info["sfreq"]) != rate:
            reason = f"recorded at {own:g} Hz, analysed with the others at {rate:g} Hz"
            log.of(recording.name).add("recording", recording.name, "resampled", reason)
        rng = generator(seed, recording.subject, recording.name)
        eeg, applied = clean_recording(
            opened.pop(0), recording, rate, settings, rng, log.of(recording.name)
        )
        written.append(write_cleaned(cleaned, recording, eeg, applied))
        del eeg  # Frees one recording before the next is loaded.
    write_index(cleaned, written)
    log.write(cleaned / "quality.tsv")
