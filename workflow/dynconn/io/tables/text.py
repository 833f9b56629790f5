"""Decodes text files however they were saved."""

import codecs
import re
from pathlib import Path

from dynconn import limits
from dynconn.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Western words have few accented letters in a row; Greek or Cyrillic read as Windows-1252 do.
_OTHER_SCRIPT = re.compile(r"[^\x00-\x7f\xa0]{4}")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]")
_POINTERS = {
    b"version https://git-lfs": "a Git LFS pointer, not the data. Run `git lfs pull`",
    b"/annex/objects/": "a git-annex pointer, not the data. Run `datalad get` on it",
}


def require_file(path: Path) -> None:
    """Refuse a file that is missing, empty or only a pointer to its content."""
    if path.is_symlink() and not path.exists():
        raise InputError(
            f"{path} is a link to a file that is not there. "
            "In a git-annex data set, run `datalad get` on it."
        )
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path.")
    if path.is_dir():
        return
    try:
        with path.open("rb") as file:
            start = file.read(64)
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from error
    if not start:
        raise InputError(f"{path} is empty. Copy or export it again.")
    for mark, cause in _POINTERS.items():
        if start.startswith(mark):
            raise InputError(f"{path} is {cause}.")


def read_text(path: Path, most_bytes: int = limits.TABLE_BYTES) -> str:
    """The file's text with `\\n` line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    require_file(path)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    if (size := path.stat().st_size) > most_bytes:
        raise InputError(
            f"{path} has {size / 1e6:,.1f} MB, and the limit for such a file is "
            f"{most_bytes / 1e6:,.0f} MB. Check that it is the right file, or split it."
        )
    content = path.read_bytes()
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text and not (encoding == "cp1252" and _OTHER_SCRIPT.search(text)):
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path} is not text in a known encoding. Save it as UTF-8.")


def _encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return [encoding]
    if (zero := content.find(b"\0", 0, 200)) >= 0:
        return ["utf-16-le" if zero % 2 else "utf-16-be"]
    # UTF-8 with one stray byte would pass as Windows-1252, with every accent garbled.
    return ["utf-8-sig"] if _UTF8_LETTER.search(content) else ["utf-8-sig", "cp1252"]
