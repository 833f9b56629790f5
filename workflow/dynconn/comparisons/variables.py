"""The subjects' covariates and scores, as columns of a model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dynconn.settings.design import Entry, StudyDesign


class Cell(NamedTuple):
    """Empty text stands for all conditions, or all sessions."""

    condition: str
    session: str


class Variable:
    """A column of the design. If a subject has two values, each counts only where it stands."""

    def __init__(self, name: str, design: StudyDesign) -> None:
        self.name = name
        self._entries: dict[str, list[Entry]] = {}
        for entry in design.entries:
            if name in entry.values:
                self._entries.setdefault(entry.subject, []).append(entry)
        seen = {who: {own.values[name] for own in rows} for who, rows in self._entries.items()}
        self.varying = [subject for subject, values in seen.items() if len(values) > 1]
        self.levels = sorted({own for row in seen.values() for own in row if isinstance(own, str)})

    def at(self, subjects: Sequence[str], cell: Cell) -> np.ndarray:
        """NaN where a subject has no value; a category's place in `levels`."""
        return np.array([self._value(subject, cell) for subject in subjects], float)

    def columns(self, subjects: Sequence[str], cells: Sequence[Cell]) -> np.ndarray:
        """Subject × column: a number's mean over the cells, or a category's indicators."""
        values = np.mean([self.at(subjects, cell) for cell in cells], axis=0)[:, None]
        if len(self.levels) < 2:
            return values
        return np.where(np.isnan(values), np.nan, values == np.arange(1, len(self.levels)))

    def _value(self, subject: str, cell: Cell) -> float:
        values = [
            entry.values[self.name]
            for entry in self._entries.get(subject, [])
            if not self.varying or _applies(entry, cell)
        ]
        numbers = [self.levels.index(own) if isinstance(own, str) else own for own in values]
        return float(np.mean(numbers)) if numbers else np.nan


def group_variable(design: StudyDesign) -> Variable:
    entries = [Entry(subject=who, values={"group": own}) for who, own in design.groups.items()]
    return Variable("group", StudyDesign(entries=entries))


def _applies(entry: Entry, cell: Cell) -> bool:
    pairs = ((entry.condition, cell.condition), (entry.session, cell.session))
    return all(not (own and asked) or own == asked for own, asked in pairs)
