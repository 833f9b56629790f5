"""One row of the table with which a user overrules the cleaning."""

import re
from collections.abc import Iterable
from typing import Literal

from dynconn.errors import InputError
from dynconn.settings.base import Settings

Item = Literal["channel", "component", "time", "trial"]
COLUMNS = ("subject", "recording", "item", "name", "action")
OVERRULED = "override"
"""The reason in the quality log."""
_SPAN = re.compile(r"(\d+(?:[.,]\d*)?) *s? *(?:[-–]|to) *(\d+(?:[.,]\d*)?) *s?")


class Override(Settings):
    subject: str
    recording: str | None = None
    item: Item
    name: str
    action: Literal["drop", "keep"]
    table: str = "preprocess.overrides"
    """For messages. The line's number is not kept, as an edit above it would rerun this subject."""

    def span(self) -> tuple[float, float]:
        """The start and end of a `time`, in seconds."""
        found = _SPAN.fullmatch(self.name)
        ends = [float(end.replace(",", ".")) for end in found.groups()] if found else [0, 0]
        if ends[0] >= ends[1]:
            raise self.refusal("it is no stretch of time. Give seconds, such as 12.5-20.")
        return ends[0], ends[1]

    def refusal(self, cause: str) -> InputError:
        return InputError(
            f"{self.table} says to {self.action} the {self.item} '{self.name}' of subject "
            f"{self.subject}, but {cause}"
        )


def applying(overrides: Iterable[Override], item: Item, *recordings: str) -> list[Override]:
    """Those of a subject's overrides that concern such an item in one of the recordings."""
    return [row for row in overrides if row.item == item and row.recording in (None, *recordings)]


def trial_place(name: str) -> tuple[str, float] | None:
    """`left at 9.50 s` gives ("onset", 9.5), and `left trial 4` or `4` gives ("number", 4)."""
    if found := re.search(r"(?:^|\bat )(\d+(?:[.,]\d+)?) ?s$|^(\d+[.,]\d+)$", name):
        return "onset", float((found[1] or found[2]).replace(",", "."))
    found = re.search(r"(?:^|\btrial )(\d+)$", name)
    return ("number", int(found[1])) if found else None
