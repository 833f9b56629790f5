"""Assembles one study's page from its sections and its quality records."""

from pathlib import Path
from typing import Any

from dynconn.io.results import read_json, read_table, write_json
from dynconn.io.stored.provenance import identical_recordings, write_provenance
from dynconn.io.stored.quality import merge_quality
from dynconn.report import preprocessing
from dynconn.report.pages import write_page
from dynconn.report.quality import quality_section
from dynconn.report.words import count, series
from dynconn.settings.epochs import EpochsSettings
from dynconn.settings.preprocess import PreprocessSettings


def run(
    cleaned: list[Path],
    epochs: list[Path],
    cohort: list[Path],
    logs: list[Path],
    sections: list[Path],
    checksums: Path,
    page: Path,
    quality: Path,
    summary: Path,
    provenance: Path,
    name: str,
    n_subjects: int,
    simulated: bool,
    preprocess: PreprocessSettings,
    epoching: EpochsSettings,
    seed: int,
    planned: dict[str, Any],
) -> None:
    log = merge_quality(cleaned + epochs, logs, quality)
    inventories = [read_json(folder / "inventory.json") for folder in epochs]
    with_trials = [each for each in inventories if each["trials"]]
    averaged = all(each["averaged"] for each in with_trials)
    section = quality_section(log, read_table(cohort[0]) if cohort else None, averaged)
    inputs = read_json(checksums)
    write_provenance(provenance, planned, inputs)
    for copies in identical_recordings(planned, inputs):
        section.caveat(
            f"{series(copies)} are copies of one recording, which so counts more than once."
        )
    if cleaned:
        indexes = [read_json(folder / "recordings.json") for folder in cleaned]
        applied = [entry["applied"] for index in indexes for entry in index]
        if len({(each["low"], each["high"]) for each in applied}) > 1:
            section.caveat(
                "The default filter differs between recordings, as their lengths or rates do. That "
                "can pass for a difference between subjects. Set `preprocess.band` for one filter."
            )
        text = preprocessing.cleaning_text(applied, log, preprocess)
        if with_trials:
            text += preprocessing.epochs_text(with_trials, epoching)
        section.methods(text)

    records = [*map(read_json, sections), section.record]
    subjects = count(n_subjects, "subject")
    if n_excluded := log.query("item == 'subject' and action == 'excluded'")["subject"].nunique():
        subjects = f"{n_subjects - n_excluded:,} of {subjects}"
    write_json(summary, write_page(page, name, subjects, simulated, records, seed))
