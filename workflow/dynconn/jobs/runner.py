"""Runs one step: typed arguments from standard input, output to its log, plain errors."""

import gc
import inspect
import json
import os
import sys
import time
import traceback
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path

from dynconn.errors import InputError, problem_file
from dynconn.jobs.presence import announce_presence


def main(step: str, log: str, said: str = "") -> int:
    """Run the step with those of the job's values that it names; `said` opens its log."""
    values, started = json.load(sys.stdin), time.perf_counter()
    announce_presence()
    _send_output_to(Path(log))
    print(said, end="")
    problem = problem_file(log)
    problem.unlink(missing_ok=True)
    try:
        run = load(step)
        run(**{name: values[name] for name in inspect.signature(run).parameters if name in values})
        gc.freeze()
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


@cache
def load(step: str) -> Callable:
    """`dynconn.steps.<step>.run`, converting its arguments to the types that it declares."""
    os.environ.setdefault("MNE_LOGGING_LEVEL", "WARNING")
    os.environ["MPLBACKEND"] = "agg"
    # Imports make no garbage, yet searching them for it, then and at exit, takes 0.3 s a job.
    gc.disable()
    from pydantic import validate_call

    module = import_module(f"dynconn.steps.{step}")
    getattr(module, "warm_up", lambda: None)()
    run = validate_call(module.run)
    gc.freeze()
    gc.enable()
    return run
