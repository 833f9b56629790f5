"""An event, and the names that mark bad time or a gap instead."""

import re
from typing import NamedTuple
from unicodedata import normalize

# In BrainVision files, free text is read with `Comment/` in front.
# ERPLAB codes a boundary as −99.
_BOUNDARY = r"boundary|-99(\.0)?"
_BREAK = re.compile(
    rf"(comment/)?((edge|(edge |bad[ _])?({_BOUNDARY}))$|bad_acq_skip|new segment)", re.I
)
_BAD = re.compile(r"(comment/)?bad($|[\W_])", re.I)


class Event(NamedTuple):
    """Times are seconds from the recording's first sample."""

    onset: float
    duration: float
    name: str

    @property
    def is_break(self) -> bool:
        """Whether the signal is not continuous here."""
        return bool(_BREAK.match(self.name))

    @property
    def is_bad(self) -> bool:
        """Whether this marks a stretch to leave out, rather than something that happened."""
        return self.is_break or bool(_BAD.match(self.name))


def as_event(onset: float, duration: float, name: str) -> Event:
    """EEGLAB's `boundary` lasts as long as the data that were cut out there, which are gone."""
    lasts = duration > 0 and not re.fullmatch(_BOUNDARY, name, re.IGNORECASE)
    return Event(onset, duration if lasts else 0.0, tidy_name(name))


def tidy_name(name: str) -> str:
    """A no-break space, or ü stored as two characters, would make one event two."""
    return normalize("NFC", re.sub("[\xa0\u202f]", " ", name))
