"""Checks that the subjects can be analysed together, and lists who takes part."""

from pathlib import Path

from dynconn.errors import InputError, listing
from dynconn.io.results import read_json, write_table
from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.epochs.cohort import choose_cohort
from dynconn.preprocess.epochs.event_names import absent_events
from dynconn.preprocess.epochs.layout import Inventory, Layout
from dynconn.settings.epochs import CohortSettings


def run(
    epochs: list[Path],
    cohort: Path,
    quality: Path,
    conditions: list[str] | None,
    settings: CohortSettings,
    groups: dict[str, str | None] | None = None,
    events: list[str] | None = None,
    pooled: bool = True,
) -> None:
    """`groups`, by subject, replaces those that the recordings were cleaned with.

    `events` are the names that the conditions consist of. `pooled` says that subjects must share
    channels.
    """
    inventories = [read_json(folder / "inventory.json") for folder in epochs]
    if groups:
        inventories = [own | {"group": groups[own["subject"]]} for own in inventories]
    log = QualityLog("all")
    rows = choose_cohort(inventories, conditions, settings, log)

    for name in absent_events(
        events or [], [name for own in inventories for name in own["events"]]
    ):
        log.add(
            "event", name, "never found", "`epochs.conditions` names it, but no recording has it"
        )
    included = {row["subject"] for row in rows}
    if pooled:
        _log_unshared([own for own in inventories if own["subject"] in included], log)
    write_table(cohort, rows)
    log.write(quality)


def _log_unshared(inventories: list[Inventory], log: QualityLog) -> None:
    layout = Layout.shared_by(inventories)
    if len(layout.channels) < 2:
        raise InputError(
            "The subjects share fewer than two channels. List the ones to analyse in "
            "`preprocess.channels`, or analyse each montage as its own study."
        )
    start, stop = layout.window
    if stop - start < layout.slack:
        raise InputError("The subjects' epochs share no time span. Cut them alike.")
    for name in sorted({name for own in inventories for name in own["channels"]} - layout.channels):
        lacking = [own["subject"] for own in inventories if name not in own["channels"]]
        log.add("channel", name, "left out of group results", f"absent in {listing(lacking)}")
    for own in inventories:
        if layout.shortens(own["window"]):
            reason = f"other subjects' epochs cover only {start:.3g} to {stop:.3g} s"
            own_log = QualityLog(own["subject"], rows=log.rows)
            own_log.add("segment", "ends of the epochs", "left out of group results", reason)
