"""Records the size and checksum of every file that a study reads."""

import hashlib
import json
from pathlib import Path


def run(files: list[Path], checksums: Path) -> None:
    found = (
        path for file in files for path in (sorted(file.rglob("*")) if file.is_dir() else [file])
    )
    records = [_record(path) for path in dict.fromkeys(found) if path.is_file()]
    checksums.write_text(json.dumps(records), encoding="utf-8")


def _record(path: Path) -> dict[str, str | int]:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return {"path": str(path), "bytes": path.stat().st_size, "sha256": digest}
