"""The name of a measure of connectivity, as a setting."""

from typing import TYPE_CHECKING, Literal

from dynconn.methods.connectivity.measures import MEASURES

if TYPE_CHECKING:
    Measure = str
else:
    Measure = Literal[*MEASURES]
