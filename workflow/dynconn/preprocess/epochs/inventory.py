"""What the epochs step noted about a subject's trials."""

from pathlib import Path

from dynconn.io.results import read_json
from dynconn.preprocess.epochs.trials import INVENTORY_FILE


def is_consecutive(epochs: Path) -> bool:
    """Whether the trials are consecutive pieces of ongoing activity, locked to no event."""
    return bool(read_json(epochs / INVENTORY_FILE).get("consecutive"))
