"""Headers that name the samples of another recording, as they do after a renaming."""

from pathlib import Path

from dynconn.errors import InputError
from dynconn.io.layouts.beside import named_files


def require_own_files(header: Path) -> None:
    for named in named_files(header).values():
        require_own_file(header, named)


def require_own_file(header: Path, named: Path) -> None:
    own = header.with_suffix(named.suffix)
    if named.exists() and own.exists() and not own.samefile(named):
        raise InputError(
            f"{header} names {named.name}, while {own.name} lies beside it, so it is unclear "
            f"whose data these are. If the files were renamed, write {own.name} into the header; "
            f"otherwise move {own.name} away."
        )
