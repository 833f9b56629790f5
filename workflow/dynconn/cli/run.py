"""`dynconn run`: Snakemake on the package's own Snakefile."""

import os
import re
import sys
from argparse import ArgumentParser
from itertools import pairwise
from pathlib import Path

from dynconn.errors import InputError
from dynconn.io.tables.config_file import read_config
from dynconn.wiring.code_hash import PACKAGE
from dynconn.wiring.plan import CONFIG_VARIABLE

_SETS_CORES = re.compile(r"-[a-z]*[cj](\d+|all)?$|--(cores|jobs|profile|executor)\b")


def main(parser: ArgumentParser, arguments: list[str]) -> int:
    parser.usage = "dynconn run [CONFIG] [snakemake options]"
    parser.epilog = (
        "CONFIG defaults to ./config.yaml, and without that to the demo. Results and reports go to "
        "the current folder, or to that of -d DIR. Useful options: -n (dry run), -c N (cores), "
        "--sdm conda, --profile slurm."
    )
    if arguments[:1] in (["-h"], ["--help"]):
        parser.parse_args(arguments)
    config, options = _split(arguments)
    environment = dict(os.environ)
    if config:
        read_config([config])  # A fault is named sooner than Snakemake loads.
        environment[CONFIG_VARIABLE] = str(config.absolute())
    elif not _names_config(options):
        print("No config is given and no config.yaml is here: running the demo.", file=sys.stderr)
    sys.stderr.flush()
    os.execve(sys.executable, snakemake_command(options), environment)


def workflow_root() -> Path:
    """The folder of the Snakefile: inside the package in a wheel, above it in a checkout."""
    return PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]


def snakemake_command(options: list[str]) -> list[str]:
    root = workflow_root()
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(root / "Snakefile")]
    if not any(_SETS_CORES.match(option) for option in options):
        command += ["--cores", "all"]
    words = [word for option in options for word in re.split("(?<=^--profile)=", option)]
    for before, word in zip(["", *words], words, strict=False):
        shipped = root / "workflow/profiles" / word
        is_shipped = before == "--profile" and not Path(word).exists() and shipped.is_dir()
        command.append(str(shipped) if is_shipped else word)
    return command


def _split(arguments: list[str]) -> tuple[Path | None, list[str]]:
    """The config, None for the demo or where Snakemake's option names it, and the other words."""
    if arguments and _is_config(arguments[0]):
        return Path(arguments[0]), arguments[1:]
    if _names_config(arguments):
        return None, arguments
    for before, word in pairwise(arguments):
        if _is_config(word) and not before.startswith("--"):  # Snakemake would take it as a target.
            raise InputError(f"Name the config first: dynconn run {word} [options].")
    default = Path("config.yaml")
    return (default if default.exists() else None), arguments


def _is_config(word: str) -> bool:
    is_other = word.startswith(("-", "results/"))
    return word.lower().endswith((".yaml", ".yml", ".json")) and not is_other


def _names_config(options: list[str]) -> bool:
    return any(option.startswith("--configfile") for option in options)
