"""The list of measures. Each is computed by the function of its name in `kernels`."""

from typing import Literal, NamedTuple


class Measure(NamedTuple):
    label: str
    """Its name in figures and tables."""
    phrase: str
    """Its name in the methods text."""
    reads: Literal["signal", "analytic", "spectrum", "wavelets", "rihaczek"]
    """What its function is given within a trial. The last two exist only across trials."""
    lagged: bool = False
    """Whether it is blind to one source that reaches several channels."""

    @property
    def within_trials(self) -> bool:
        return self.reads not in ("wavelets", "rihaczek")


MEASURES = {
    "correlation": Measure("correlation", "Pearson correlation", "signal"),
    "covariance": Measure("covariance", "covariance", "signal"),
    "heat_kernel": Measure("heat-kernel weight", "heat-kernel weight", "signal"),
    "coherence": Measure("coherence", "squared coherence", "spectrum"),
    "plv": Measure("PLV", "phase-locking value (PLV; Lachaux et al. 1999)", "analytic"),
    "pli": Measure("PLI", "phase lag index (PLI; Stam et al. 2007)", "analytic", lagged=True),
    "wpli": Measure(
        "wPLI", "weighted phase lag index (wPLI; Vinck et al. 2011)", "wavelets", lagged=True
    ),
    "rid_rihaczek": Measure(
        "RID-Rihaczek PLV", "PLV of the RID-Rihaczek distribution (Mahyari 2017)", "rihaczek"
    ),
}
