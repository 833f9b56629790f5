"""Scores dynconn on real recordings and rewrites the tables in docs/accuracy.md.

Each other module here with a function `rows(data, work)` is a topic. Name topics to run only those.
"""

import importlib
import os
import re
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
PAGE = HERE.parents[1] / "docs" / "accuracy.md"
HEADER = [
    "| What is counted | dynconn | Published method or peer | Data | In view |",
    "|---|---|---|---|---|",
]
_SHORT = 20


def topics():
    return sorted(
        file.stem for file in HERE.glob("*.py") if "\ndef rows(" in file.read_text("utf-8")
    )


def table(rows):
    """A long cell that repeats the one above it says so."""
    lines, above = list(HEADER), [None, None]
    for row in rows:
        context = [row.data, row.in_view]
        shown = [
            "The same" if cell == last and len(cell) > _SHORT else cell
            for cell, last in zip(context, above, strict=True)
        ]
        lines.append(f"| {' | '.join([row.question, row.ours, row.peer or '–', *shown])} |")
        above = context
    return "\n".join(lines)


def rewrite(topic, rows):
    """Replaces the table under the topic's heading, and keeps all else."""
    heading, page = f"## {topic.capitalize()}\n", PAGE.read_text("utf-8")
    if heading not in page:
        page = page.replace("## The recordings\n", f"{heading}\n|\n\n## The recordings\n")
    before, after = page.split(heading)
    after = re.sub(r"^\|.*(\n\|.*)*", lambda _: table(rows), after, count=1, flags=re.MULTILINE)
    PAGE.write_text(before + heading + after, "utf-8")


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
