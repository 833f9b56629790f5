"""The methods text of the transitions analysis."""

from dynconn.methods.transitions.joint import POWER_MARGIN
from dynconn.methods.transitions.segmentation import HORIZON
from dynconn.methods.transitions.shift import RECENT, STATE
from dynconn.methods.transitions.tracking import BASELINE, METHODS
from dynconn.report.transitions.results import TransitionsResults
from dynconn.report.words import REFERENCES, number, series


def methods_text(results: TransitionsResults) -> str:
    settings = results.settings
    windows = series(dict.fromkeys(number(own["window"]) for own in results.recordings), "or")
    signals = series(
        dict.fromkeys(REFERENCES[own["reference"]] for own in results.recordings), "or"
    )
    parts = [
        f"Transitions at least {number(settings.min_duration)} s apart were sought in windows of "
        f"{windows} s of {signals}."
    ]
    if "segmentation" in settings.methods:
        parts.append(_segmentation(results))
    if "power_shift" in settings.methods:
        parts.append(
            f"Every {number(settings.step)} s, each channel's log power in five bands over the "
            f"last {number(RECENT)} s was compared causally with up to {number(STATE)} s before. "
            "An alarm sounded where the whitened difference passed "
            f"{number(settings.shift_threshold)} times its recent median."
        )
    if set(METHODS) & set(settings.methods):
        parts.append(_tracking(results))
    if len(results.annotated):
        parts.append(
            f"Found and {results.marked} transitions were matched one to one within "
            f"{number(settings.tolerance)} s."
        )
    return " ".join(parts)


def _share(band: tuple[float, float]) -> str:
    return f"the eigenvectors from {band[0]:.0%} to {band[1]:.0%} of the covariance's rank"


def _segmentation(results: TransitionsResults) -> str:
    settings = results.settings
    features = {
        "band_power": "each channel's log power in five bands from 1 to 30 Hz with the leading "
        "components' log-covariances, whitened by their changes between nearby windows",
        "log_covariance": "the log-covariance of the leading principal components in each of the "
        "delta, theta, alpha and beta bands that the filters passed",
        "invariant_space": f"the projector on {_share(settings.invariant_band)}"
        + (" (where those were two or more)" if len(settings.features) > 1 else ""),
    }
    return (
        f"Half-overlapping windows were described by "
        f"{series((features[name] for name in settings.features), 'and by')}, and segmented by "
        f"PELT (Killick et al. 2012). A transition had to reduce the squared error within "
        f"{number(HORIZON)} s on either side by {number(settings.penalty)} times the recording's "
        "median reduction between adjacent stretches of the shortest duration."
    ) + (
        f" Band power was segmented on its own, and had to reach {number(POWER_MARGIN)} times that."
        if "band_power" in settings.features
        else " Features were weighted inversely to the scatter of those reductions."
    )


def _tracking(results: TransitionsResults) -> str:
    settings = results.settings
    scores = {
        "invariant_space": f"the principal angle at {settings.angle:.0%} of the ascending angles "
        f"between the spans of {_share(settings.invariant_band)}",
        "crv": "the median-filtered distance between the characteristic response vectors (CRV) of "
        f"{_share(settings.crv_band)}",
    }
    return (
        f"Every {number(settings.step)} s, adjacent windows were compared causally by "
        f"{series((scores[name] for name in settings.methods if name in scores), 'and by')} "
        "(reconstructed from the abstract and captions of Maheshwari 2022). An alarm sounded where "
        f"a score rose {number(settings.threshold)} robust standard deviations above its median "
        f"over the last {number(BASELINE)} s."
    )
