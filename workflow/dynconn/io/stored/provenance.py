"""Writes `provenance.json`: all that it takes to repeat a study."""

import hashlib
import platform
from collections import defaultdict
from importlib import metadata
from pathlib import Path
from typing import Any

from dynconn import __version__
from dynconn.io.layouts.beside import named_files
from dynconn.io.results import FORMAT_VERSION, write_json

_PACKAGE = Path(__file__).parents[2]


def write_provenance(path: Path, planned: dict[str, Any], inputs: list[dict[str, Any]]) -> None:
    installed = {str(each.name).lower(): each.version for each in metadata.distributions()}
    software = {
        "dynconn": __version__,
        "dynconn_source_sha256": _source_hash(),
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        **planned["software"],
        "packages": dict(sorted(installed.items())),
    }
    record = {"format_version": FORMAT_VERSION} | planned
    write_json(path, record | {"software": software, "inputs": inputs})


def identical_recordings(planned: dict[str, Any], inputs: list[dict[str, Any]]) -> list[list[str]]:
    """Sets of recordings with different paths and the same bytes: a copy that counts twice."""
    # A header may be the same for two recordings; their samples may not.
    samples = {
        _samples_file(Path(path))
        for entry in planned["recordings"]
        if (path := entry.get("path") or entry.get("bold") or entry.get("arrays"))
    }
    by_content = defaultdict(list)
    for file in inputs:
        if file["path"] in samples:
            by_content[file["sha256"]].append(file["path"])
    return [paths for paths in by_content.values() if len(paths) > 1]


def _samples_file(path: Path) -> str:
    named = named_files(path)
    samples = named.get("datafile") or named.get("file") or path
    samples = path.with_suffix(".eeg") if samples.suffix == ".vhdr" else samples
    return str(samples if samples.exists() else path.with_suffix(samples.suffix))


def _source_hash() -> str:
    """Tells an edited checkout from the release of the same version."""
    digest = hashlib.sha256()
    for file in sorted(_PACKAGE.rglob("*.py")):
        digest.update(file.read_bytes())
    return digest.hexdigest()
