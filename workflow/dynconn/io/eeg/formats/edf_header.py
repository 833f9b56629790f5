"""The fields of an EDF or BDF header that MNE does not pass on."""

from pathlib import Path
from typing import NamedTuple

from dynconn.errors import InputError


class Signal(NamedTuple):
    label: str
    unit: str
    prefilter: str
    per_record: int

    @property
    def holds_annotations(self) -> bool:
        return self.label[1:] == "DF Annotations"


class EdfHeader(NamedTuple):
    is_bdf: bool
    is_discontinuous: bool
    n_records: int
    """−1 where the recorder did not close the file."""
    record_seconds: float
    signals: list[Signal]


def read_edf_header(path: Path) -> EdfHeader:
    try:
        return _parse(path)
    except ValueError as error:
        raise InputError(
            f"{path} cannot be read as EEG: its header is damaged, or it is no EDF or BDF file. "
            "Unpack it if it is compressed, or else copy or export it again."
        ) from error


def _parse(path: Path) -> EdfHeader:
    with path.open("rb") as file:
        start = file.read(256).replace(b"\0", b" ").decode("latin-1")
        count = int(start[252:256])
        fields = file.read(256 * max(count, 0)).replace(b"\0", b" ").decode("latin-1")

    def column(offset: int, width: int) -> list[str]:
        return [fields[offset * count + width * at :][:width].strip() for at in range(count)]

    columns = column(0, 16), column(96, 8), column(136, 80), map(int, column(216, 8))
    return EdfHeader(
        start.startswith("\xff"),
        start[192:197] in ("EDF+D", "BDF+D"),
        int(start[236:244]),
        float(start[244:252]),
        [Signal(*values) for values in zip(*columns, strict=True)],
    )
