"""Assembles one study's page from its sections and its quality records."""

from pathlib import Path
from typing import Any

from dynconn.analyses.quality.balance import balance, compared_pieces
from dynconn.analyses.quality.overview import overview
from dynconn.io.results import read_json, read_table, write_json, write_table
from dynconn.io.stored.measures import read_trial_measures
from dynconn.io.stored.provenance import identical_recordings, write_provenance
from dynconn.io.stored.quality import merge_quality
from dynconn.report import preprocessing
from dynconn.report.overview import add_balance, add_overview, imbalance_warning, odd_sentence
from dynconn.report.pages import write_page
from dynconn.report.quality import add_losses, add_tables, tally
from dynconn.report.section import Section
from dynconn.report.words import count, series
from dynconn.settings.epochs import EpochsSettings
from dynconn.settings.preprocess import PreprocessSettings

_COMPARING = ("contrast", "recurrence")


def run(
    cleaned: list[Path],
    epochs: list[Path],
    cohort: list[Path],
    logs: list[Path],
    sections: list[Path],
    subject_pages: list[Path],
    checksums: Path,
    page: Path,
    quality: Path,
    overview_table: Path,
    balance_table: Path,
    summary: Path,
    provenance: Path,
    name: str,
    n_subjects: int,
    simulated: bool,
    preprocess: PreprocessSettings,
    epoching: EpochsSettings,
    groups: dict[str, str | None],
    seed: int,
    planned: dict[str, Any],
) -> None:
    log = merge_quality(cleaned + epochs, logs, quality)
    inventories = [read_json(folder / "inventory.json") for folder in epochs]
    with_trials = [each for each in inventories if each["trials"]]
    members = read_table(cohort[0]) if cohort else None
    # Averages have no trials to count.
    counted = None if all(each["averaged"] for each in with_trials) else members
    indexes = [read_json(folder / "recordings.json") for folder in cleaned]
    entries = [entry for index in indexes for entry in index]
    trials = read_trial_measures(epochs)
    recordings = overview(entries, log, trials)
    differences = balance(compared_pieces(entries, trials, members, groups))
    write_table(overview_table, recordings)
    write_table(balance_table, differences)

    finding = tally(log, None if counted is None else int(counted["n_trials"].sum()))
    warning = imbalance_warning(differences)
    finding = f"{finding}{odd_sentence(recordings)} {warning}".strip()
    section = Section("quality", "Data quality", finding)
    add_losses(section, log)
    inputs = read_json(checksums)
    write_provenance(provenance, planned, inputs)
    for copies in identical_recordings(planned, inputs):
        section.caveat(
            f"{series(copies)} are copies of one recording, which so counts more than once."
        )
    if applied := [entry["applied"] | {"subject": entry["subject"]} for entry in entries]:
        for caveat in preprocessing.caveats(applied, preprocess):
            section.caveat(caveat)
        text = preprocessing.cleaning_text(applied, log, preprocess)
        if with_trials:
            text += preprocessing.epochs_text(with_trials, epoching)
        section.methods(text)
    addresses = {
        index[0][
            "subject"
        ]: f"{pages.relative_to(page.parent).as_posix()}/{folder.parent.name}.html"
        for pages in subject_pages
        for index, folder in zip(indexes, cleaned, strict=True)
    }
    add_overview(section, recordings, addresses)
    add_tables(section, log, counted)
    add_balance(section, differences)

    records = [*map(read_json, sections), section.record]
    for record in records:  # A finding gets quoted alone, so it carries the warning itself.
        if warning and record["name"] in _COMPARING:
            record["finding"] += f" {warning}"
    subjects = count(n_subjects, "subject")
    if n_excluded := log.query("item == 'subject' and action == 'excluded'")["subject"].nunique():
        subjects = f"{n_subjects - n_excluded:,} of {subjects}"
    write_json(summary, write_page(page, name, subjects, simulated, records, seed))
