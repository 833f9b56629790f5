"""The list of measures. Each is computed by the function of its name in `kernels`."""

from math import pi
from typing import Literal, NamedTuple


class Measure(NamedTuple):
    label: str
    """Its name in figures and tables."""
    phrase: str
    """Its name in the methods text."""
    reads: Literal["signal", "analytic", "baseband", "spectrum", "phases", "rihaczek"]
    """What its function is given within a trial. The last two exist only across trials."""
    lagged: bool = False
    """Whether it is blind to one source that reaches several channels."""
    induced: bool = False
    """Whether the evoked response is subtracted first."""
    unbiased: bool = False
    """Whether its chance level is zero at any trial count, so that it can use all trials."""
    shared_mean: float = 0.0
    """Subtracting their mean ties n trials together, which adds this over (n − 1)² by chance."""
    antisymmetric: bool = False
    """Whether its sign follows the order and the polarity of the nodes. Its size is kept."""

    @property
    def within_trials(self) -> bool:
        return self.reads not in ("phases", "rihaczek")


MEASURES = {
    "correlation": Measure("correlation", "Pearson correlation", "signal"),
    "covariance": Measure("covariance", "covariance", "signal"),
    "heat_kernel": Measure("heat-kernel weight", "heat-kernel weight", "signal"),
    "coherence": Measure("coherence", "squared coherence", "spectrum"),
    "plv": Measure("PLV", "phase-locking value (PLV; Lachaux et al. 1999)", "analytic"),
    "pli": Measure("PLI", "phase lag index (PLI; Stam et al. 2007)", "analytic", lagged=True),
    "wpli": Measure(
        "wPLI", "weighted phase lag index (wPLI; Vinck et al. 2011)", "phases", lagged=True
    ),
    "dwpli": Measure(
        "debiased wPLI",
        "debiased squared weighted phase lag index (Vinck et al. 2011)",
        "phases",
        lagged=True,
        induced=True,
        unbiased=True,
        shared_mean=pi / 2,
    ),
    "imcoh": Measure(
        "imaginary coherence",
        "size of the imaginary part of coherency (Nolte et al. 2004)",
        "phases",
        lagged=True,
        induced=True,
        antisymmetric=True,
    ),
    "ppc": Measure(
        "PPC",
        "pairwise phase consistency (PPC; Vinck et al. 2010)",
        "phases",
        induced=True,
        unbiased=True,
        shared_mean=(pi / 4) ** 2,
    ),
    "aec": Measure(
        "envelope correlation",
        "correlation of pairwise orthogonalised envelopes (Hipp et al. 2012)",
        "baseband",
        lagged=True,
        induced=True,
        unbiased=True,
    ),
    "rid_rihaczek": Measure(
        "RID-Rihaczek PLV", "PLV of the RID-Rihaczek distribution (Mahyari 2017)", "rihaczek"
    ),
}
