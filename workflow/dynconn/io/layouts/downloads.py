"""Where a file that is named by a URL will be, and which checksum it must have."""

import hashlib
import re
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from dynconn.errors import InputError
from dynconn.io.tables.text import read_text
from dynconn.settings.recording import COMPANIONS, Download

DOWNLOADS = Path("results/downloads")
_SHA256 = re.compile(r"(?:sha256:)?([0-9a-f]{64})", re.IGNORECASE)


def is_url(text: str) -> bool:
    return bool(re.match(r"[A-Za-z][A-Za-z0-9+]+://", text))


def read_checksums(path: Path) -> dict[str, str]:
    """Checksums by file name, from lines as `sha256sum` writes them."""
    checksums = {}
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        if line.strip() and not line.startswith("#"):
            digest, name = [*line.split(maxsplit=1), ""][:2]
            if not (name and _SHA256.fullmatch(digest)):
                raise InputError(f"{path}, line {number}: write a SHA-256, then the file's name.")
            checksums[name.strip().removeprefix("*").removeprefix("./")] = digest
    return checksums


def plan_downloads(url: str, sha256: str | None, listed: dict[str, str]) -> list[Download]:
    """The file at `url`, then those of its companions that have a checksum in `listed`."""
    if not url.lower().startswith(("http://", "https://")):
        raise InputError(f"{url} cannot be downloaded. Give an http or https address, or a path.")
    main = _download(url, sha256 or _look_up(url, listed))
    stem = url.removesuffix(main.path.suffix)
    beside = [stem + suffix for suffix in COMPANIONS.get(main.path.suffix, ())]
    companions = {each: _look_up(each, listed) for each in beside}
    return [main, *(_download(each, digest) for each, digest in companions.items() if digest)]


def _look_up(url: str, listed: dict[str, str]) -> str | None:
    parts = unquote(url).split("/")
    endings = ("/".join(parts[start:]) for start in range(len(parts)))
    return next((listed[ending] for ending in endings if ending in listed), None)


def _download(url: str, sha256: str | None) -> Download:
    if not (digest := _SHA256.fullmatch(sha256 or "")):
        raise InputError(
            f"{url} needs its SHA-256 checksum, 64 hexadecimal digits. Give it in a `sha256` "
            "column, or in a file named by `data.checksums`."
        )
    try:
        address = urlsplit(url)
    except ValueError as error:
        raise InputError(f"{url} is not an address ({error}). Correct it.") from error
    remote = PurePosixPath(address.path)
    name = re.sub(r"[^A-Za-z0-9._-]", "_", unquote(remote.name))[-120:].lstrip(".")
    if "." not in name:
        raise InputError(
            f"{url} does not end in a file name such as `s1.edf`, which tells the format. "
            "Download the file yourself and give its path."
        )
    # Files of one remote folder stay together, as a header needs its samples beside it.
    origin = f"{address.netloc}{remote.parent}?{address.query}{remote.name * (name != remote.name)}"
    folder = hashlib.sha256(origin.encode()).hexdigest()[:12]
    return Download(DOWNLOADS / folder / name, url, digest[1].lower())
