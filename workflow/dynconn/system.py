"""Says at once where dynconn cannot run. `make` calls this before it installs anything."""

import sys


def unsupported_system() -> str | None:
    if sys.platform != "win32":
        return None
    return (
        "Windows has no shell that can run the jobs. Use the Windows Subsystem for Linux: run "
        "`wsl --install`, and install dynconn inside it. Your drives are then under /mnt/c."
    )


if __name__ == "__main__":
    sys.exit(unsupported_system())
