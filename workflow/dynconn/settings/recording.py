"""One row of the recordings table, wherever it came from."""

from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, field_validator

from dynconn.settings.base import Positive, Settings

VOLTS_PER_UNIT = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}
_UNIT_SPELLINGS = {
    **{unit.casefold(): unit for unit in VOLTS_PER_UNIT},
    "μv": "uV",
    "microv": "uV",
    "nanovolt": "nV",
    "microvolt": "uV",
    "millivolt": "mV",
    "volt": "V",
}


SLOWEST_RATE = 10.0
# The files that hold the samples or markers of a header file with the same stem.
COMPANIONS = {
    ".vhdr": (".eeg", ".vmrk", ".dat", ".seg"),
    ".ahdr": (".eeg", ".amrk"),
    ".set": (".fdt",),
    ".lay": (".dat",),
    ".data": (".head",),
    ".avr": (".elp",),
    ".mul": (".elp",),
    ".cnt": (".evt", ".seg"),
    ".eeg": (".21E", ".LOG", ".PNT", ".pnt"),
    ".cdt": (".cdt.dpa", ".cdt.dpo", ".cdt.cef", ".cdt.ceo"),
    ".dat": (".dap", ".rs3", ".cef", ".ceo"),
}


def is_csv(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx")


def volts_of(unit: str) -> float | None:
    """Volts per unit, however it is spelt; None for what is no voltage."""
    return VOLTS_PER_UNIT.get(_read_unit(unit.strip()))


def _read_unit(unit: Any) -> Any:
    return _UNIT_SPELLINGS.get(str(unit).casefold().removesuffix("s"), unit)


Unit = Annotated[Literal["V", "mV", "uV", "nV"], BeforeValidator(_read_unit)]


class Download(NamedTuple):
    path: Path
    url: str
    sha256: str


class Recording(Settings):
    """A recording and its labels. The table's columns are described in docs/inputs.md."""

    subject: str
    path: Path | None = None
    session: str | None = None
    run: str | None = None
    group: str | None = None
    condition: str | None = None
    events: Path | None = None
    sfreq: Positive | None = None
    unit: Unit | None = None
    bold: Path | None = None
    tr: Positive | None = None
    confounds: Path | None = None
    arrays: Path | None = None

    # Filled in by dynconn, not by the table.
    name: str = ""
    """Names the recording in results; unique within its subject."""
    known_events: list[tuple[float, float, str]] | None = None
    """Onset, duration and name of events that a database lists outside any events file."""
    bids_root: Path | None = None
    event_column: str | None = None
    reader: dict[str, Any] = {}
    trial_events: list[str] = []
    """The conditions' events that decide how the file is read: those that start like a mark of bad
    time, and codes that may include a port's resting level. Others must not rerun the cleaning."""
    downloads: list[Download] = []
    """The files that the row names by URL, which do not exist until they are fetched."""

    @field_validator("sfreq")
    @classmethod
    def _in_hertz(cls, sfreq: float | None) -> float | None:
        if sfreq and sfreq < SLOWEST_RATE:
            raise ValueError(f"{sfreq:g} Hz is too slow for EEG. Write hertz, such as 1000.")
        return sfreq

    @property
    def files(self) -> list[Path]:
        """Every file that the row names."""
        named = [self.path, self.events, self.bold, self.confounds, self.arrays]
        return [path for path in named if path]
