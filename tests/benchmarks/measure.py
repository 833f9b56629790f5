"""What a benchmark measures with. Times are processor seconds on one thread."""

import os
import resource
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryFile

ROOT = Path(__file__).absolute().parents[2]


def peak_megabytes(usage=None):
    """The most memory that a process, by default this one, has held so far."""
    peak = (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


@dataclass
class Result:
    """One row of the table. Give `megabytes` yourself if the peer ran and needed more."""

    task: str
    seconds: float
    peer: str = ""
    peer_seconds: float | None = None
    megabytes: float = field(default_factory=peak_megabytes)
    note: str = ""


def timed(function, repeats=1):
    """The shortest time of a few calls, and the last call's value."""
    best = float("inf")
    for _ in range(repeats):
        start = time.process_time()
        value = function()
        best = min(best, time.process_time() - start)
    return best, value


def measured(folder, command, text=""):
    """Processor seconds of a Python command and its children, and the megabytes of the largest."""
    with TemporaryFile("w+") as output:
        streams = {"stdin": subprocess.PIPE, "stdout": output, "stderr": output}
        process = subprocess.Popen([sys.executable, *map(str, command)], cwd=folder, **streams)
        process.stdin.write(text.encode())
        process.stdin.close()
        _, status, usage = os.wait4(process.pid, 0)
        output.seek(0)
        assert status == 0, [output.read(), *map(Path.read_text, Path(folder).glob("log"))]
    return usage.ru_utime + usage.ru_stime, peak_megabytes(usage)
