"""Settings of the event-related waveform analysis."""

from typing import Annotated, Literal

from pydantic import Field

from dynconn.errors import InputError
from dynconn.settings.analysis import Analysis
from dynconn.settings.base import Count, Interval, Several
from dynconn.settings.signal import Signal


class ErpSettings(Analysis):
    """The waveform that neighbouring electrodes share after an event."""

    channels: Several[str] | None = None
    """The electrodes, or one name for that electrode and its nearest neighbours. Default: those
    nearest to FCz, where the error-related negativity is largest."""
    neighbours: Count = 4
    """How many neighbours join a single electrode, as far as the montage has them."""
    window: Interval | None = None
    """The seconds to analyse. Default: −0.1 to 0.5, as far as the epochs reach."""
    methods: Several[Literal["learned", "dct", "average"]] = ["average", "learned", "dct"]
    """Ways to extract the waveform: as the plain mean over trials and electrodes, with learned
    dictionaries, or with cosines. The report leads with the first."""
    sparsity: Count | None = None
    """Atoms per waveform; each electrode gets half as many of its own. Default: one per 100 ms of
    the window, and at least 3."""
    atoms: Count | None = None
    """Atoms in each learned dictionary. Default: up to 16, fewer where there are few averages to
    learn from, and at least `sparsity`."""
    iterations: Count = 20
    """Rounds of structured K-SVD."""
    folds: Annotated[int, Field(ge=2)] = 5
    """Subjects are split into this many folds. Each is extracted with the others' dictionaries."""

    def check_signal(self, signal: Signal) -> None:
        if self.atoms and self.sparsity and self.atoms < self.sparsity:
            raise InputError(
                f"`erp.sparsity` asks for {self.sparsity} atoms of only {self.atoms}. "
                "Lower it or raise `erp.atoms`."
            )
        span = self.window[1] - self.window[0] if self.window else 0
        if span > signal.epoch_seconds + 2 / signal.sfreq:
            raise InputError(
                f"`erp.window` lasts {span:g} s, but the epochs only {signal.epoch_seconds:.3g} s. "
                "Shorten it or lengthen `epochs.window`."
            )
