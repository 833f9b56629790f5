"""The jobs of the replication report."""

from typing import Literal

from dynconn.wiring.code_hash import PACKAGE, code_hash

MEASURED = "results/replication/measured/{experiment}/{part}.json"
EXPERIMENTS = sorted(file.stem for file in PACKAGE.glob("replication/experiments/[!_]*.py"))


def count_parts(setting: bool | Literal["quick", "full"]) -> int:
    """Into how many jobs an experiment's repeats are split, to spread them over a cluster."""
    return 10 if setting == "full" else 1


def experiment_code(experiment: str) -> str:
    """The steps import experiments by name, which the hash of their own code cannot follow."""
    return code_hash(f"dynconn.replication.experiments.{experiment}")
