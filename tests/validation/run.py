"""Scores dynconn on real recordings and rewrites the table in docs/accuracy.md.

Each other module here with a function `rows(data, work)` is a topic. Name topics to run only those.
"""

import importlib
import os
import sys
import tempfile
from dataclasses import astuple
from pathlib import Path

HERE = Path(__file__).resolve().parent
PAGE = HERE.parents[1] / "docs" / "accuracy.md"
HEADER = [
    "| Topic | What is counted | Data | dynconn | Published method or peer | In view |",
    "|---|---|---|---|---|---|",
]


def topics():
    return sorted(
        file.stem for file in HERE.glob("*.py") if "\ndef rows(" in file.read_text("utf-8")
    )


def rewrite(topic, rows):
    """Replaces one topic's lines, and keeps the others and the text around the table."""
    lines = PAGE.read_text("utf-8").splitlines()
    start = stop = lines.index(HEADER[0]) + len(HEADER)
    while stop < len(lines) and lines[stop].startswith("|"):
        stop += 1
    table = [line for line in lines[start:stop] if not line.startswith(f"| {topic} |")]
    table += [f"| {' | '.join((topic, *astuple(row)))} |" for row in rows]
    table.sort(key=lambda line: line.split("|")[1])
    PAGE.write_text("\n".join([*lines[:start], *table, *lines[stop:]]) + "\n", "utf-8")


def main(asked):
    if unknown := sorted(set(asked) - set(topics())):
        sys.exit(f"No topic is called {', '.join(unknown)}. Choose from {', '.join(topics())}.")
    data = Path(os.environ.get("DYNCONN_TEST_DATA", ""))
    if not (data / "eegmmidb").is_dir():
        sys.exit("Set DYNCONN_TEST_DATA to the folder of real recordings (see docs/accuracy.md).")
    os.environ.setdefault("MNE_LOGGING_LEVEL", "ERROR")
    sys.path[0] = str(HERE.parent)
    for topic in asked or topics():
        print(f"Scoring {topic}", flush=True)
        with tempfile.TemporaryDirectory() as work:
            module = importlib.import_module(f"validation.{topic}")
            rewrite(topic, module.rows(data.resolve(), Path(work)))


if __name__ == "__main__":
    main(sys.argv[1:])
