"""Gathers the quality records of preprocessing."""

from pathlib import Path

from dynconn.io.stored.quality import merge_quality


def run(folders: list[Path], logs: list[Path], quality: Path) -> None:
    merge_quality(folders, logs, quality)
