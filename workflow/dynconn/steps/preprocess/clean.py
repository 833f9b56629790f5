"""Cleans each recording of one subject."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from dynconn.io.channels import standard_name
from dynconn.io.eeg.opening import open_eeg
from dynconn.io.stored.cleaned import write_cleaned, write_index, write_views
from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.eeg.cleaning import clean_together
from dynconn.preprocess.eeg.components import require_component
from dynconn.preprocess.eeg.filtering import common_rate
from dynconn.seeds import generator
from dynconn.settings.overrides import Override
from dynconn.settings.preprocess import CleaningSettings, FixedReference
from dynconn.settings.recording import Recording


def warm_up() -> None:
    import_module("scipy.signal")
    standard_name("Cz")  # Reads the standard montage, once for all subjects.


def run(
    cleaned: Path,
    recordings: list[Recording],
    settings: CleaningSettings,
    seed: int,
    overrides: Sequence[Override] = (),
    reference: FixedReference = None,
) -> None:
    opened = {row.name: open_eeg(row) for row in recordings}
    rates = {name: eeg.info["sfreq"] for name, eeg in opened.items()}
    rate = common_rate(list(rates.values()), settings)
    log, written, components = QualityLog(recordings[0].subject), {}, {}
    for name, own in rates.items():
        if own != rate and len(set(rates.values())) > 1:
            reason = f"recorded at {own:g} Hz, analysed with the others at {rate:g} Hz"
            log.of(name).add("recording", name, "resampled", reason)
    for batch in _batches(recordings, settings):
        rng = generator(seed, log.subject, batch[0].name)
        results = clean_together(
            [(opened.pop(row.name), row) for row in batch],
            *(rate, settings, rng, log, overrides, reference),
        )
        for row in batch:
            result = results.pop(0)
            written[row.name] = write_cleaned(cleaned, row, result.eeg, result.applied)
            write_views(written[row.name], result.views)
            components[row.name] = result.components
            del result  # Frees one recording before the next is loaded.
    for override in (each for each in overrides if each.item == "component"):
        named = [override.recording] if override.recording else components
        require_component(override, [name for own in named for name in components[own]])
    write_index(cleaned, [written[row.name] for row in recordings])
    log.write(cleaned / "quality.tsv")


def _batches(recordings: list[Recording], settings: CleaningSettings) -> list[list[Recording]]:
    """ICLabel takes a session at once: a filter per run would set its conditions apart."""
    batches: dict[str | None, list[Recording]] = {}
    for row in recordings:
        batches.setdefault(row.session if settings.ica == "iclabel" else row.name, []).append(row)
    return list(batches.values())
