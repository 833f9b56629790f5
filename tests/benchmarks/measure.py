"""What a benchmark measures with. Times are processor seconds on one thread."""

import resource
import sys
import time
from dataclasses import dataclass, field


def peak_megabytes():
    """The most memory that this process has held so far."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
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
