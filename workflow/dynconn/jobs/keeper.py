"""Snakemake's side of the warm processes: it starts them, passes jobs on, and ends them."""

import atexit
import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from dynconn.jobs import launch

_Warm = tuple[subprocess.Popen, socket.socket]
# Fresh pages are dear in a fork. Reusing freed ones, and taking large ones, saves a fifth of a job.
_MALLOC = ("hugetlb=1", f"mmap_threshold={32 << 20}", f"trim_threshold={64 << 20}")
_TUNED = {"GLIBC_TUNABLES": ":".join(f"glibc.malloc.{option}" for option in _MALLOC)}


def keep_warm() -> None:
    """Let this run's jobs find a warm process. Forking is safe only on Linux."""
    if sys.platform != "linux" or os.environ.get("DYNCONN_WARM") == "0":
        return
    with suppress(OSError):
        folder = Path(tempfile.mkdtemp(prefix="dynconn-"))  # Only its owner may enter it.
        warm: dict[str, _Warm] = {}
        atexit.register(_end, warm, folder)
        door = socket.create_server(str(folder / "door"), family=socket.AF_UNIX)
        threading.Thread(target=_pass_on, args=(door, warm), daemon=True).start()
        os.environ[launch.DOOR_VARIABLE] = str(folder / "door")


def _pass_on(door: socket.socket, warm: dict[str, _Warm]) -> None:
    """A job whose line is closed unanswered starts the plain way."""
    with door:
        while True:
            with door.accept()[0] as line, line.makefile() as text, suppress(OSError, ValueError):
                python, folder, variables, *job = json.loads(text.readline())
                if variables.get("OMP_NUM_THREADS") != "1":  # Thread pools do not survive a fork.
                    continue
                key = repr([python, folder, sorted(variables.items())])
                if key not in warm or warm[key][0].poll() is not None:
                    warm[key] = _start(python, folder, variables)
                socket.send_fds(warm[key][1], [json.dumps(job).encode()], [line.fileno()])


def _start(python: str, folder: str, variables: dict[str, str]) -> _Warm:
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with theirs, tempfile.TemporaryFile() as said:
        streams: dict = {"stdin": theirs, "stdout": said, "stderr": said}
        command = [python, "-P", launch.__file__]
        return subprocess.Popen(command, cwd=folder, env=_TUNED | variables, **streams), ours


def _end(warm: dict[str, _Warm], folder: Path) -> None:
    for process, line in list(warm.values()):
        line.close()
        process.wait()
    shutil.rmtree(folder, ignore_errors=True)
