"""The two sets of networks that a plain comparison sets side by side."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Design:
    """Two sets of indices into a list of networks."""

    a: np.ndarray
    b: np.ndarray
    paired: bool
    """Whether a[i] and b[i] come from one subject."""

    @property
    def fewest(self) -> int:
        return min(len(self.a), len(self.b))

    def without_each(self) -> list["Design"]:
        """The designs that lack one subject."""
        if self.paired:
            kept = ~np.eye(len(self.a), dtype=bool)
            return [Design(self.a[row], self.b[row], True) for row in kept]
        return [
            Design(self.a[self.a != out], self.b[self.b != out], False)
            for out in (*self.a, *self.b)
        ]
