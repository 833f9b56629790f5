"""Hashes the code that a step reaches, since Snakemake does not notice edits to modules."""

import hashlib
import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A pattern, since parsing the whole package would add a second to every start of Snakemake.
_IMPORT = re.compile(
    r"^ *(?:from (dynconn[\w.]*) import (\([^)]*\)|.*)|import (dynconn[\w.]*))", re.MULTILINE
)


@cache
def code_hash(module: str) -> str:
    digest = hashlib.sha256()
    for file in reached_files(module):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


def reached_files(module: str) -> list[Path]:
    """The module's file, those of the package that it imports at any depth, and their templates."""
    seen, waiting = set(), [_file_of(module)]
    while waiting:
        file = waiting.pop()
        if file and file not in seen:
            seen.add(file)
            waiting += _dependencies(file) if file.suffix == ".py" else []
    return sorted(seen)


@cache
def _file_of(module: str) -> Path | None:
    # The packages' __init__ files hold no code, so only plain modules count.
    top, *parts = module.split(".")
    file = PACKAGE.joinpath(*parts).with_suffix(".py")
    return file if top == "dynconn" and parts and file.is_file() else None


@cache
def _dependencies(file: Path) -> list[Path | None]:
    """Imported modules, and the templates of a module that defines `TEMPLATES`."""
    source = file.read_text(encoding="utf-8")
    modules = []
    for package, names, module in _IMPORT.findall(source):
        modules += [package or module, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
    assets = sorted(file.parent.glob("templates/*")) if "\nTEMPLATES = " in source else []
    return [*map(_file_of, modules), *assets]
