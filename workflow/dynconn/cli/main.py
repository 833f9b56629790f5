"""Parses the command line and starts a subcommand."""

import argparse
import sys
from importlib import import_module

from dynconn import __version__
from dynconn.errors import InputError
from dynconn.system import unsupported_system

# A subcommand is the module of its name beside this one. Only the chosen one is imported.
SUBCOMMANDS = {
    "init": "write a starter config, and a table of the recordings found in a folder",
    "check": "list what a config finds, and what is wrong",
    "run": "run a config, or the demo; further options go to Snakemake",
    "live": "watch an LSL stream or a replayed recording in the browser",
}


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    parser = argparse.ArgumentParser(
        prog="dynconn", description="Dynamic brain networks from EEG and fMRI."
    )
    parser.add_argument("--version", action="version", version=f"dynconn {__version__}")
    choices = parser.add_subparsers(dest="subcommand", required=True)
    for name, summary in SUBCOMMANDS.items():
        choices.add_parser(name, help=summary)
    name = parser.parse_args(arguments[:1] or ["--help"]).subcommand
    if refusal := unsupported_system():
        print(f"dynconn: {refusal}", file=sys.stderr)
        return 1
    subcommand = argparse.ArgumentParser(
        prog=f"dynconn {name}", description=SUBCOMMANDS[name], allow_abbrev=False
    )
    try:
        return int(import_module(f"dynconn.cli.{name}").main(subcommand, arguments[1:]))
    except InputError as error:
        print(f"dynconn: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
