"""The params and resources that every rule shares."""

import hashlib
import json
import shlex
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from dynconn.io.layouts.beside import files_beside
from dynconn.settings.recording import Recording
from dynconn.wiring.code_hash import PACKAGE, code_hash

RUN_STEP = "{params.command} {log:q}"


@dataclass(frozen=True)
class Steps:
    """Makes a rule's `params` for running `dynconn.steps.<name>.run`."""

    in_conda: bool

    def __call__(
        self, name: str | Callable[[Any], str], /, **arguments: Any
    ) -> dict[str, Callable]:
        """`run` receives the rule's named inputs and outputs, and `arguments`.

        The name and each argument may be functions of the wildcards. Snakemake reruns a job when
        its arguments or the code that it reaches change. It does not track `command`, so moving
        the checkout reruns nothing.
        """

        def values(wildcards: Any) -> dict[str, Any]:
            given = {key: _resolve(value, wildcards) for key, value in arguments.items()}
            return to_jsonable_python(given)

        def command(wildcards: Any, input: Any, output: Any) -> str:
            files = {key: _paths(value) for key, value in [*input.items(), *output.items()]}
            job = shlex.quote(json.dumps(files | values(wildcards)))
            python = "python" if self.in_conda else sys.executable
            launch = [python, "-P", str(PACKAGE / "jobs/launch.py"), _resolve(name, wildcards)]
            # Through a pipe, since a large study would pass the length limit of an argument.
            return f"printf %s {job} | {shlex.join(launch)}"

        def inputs(wildcards: Any) -> str:
            if "recordings" not in arguments:
                return stamp([])
            given = {key: _resolve(value, wildcards) for key, value in arguments.items()}
            rows = [row for row in given["recordings"] if isinstance(row, Recording)]
            caps = [
                given.get("montage"),
                *(getattr(own, "montage", None) for own in given.values()),
            ]
            read = [file for row in rows for file in [*row.files, *files_beside(row)]]
            return stamp([*read, *filter(None, caps)])

        return {
            "inputs": inputs,
            "code": lambda wildcards: code_hash(f"dynconn.steps.{_resolve(name, wildcards)}"),
            "arguments": lambda wildcards: json.dumps(values(wildcards)),
            "command": command,
        }


def stamp(files: Iterable[Path | str]) -> str:
    """Changes when one of the user's files does. Snakemake misses a replacement that is older."""
    own = [Path(file) for file in files if not Path(file).is_relative_to("results")]
    states = [(state.st_size, state.st_mtime_ns) for state in (f.stat() for f in own if f.exists())]
    return hashlib.sha256(repr(states).encode()).hexdigest()[:16]


def memory(base_mb: int, per_input_mb: float = 0) -> Callable[..., int]:
    """`mem_mb` that follows the size of a job's inputs, and doubles on each retry."""
    return _growing(base_mb, per_input_mb)


def minutes(base: int, per_input_mb: float = 0) -> Callable[..., int]:
    """`runtime` that follows the size of a job's inputs, and doubles on each retry."""
    return _growing(base, per_input_mb)


def _growing(base: int, per_input_mb: float) -> Callable[..., int]:
    def amount(wildcards: Any, input: Any, attempt: int) -> int:
        size = sum(_megabytes(Path(file)) for file in input) if per_input_mb else 0
        return int((base + per_input_mb * size) * 2 ** (attempt - 1))

    return amount


def _megabytes(path: Path) -> float:
    files = path.rglob("*") if path.is_dir() else [path]
    return sum(file.stat().st_size for file in files if file.is_file()) / 1e6


def _resolve(value: Any, wildcards: Any) -> Any:
    return value(wildcards) if callable(value) else value


def _paths(value: Any) -> str | list[str]:
    return str(value) if isinstance(value, str) else [str(path) for path in value]
