"""The script that every rule starts: `python -P launch.py STEP LOG`.

It hands the job to the run's warm process if there is one, and otherwise runs it. The package is
loaded from its own location: putting its parent on the path instead would show a rule's
environment all of the host's site-packages.
"""

import json
import os
import socket
import sys
from types import ModuleType

DOOR_VARIABLE = "DYNCONN_DOOR"
_STOPPED = 137


def hand_over(step: str, log: str) -> int | None:
    """The job's exit status, or None if no warm process has taken it."""
    try:
        line = socket.socket(socket.AF_UNIX)
        line.connect(os.environ[DOOR_VARIABLE])
        request = [sys.executable, os.getcwd(), dict(os.environ), step, log]  # noqa: PTH109
        line.sendall(json.dumps(request).encode() + b"\n")
        if not line.recv(1):
            return None
        socket.send_fds(line, [b"."], [0, 1, 2])
    except (AttributeError, KeyError, OSError):
        return None
    return (line.recv(1) or [_STOPPED])[0]


def _load(module: str) -> ModuleType:
    from importlib import import_module, util
    from pathlib import Path

    spec = util.spec_from_file_location("dynconn", Path(__file__).parents[1] / "__init__.py")
    assert spec and spec.loader
    sys.modules["dynconn"] = package = util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return import_module(f"dynconn.jobs.{module}")


if __name__ == "__main__":
    job = sys.argv[1:]
    status = hand_over(*job) if job else None
    sys.exit(_load("runner" if job else "warm").main(*job) if status is None else status)
