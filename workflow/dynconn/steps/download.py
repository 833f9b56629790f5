"""Fetches one file, and keeps it only if its checksum is right."""

from pathlib import Path

import pooch

from dynconn.errors import InputError

_SILENT_SECONDS = 60


def run(file: Path, url: str, sha256: str) -> None:
    downloader = pooch.HTTPDownloader(timeout=_SILENT_SECONDS, chunk_size=2**20)
    try:
        pooch.retrieve(url, f"sha256:{sha256}", file.name, file.parent, downloader=downloader)
    except OSError as error:
        response = getattr(error, "response", None)
        cause = type(error).__name__ if response is None else f"HTTP {response.status_code}"
        raise InputError(
            f"{url} could not be downloaded ({cause}). Check the address and the network, then "
            "run again."
        ) from error
    except ValueError as error:
        raise InputError(
            f"{url} does not have the checksum {sha256}, so it was not kept. Check that both "
            "belong to the same file."
        ) from error
