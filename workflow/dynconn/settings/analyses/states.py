"""Settings of the network-states analysis."""

from typing import Annotated, Literal

from pydantic import Field

from dynconn.errors import InputError
from dynconn.settings.analysis import Analysis
from dynconn.settings.bands import Bands, band_label, require_one_way
from dynconn.settings.base import Band, Count, Interval, Level, Positive, Settings, Several, Share
from dynconn.settings.measure import Measure
from dynconn.settings.recording import Recording
from dynconn.settings.signal import Signal
from dynconn.settings.space import SpaceSettings

Method = Literal["consensus", "similarity", "subspace", "innovation"]
Summary = Literal["mean", "projection", "single_vector", "common"]
Basis = Literal["dct", "haar", "identity"]


class ConnectivitySettings(Settings):
    band: Band = (4.0, 7.0)
    """The frequencies, in Hz, over which synchrony is averaged. Where `preprocess.band` removes
    the default, the nearest rhythm that passes takes its place."""
    bands: Bands | None = None
    """Several named bands in place of `band`, such as `{theta: [4, 7], alpha: [8, 13]}`. P-values
    are corrected over them."""
    measures: Several[Measure] = ["plv", "wpli", "rid_rihaczek"]
    """Measures of synchrony. The report leads with the first."""
    cycles: Positive | None = None
    """Cycles per wavelet. Default: 3, or fewer where a short epoch needs it. For `bands` and for
    the verdicts, up to 8 at the lower end, so that one rhythm does not show in another's band."""
    time_step: Positive | None = None
    """Seconds between networks. Default: the finest round step that gives at most 128."""
    equalize: bool = True
    """Compute all of a subject's conditions on blocks of one trial count, so that their chance
    levels are equal. The unbiased `dwpli`, `ppc` and `aec` always use all trials."""
    rid_sigma: Positive = 1.0
    """σ of the Choi–Williams kernel in `rid_rihaczek`. Smaller values smooth more."""

    @property
    def named_bands(self) -> dict[str, tuple[float, float]]:
        return self.bands or {band_label(self.band): self.band}

    @property
    def slowest(self) -> float:
        return min(low for low, _ in self.named_bands.values())


class SignificanceSettings(Settings):
    alpha: Level = 0.05
    """The significance level, shared among the conditions."""


class DurationSettings(Settings):
    min_duration: Positive = 0.1
    """The shortest state, in seconds."""


class PermutationSettings(SignificanceSettings):
    permutations: Annotated[int, Field(ge=19)] = 4999
    """Permutations behind the edges, verdicts and comparisons; all are tried where there are
    fewer. Clusters take at most 1,999."""


class DifferenceSettings(PermutationSettings, DurationSettings):
    """What the comparisons use."""


class SeparationSettings(Settings):
    common_basis: Basis = "dct"
    """`innovation` and `common`: the basis in which the background is sparse."""
    innovation_basis: Basis = "haar"
    """`innovation` and `common`: the basis in which the departures from it are sparse. With
    `identity`, these are single edges."""
    recovery: Literal["exact", "hierarchical"] = "exact"
    """`innovation` and `common`: solve for all times at once, or in subsets of eight as Mahyari
    (2017) did."""


class ChangePointSettings(SeparationSettings, DurationSettings, SignificanceSettings):
    methods: Several[Method] = ["consensus", "similarity", "subspace", "innovation"]
    """Ways to find change points. The report leads with the first."""
    surrogates: Annotated[int, Field(ge=19)] = 499
    """Surrogates behind each change point's p-value."""
    max_states: Annotated[int, Field(ge=2)] = 8
    """The most states in an epoch."""
    min_share: Share = 0.05
    """`consensus`: the share of the subjects' common variance that a further state must explain."""
    energy: Level = 0.95
    """`similarity`: the share of energy that the Tucker model keeps in each mode."""
    time_weight: Share = 0.4
    """`similarity`: λ, the weight of closeness in time."""
    time_scale: Positive = 19.5
    """`similarity`: σ of closeness in time, in seconds. The default is the 2,500 samples at 128 Hz
    of Mahyari (2017)."""
    bootstraps: Count = 106
    """`subspace`: how many samples of subjects vote."""
    max_rank: Annotated[int, Field(ge=2)] | None = None
    """`subspace`: the largest Tucker rank searched. Default: 8, or the channel count if lower."""
    support_threshold: Positive = 3.0
    """`innovation`: the standard errors that a coefficient must pass to be in the support."""


class SummarySettings(SeparationSettings, PermutationSettings):
    summaries: Several[Summary] = ["mean", "projection", "single_vector", "common"]
    """Ways to sum a state up in one network. The report leads with the first."""
    time_vector: Count = 1
    """`single_vector`: k, the singular vector over time."""
    subject_vector: Count = 1
    """`single_vector`: l, the singular vector over subjects."""
    edge_tests: Several[Literal["permutation", "z", "top"]] = ["permutation"]
    """Ways to pick a state's edges. Only `permutation` holds its error rate; `z` and `top` always
    pick some. The report leads with the first."""
    baseline: Interval | None = None
    """The seconds that each state is compared with. Default: the times whose wavelets do not reach
    the event, or the rest of the epoch where there are none."""
    top_share: Level = 0.01
    """`top`: the share of edges to keep."""


class StatesSettings(
    SummarySettings, ChangePointSettings, ConnectivitySettings, SpaceSettings, Analysis
):
    """When the group's network changes around an event, and what each state looks like."""

    def default_band(self) -> tuple[float, float] | None:
        return None if self.bands or "band" in self.model_fields_set else self.band

    def check(self, recordings: list[Recording]) -> None:
        require_one_way(self, "states")
        super().check(recordings)

    def check_signal(self, signal: Signal) -> None:
        self.check_space(signal)
        if signal.averaged:
            raise InputError(
                "it needs single trials: across one, phase locking is 1 everywhere. Point the "
                "table at epochs or continuous recordings."
            )
        if self.cycles and self.cycles / self.slowest > signal.epoch_seconds:
            raise InputError(
                f"a wavelet of {self.cycles:g} cycles at {self.slowest:g} Hz is longer than the "
                f"epochs of {signal.epoch_seconds:.3g} s. Lower `cycles`, or lengthen "
                "`epochs.window`."
            )
        if self.max_rank and self.space == "scalp" and self.max_rank > signal.n_channels:
            raise InputError(
                f"`max_rank` is {self.max_rank}, but there are {signal.n_channels} channels. "
                "Lower it."
            )
        n_times = signal.epoch_seconds / self.time_step if self.time_step else 128
        weights = signal.n_subjects * n_times * signal.n_channels**2 * len(self.measures)
        signal.require_memory(
            weights * 4 / 1e6,
            "Raise `time_step`, or choose fewer `measures` or `preprocess.channels`.",
        )
