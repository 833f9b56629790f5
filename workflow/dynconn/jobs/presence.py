"""Tells a folder whose run was killed from one in which a run is still going on.

Snakemake's lock is a file, which outlives a killed run and blocks the next. Beside it, each
process of a run holds a lock of the operating system, which ends with the process.
"""

import os
import shutil
import socket
from contextlib import suppress
from pathlib import Path

_PRESENCE = Path(".snakemake/dynconn/presence")
_OWNER = Path(".snakemake/dynconn/host")
_SNAKEMAKE_LOCKS = Path(".snakemake/locks")


def announce_presence(clear_stale_lock: bool = False) -> None:
    """Count this process as part of a run until it ends."""
    # Without file locks, as on Windows and some cluster disks, `--unlock` remains the way.
    with suppress(ImportError, OSError):
        import fcntl

        _PRESENCE.parent.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(_PRESENCE, os.O_RDWR | os.O_CREAT, 0o666)
        if clear_stale_lock:
            with suppress(BlockingIOError):
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                _clear_if_ours()
        fcntl.flock(descriptor, fcntl.LOCK_SH)


def _clear_if_ours() -> None:
    # A shared disk may not show us the locks that another machine holds.
    host = socket.gethostname()
    if _OWNER.exists() and _OWNER.read_text() == host:
        shutil.rmtree(_SNAKEMAKE_LOCKS, ignore_errors=True)
    if not any(_SNAKEMAKE_LOCKS.glob("*")):
        _OWNER.write_text(host)
