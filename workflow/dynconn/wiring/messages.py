"""What a run prints last."""

import shutil
import sys
from pathlib import Path

from dynconn.errors import PROBLEMS


def forget_problems() -> None:
    shutil.rmtree(PROBLEMS, ignore_errors=True)


def print_problems() -> None:
    """Repeat the failed jobs' messages, which Snakemake's own output has scrolled away."""
    for file in sorted(PROBLEMS.glob("*")):
        print(f"\ndynconn: {file.read_text(encoding='utf-8')}", file=sys.stderr)


def print_report_path() -> None:
    index = Path("reports/index.html").absolute()
    print(f"Report: {index}" if index.exists() else f"Results: {Path('results').absolute()}")
