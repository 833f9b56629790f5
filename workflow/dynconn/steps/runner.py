"""Runs one step: typed arguments from standard input, output to its log, plain errors."""

import hashlib
import inspect
import json
import os
import sys
import time
import traceback
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path

from pydantic import validate_call

from dynconn.errors import PROBLEMS, InputError


def main(step: str, log: Path) -> int:
    """Call `dynconn.steps.<step>.run` with those of the job's values that it names."""
    os.environ.setdefault("MNE_LOGGING_LEVEL", "WARNING")
    os.environ["MPLBACKEND"] = "agg"
    values, started = json.load(sys.stdin), time.perf_counter()
    with log.open("w", encoding="utf-8") as file, redirect_stdout(file), redirect_stderr(file):
        try:
            run = import_module(f"dynconn.steps.{step}").run
            names = inspect.signature(run).parameters
            validate_call(run)(**{name: values[name] for name in names if name in values})
        except InputError as error:
            message = str(error)
            print(message)
        except Exception as error:
            traceback.print_exc()
            message = f"The step {step} failed ({type(error).__name__}: {error}). Details: {log}"
        else:
            print(f"Finished in {time.perf_counter() - started:.1f} s.")
            return 0
    print(f"\ndynconn: {message}\n", file=sys.stderr)
    PROBLEMS.mkdir(parents=True, exist_ok=True)
    (PROBLEMS / hashlib.sha256(message.encode()).hexdigest()).write_text(message, encoding="utf-8")
    return 1
