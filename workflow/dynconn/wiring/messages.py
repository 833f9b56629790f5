"""What a run prints last."""

import shutil
import sys
from pathlib import Path

from dynconn.errors import PROBLEMS

_MOST_PROBLEMS = 10


def forget_problems() -> None:
    shutil.rmtree(PROBLEMS, ignore_errors=True)


def print_problems() -> None:
    """The failed jobs' messages, each once."""
    messages = sorted({file.read_text(encoding="utf-8") for file in PROBLEMS.glob("*")})
    for message in messages[:_MOST_PROBLEMS]:
        print(f"\ndynconn: {message}", file=sys.stderr)
    if len(messages) > _MOST_PROBLEMS:
        print(f"\n{len(messages) - _MOST_PROBLEMS} more are in {PROBLEMS}.", file=sys.stderr)


def print_report_path() -> None:
    pages = [Path("reports", name).absolute() for name in ("index.html", "replication.html")]
    lines = [f"Report: {page}" for page in pages if page.exists()]
    print("\n".join(lines) or f"Results: {Path('results').absolute()}")
