"""Writes the file that makes a simulated study's folder a BIDS data set."""

import json
from pathlib import Path


def run(description: Path, kind: str) -> None:
    record = {"Name": f"Simulated {kind} study", "BIDSVersion": "1.9.0", "Authors": ["dynconn"]}
    description.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")
