"""`dynconn check`: what a config finds and what is wrong with it, without writing any result."""

import shutil
import sys
import textwrap
from argparse import ArgumentParser
from collections.abc import Iterable
from pathlib import Path

from dynconn.cli.overview import contents, notes, overview
from dynconn.cli.problems import header_problems
from dynconn.cli.rehearsal import Row, rehearse
from dynconn.errors import InputError
from dynconn.io.tables.config_file import read_config
from dynconn.wiring.preflight import machine_memory_mb, preflight
from dynconn.wiring.studies import StudyPlan, plan_study

_INDENT = 14


def main(parser: ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument(
        "config", nargs="?", type=Path, default=Path("config.yaml"), help="default: config.yaml"
    )
    parser.add_argument(
        "--quick", action="store_true", help="read headers and events only; clean nothing on trial"
    )
    options = parser.parse_args(arguments)
    config, problems, n_warnings = read_config([options.config]), [], 0
    for name, settings in config.studies.items():
        try:
            found, remarks = _check(plan_study(name, settings), config.seed, options.quick)
        except InputError as error:
            found, remarks = [str(error)], []
        _show(remarks)
        problems += found
        n_warnings += sum(label == "Warning" for label, _ in remarks)
    for problem in dict.fromkeys(problems):
        print(f"\nProblem: {problem}")
    if not problems:
        but = f", but see the warning{'s' * (n_warnings > 1)} above" * bool(n_warnings)
        print(f"\nNo problems found{' in the headers and events' * options.quick}{but}.")
    return 1 if problems else 0


def _check(study: StudyPlan, seed: int, quick: bool) -> tuple[list[str], list[tuple[str, str]]]:
    """Prints what the study consists of, and gives its problems and its notes."""
    findings = preflight(study, machine_memory_mb(), thorough=True)
    print(f"Study '{study.name}'")
    _show([*overview(study), *contents(findings.headers)])
    problems = findings.unreadable + findings.refusals + header_problems(study, findings)
    remarks: list[tuple[str, Row]] = [
        (own.recording.subject, remark) for own in findings.headers for remark in own.remarks
    ]
    if not (problems or quick or study.simulated):
        trial = rehearse(study, findings.headers, seed)
        _show(trial.summary)
        problems, remarks = trial.problems, remarks + trial.remarks
    return problems, list(notes(remarks))


def _show(lines: Iterable[tuple[str, str]]) -> None:
    # Output that is no terminal's stays on one line a subject, for searching.
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    wrapper = textwrap.TextWrapper(max(width, 40), "", " " * _INDENT, break_on_hyphens=False)
    for label, text in lines:
        print(wrapper.fill(f"  {label}".ljust(_INDENT) + text), flush=True)
