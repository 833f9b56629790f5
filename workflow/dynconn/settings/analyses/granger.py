"""Settings of the Granger analysis."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from dynconn.settings.analysis import Analysis
from dynconn.settings.base import AnyNumberOf, Count, Level, Positive, Settings
from dynconn.settings.fmri import FmriSettings, SourceCount
from dynconn.settings.recording import Recording

Method = Literal["ridge", "pairwise", "t_product", "parafac"]
NonNegative = Annotated[float, Field(ge=0)]


class _Shared(Settings):
    methods: AnyNumberOf[Method] = ["ridge", "pairwise", "t_product", "parafac"]
    """The lagged models, of which the first is primary. Links are always found; `[]` asks for
    nothing else."""
    leak: Annotated[float, Field(ge=0, lt=1)] = 0.15
    """Noise keeps partial correlation from removing all of an indirect path. A link must pass this
    share of the correlation that other regions explain."""


class ModelSettings(_Shared):
    max_lag: Positive | None = None
    """The longest lag that is tried, in seconds. Default: 10 s, but 3 to 8 volumes, and fewer for
    a short recording; 5 volumes where the TR is not known."""
    lag: Positive | None = None
    """Use all lags up to this many seconds, instead of choosing their number."""
    lag_selection: Literal["cv", "bic"] = "cv"
    """Choose the number of lags by the ridge model's cross-validated error, or by its BIC."""
    atoms: Count = 3
    """`parafac`: the most pairs of a sender and a receiver map."""
    sparsity: NonNegative | None = None
    """`parafac`: the threshold of the maps, in standard errors. Default: the one from 1.7 to 4
    that predicts best."""
    smoothness: NonNegative = 4.0
    """`parafac`: the weight of the maps' roughness on the mesh."""
    lag_smoothness: NonNegative = 0.1
    """`parafac`: the weight of the differences between consecutive lags."""


class GroupSettings(_Shared):
    alpha: Level = 0.05
    """The false discovery rate among a subject's links, directions and edges, and the family-wise
    error among the group's links and edges and among a subject's atoms."""
    permutations: Annotated[int, Field(ge=19)] = 4999
    """Sign flips for the group's links and edges; all are tried where there are fewer."""


class GrangerSettings(GroupSettings, FmriSettings, ModelSettings, Analysis):
    """Which regions of the fMRI are linked, and which drive which."""

    reads = "recordings"
    takes_regions = True

    n_sources: SourceCount = 1284
    """The number of points on the cortex to which images are sampled."""

    @model_validator(mode="after")
    def _one_way_to_set_lags(self) -> Self:
        if self.lag and self.max_lag:
            raise ValueError("give `lag` to fix the lags or `max_lag` to choose them, not both.")
        return self

    def check(self, recordings: list[Recording]) -> None:
        self.check_fmri(recordings)
