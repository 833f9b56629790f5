"""Checks that the subjects can be analysed together, and lists who takes part."""

from pathlib import Path

from dynconn.errors import InputError, listing
from dynconn.io.quality import QualityLog
from dynconn.io.results import read_json, write_table
from dynconn.preprocess.cohort import choose_cohort
from dynconn.settings.epochs import CohortSettings


def run(
    epochs: list[Path],
    cohort: Path,
    quality: Path,
    conditions: list[str] | None,
    settings: CohortSettings,
    groups: dict[str, str | None] | None = None,
) -> None:
    """`groups`, by subject, replaces those that the recordings were cleaned with."""
    inventories = [read_json(folder / "inventory.json") for folder in epochs]
    if groups:
        inventories = [own | {"group": groups[own["subject"]]} for own in inventories]
    log = QualityLog("all")
    rows = choose_cohort(inventories, conditions, settings, log)

    included = {row["subject"] for row in rows}
    montages = {
        own["subject"]: own["channels"] for own in inventories if own["subject"] in included
    }
    every = sorted({name for names in montages.values() for name in names})
    lacking = {name: [who for who in montages if name not in montages[who]] for name in every}
    if sum(not subjects for subjects in lacking.values()) < 2:
        raise InputError(
            "The subjects share fewer than two channels. List the ones to analyse in "
            "`preprocess.channels`, or analyse each montage as its own study."
        )
    for name, subjects in lacking.items():
        if subjects:
            log.add("channel", name, "left out of group results", f"absent in {listing(subjects)}")
    write_table(cohort, rows)
    log.write(quality)
