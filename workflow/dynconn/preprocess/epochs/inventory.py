"""What the epochs step noted about a subject's trials."""

from pathlib import Path

from dynconn.io.results import read_json, read_table
from dynconn.preprocess.epochs.layout import Inventory

INVENTORY_FILE = "inventory.json"


def member_inventories(epochs: list[Path], cohort: Path) -> dict[Path, Inventory]:
    """By folder, for the subjects who take part in group results."""
    members = set(read_table(cohort)["subject"])
    inventories = {folder: read_json(folder / INVENTORY_FILE) for folder in epochs}
    return {folder: own for folder, own in inventories.items() if own["subject"] in members}


def is_consecutive(epochs: Path) -> bool:
    """Whether the trials are consecutive pieces of ongoing activity, locked to no event."""
    return bool(read_json(epochs / INVENTORY_FILE).get("consecutive"))
