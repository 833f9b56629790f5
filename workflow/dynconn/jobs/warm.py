"""The warm process of one environment. It only imports; each job runs in a fork of it."""

import gc
import json
import os
import shutil
import signal
import socket
import sys
import threading
from contextlib import suppress
from importlib import import_module
from multiprocessing import active_children, get_context
from pathlib import Path

from dynconn.jobs import runner
from dynconn.jobs.launch import DOOR_VARIABLE


def main() -> int:
    """Serve until Snakemake closes the line on standard input, as it does even when killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for Snakemake and the jobs.
    folder, keeper = Path(os.environ[DOOR_VARIABLE]).parent, socket.socket(fileno=0)
    while (received := socket.recv_fds(keeper, 1 << 16, 1))[1]:
        step, log = json.loads(received[0])
        late = folder / f"{os.getpid()}.{step}"
        # After a failure the job starts the plain way, and meets it again with its log open.
        with socket.socket(fileno=received[1][0]) as line, suppress(Exception):
            runner.load(step)
            for module in late.read_text().split() if late.exists() else ():
                with suppress(ImportError):
                    import_module(module)
            gc.freeze()
            get_context("fork").Process(target=_work, args=(line, step, log, late)).start()
    for job in active_children():
        job.kill()
        job.join()
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)  # Tearing the libraries down would keep the run waiting.


def _work(line: socket.socket, step: str, log: str, late: Path) -> None:
    """Take the launcher's place, and note in `late` what the step imported as it ran."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.stdout.flush()
    said, known = os.pread(1, 1 << 16, 0).decode(errors="replace"), set(sys.modules)
    line.sendall(b".")
    stdin, stdout, stderr = socket.recv_fds(line, 1, 3)[1]
    for descriptor, place in ((stdin, 0), (stdout, 1), (stderr, 2)):
        os.dup2(descriptor, place)
    sys.stdin = os.fdopen(stdin, encoding="utf-8")
    threading.Thread(target=_end_with, args=(line,), daemon=True).start()
    status = runner.main(step, log, said)
    if status == 0:
        with suppress(OSError), late.open("a") as file:
            file.write("".join(f"{name}\n" for name in list(sys.modules) if name not in known))
    sys.stdout.flush()
    line.sendall(bytes([status]))


def _end_with(launcher: socket.socket) -> None:
    with suppress(OSError):
        launcher.recv(1)
    os._exit(1)
