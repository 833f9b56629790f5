"""Finds the recordings and seizures of the CHB-MIT database."""

from pathlib import Path

from dynconn.errors import InputError
from dynconn.settings.recording import Recording


def find_chbmit_recordings(root: Path, subjects: list[str] | None = None) -> list[Recording]:
    raise InputError(f"{root}: this version cannot read CHB-MIT. List its files in a table.")
