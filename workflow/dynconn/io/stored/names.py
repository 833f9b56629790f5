"""Users' labels, made safe for file names and for FIF files."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

_SAFE = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}")


def file_name(label: str) -> str:
    """The label itself where it is safe, else a readable form made distinct by a hash."""
    return label if _SAFE.fullmatch(label) else _hashed(label)


def file_names(labels: Iterable[str]) -> dict[str, str]:
    """A file name per label, distinct even on a disk that ignores case."""
    distinct = list(dict.fromkeys(labels))
    uses = Counter(label.lower() for label in distinct)
    return {
        label: file_name(label) if uses[label.lower()] == 1 else _hashed(label)
        for label in distinct
    }


def views_file(cleaned: Path) -> Path:
    """Where the summaries for a subject's page lie, beside a cleaned recording."""
    return cleaned.with_suffix(".views.json")


def to_fif_label(label: str) -> str:
    """FIF holds only Latin-1, and gives semicolons and some braces a meaning."""
    return re.sub(r"[^\x20-\xff]|[;{]|%(?=u)", lambda match: f"%u{ord(match[0]):06x}", label)


def from_fif_label(text: str) -> str:
    """Undoes `to_fif_label`, and the `&#1078;` that MNE writes for other scripts."""
    text = re.sub(r"&#(\d{3,6});", lambda match: chr(int(match[1])), text)
    return re.sub(r"%u(0[0-9a-f]{5}|10[0-9a-f]{4})", lambda match: chr(int(match[1], 16)), text)


def _hashed(label: str) -> str:
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    words = re.findall(r"[A-Za-z0-9]+", plain[:40])
    return "-".join([*words, hashlib.sha256(label.encode()).hexdigest()[:8]])
