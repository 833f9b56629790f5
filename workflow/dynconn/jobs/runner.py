"""Runs one step: typed arguments from standard input, output to its log, plain errors."""

import gc
import inspect
import json
import os
import sys
import time
import traceback
from importlib import import_module
from pathlib import Path

from dynconn.errors import InputError, problem_file
from dynconn.jobs.presence import announce_presence


def main(step: str, log: Path) -> int:
    """Call `dynconn.steps.<step>.run` with those of the job's values that it names."""
    os.environ.setdefault("MNE_LOGGING_LEVEL", "WARNING")
    os.environ["MPLBACKEND"] = "agg"
    values, started = json.load(sys.stdin), time.perf_counter()
    announce_presence()
    _send_output_to(log)
    problem = problem_file(log)
    problem.unlink(missing_ok=True)
    try:
        _call(step, values)
    except InputError as error:
        message = str(error)
    except MemoryError:
        traceback.print_exc()
        message = (
            f"The step {step} ran out of memory. Run fewer jobs at once, or lower "
            f"`preprocess.resample` or the number of `preprocess.channels`. Details: {log}"
        )
    except Exception as error:
        traceback.print_exc()
        cause = " ".join(str(error).split())[:300]
        message = f"The step {step} failed ({type(error).__name__}: {cause}). Details: {log}"
    else:
        print(f"Finished in {time.perf_counter() - started:.1f} s.")
        return 0
    print(message)
    problem.parent.mkdir(parents=True, exist_ok=True)
    problem.write_text(message, encoding="utf-8")
    return 1


def _send_output_to(log: Path) -> None:
    """At the level of descriptors, since compiled libraries write past `sys.stderr`."""
    with log.open("wb") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
            stream.reconfigure(encoding="utf-8", errors="replace", line_buffering=True)  # type: ignore[union-attr]


def _call(step: str, values: dict) -> None:
    # Imports make no garbage, yet searching them for it, then and at exit, takes 0.3 s a job.
    gc.disable()
    from pydantic import validate_call

    run = import_module(f"dynconn.steps.{step}").run
    gc.freeze()
    gc.enable()
    names = inspect.signature(run).parameters
    validate_call(run)(**{name: values[name] for name in names if name in values})
    gc.freeze()
