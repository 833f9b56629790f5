"""The one error that users see without a traceback."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path

# Failed jobs leave their messages here, so that the run can end with them.
PROBLEMS = Path(".snakemake/dynconn/problems")


def problem_file(log: object) -> Path:
    """Where the job with this log leaves its message."""
    return PROBLEMS / hashlib.sha256(str(log).encode()).hexdigest()[:16]


class InputError(Exception):
    """A fault in a user's file or settings. The message names the file, the cause and the fix."""


@contextmanager
def concerning(where: object) -> Iterator[None]:
    """Put the name of a file or subject in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from error


def listing(names: Iterable[object], most: int = 12) -> str:
    """Join names for a message, cutting a long list short."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def likely_typo(word: str, known: Iterable[str]) -> str | None:
    """The known word that differs from this one by little more than a slip, case aside."""
    spellings = {each.casefold(): each for each in known}
    nearest = get_close_matches(word.casefold(), spellings, 1, 0.8)
    return spellings[nearest[0]] if nearest else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them."""
    choices = list(known)
    nearest = get_close_matches(word, choices, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {listing(choices, most=30)}."
