"""Settings of the seizure analysis."""

from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from dynconn.errors import InputError, listing
from dynconn.settings.analysis import Analysis
from dynconn.settings.base import Count, Positive, Settings, Several

if TYPE_CHECKING:
    from dynconn.settings.recording import Recording

Detector = Literal["graph", "crv", "line_length", "amplitude"]
_RELEASED_GRAPH = {"graph_smoothing": 3.0, "graph_widespread": 0.0}


class DetectorSettings(Settings):
    detectors: Several[Detector] = ["graph", "crv", "line_length"]
    """The detectors to run. The report leads with the first."""
    graph_threshold: Positive = 5.8
    """`graph`: the rise of rhythmic power over the baseline, in dB, that raises an alarm. Set
    without either of the next two, it makes them 3 and 0: the detector of dynconn 0.1.0."""
    graph_smoothing: Annotated[float, Field(gt=0, le=30)] = 4.0
    """`graph`: seconds over which a rhythm must keep its band."""
    graph_widespread: Annotated[float, Field(ge=0, le=1)] = 0.5
    """`graph`: the share of the median derivation's rise that is discounted, as a change of
    state."""
    crv_threshold: Positive = 6.0
    """`crv`: the departure of the distance between consecutive CRVs from its baseline, in dB."""
    line_length_threshold: Positive = 7.0
    """`line_length`: the rise of line length over the baseline, in dB. 6 dB is a doubling."""
    amplitude_threshold: Positive = 200.0
    """`amplitude`: the largest amplitude in any channel, in µV."""
    min_duration: Annotated[float, Field(gt=0, le=300)] = 10.0
    """Seconds for which a score must reach its threshold before the alarm sounds. They may be
    spread over a quarter more."""
    window: Annotated[float, Field(ge=2, le=10)] = 2.0
    """Seconds of signal behind each score."""
    step: Annotated[float, Field(ge=0.1)] = 1.0
    """Seconds between scores; at most `window`."""
    baseline: Annotated[float, Field(ge=20, le=3600)] = 300.0
    """Seconds of the past that the baseline is the median of."""
    crv_eigenvectors: tuple[Count, Count] = (3, 4)
    """`crv`: the first and last eigenvector of the Laplacian, counted from the largest
    eigenvalue."""
    crv_sigma: Literal["baseline", "window"] = "baseline"
    """`crv`: whose median separation of channels sets the heat kernel's width σ."""
    crv_two_sided: bool = True
    """`crv`: count a fall of the distance as well as a rise."""

    @model_validator(mode="before")
    @classmethod
    def _keep_a_thresholds_scale(cls, values: Any) -> Any:
        """Discounting lowers the scores, so a threshold chosen without it would miss seizures."""
        if isinstance(values, dict) and "graph_threshold" in values:
            return values if values.keys() & _RELEASED_GRAPH else values | _RELEASED_GRAPH
        return values

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.step > self.window:
            raise ValueError("a `step` longer than `window` would skip signal. Shorten it.")
        if self.crv_eigenvectors[0] > self.crv_eigenvectors[1]:
            raise ValueError("give the lower of the `crv_eigenvectors` first.")
        return self

    def threshold(self, detector: str) -> float:
        return getattr(self, f"{detector}_threshold")

    def with_threshold(self, detector: str, threshold: float) -> dict[str, float]:
        """What a config must set to give the detector, as it is here, another threshold."""
        scale = {name: getattr(self, name) for name in _RELEASED_GRAPH if detector == "graph"}
        return {f"{detector}_threshold": threshold} | scale


class LabelSettings(Settings):
    labels: Several[str] | None = None
    """The names of the events that are seizures. Default: SzCORE's `sz` and its subtypes, and
    names with the word seizure or ictal. Markers of a start and an end are paired."""
    unlabelled: Literal["unknown", "seizure_free"] = "unknown"
    """What to assume of a recording with no events file and no seizure or `bckg` annotation. An
    `unknown` one gets detections but does not count in the performance."""


class TuningSettings(Settings):
    max_false_alarms_per_day: Annotated[float, Field(ge=0)] | None = None
    """The threshold that is offered from your other subjects finds most seizures within this
    rate. Default: the one with their best event F1."""


class ExcerptSettings(Settings):
    excerpts: Annotated[int, Field(ge=0)] = 24
    """The most detections and misses whose EEG the report draws."""


class SeizureSettings(ExcerptSettings, TuningSettings, LabelSettings, DetectorSettings, Analysis):
    """Events to review in long recordings and, where there are labels, SzCORE's scores."""

    reads: ClassVar[Literal["epochs", "cleaned", "recordings"]] = "recordings"

    def check(self, recordings: "list[Recording]") -> None:
        if without := sorted({entry.subject for entry in recordings if not entry.path}):
            raise InputError(f"it needs EEG, but subject {listing(without)} has a row without it.")
        if any(entry.subject == "all" for entry in recordings):
            raise InputError("its tables keep the subject `all` for the mean. Rename that subject.")
