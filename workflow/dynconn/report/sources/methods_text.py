"""The methods paragraph of source imaging, from the settings that were used."""

from dynconn.report.cortex_text import atlas_words, head_words
from dynconn.report.sources.results import SourcesResults
from dynconn.report.words import milliseconds, number, series

_PENALTIES = {
    "sloreta": "sLORETA (Pascual-Marqui 2002)",
    "factorisation": "a factorisation S = BC with an ℓ2,1 penalty on B",
    "group_lasso": "the group lasso",
    "sparse_group_lasso": "the sparse group lasso",
    "lasso": "the lasso",
    "trace_norm": "a trace-norm penalty",
    "minimum_norm": "the minimum norm",
    "loreta": "LORETA",
    "regions": "a factorisation S = BC with a group penalty on B's regions",
    "sparse_regions": "a factorisation S = BC with group penalties on B's regions and sources",
}


def methods_text(results: SourcesResults) -> str:
    settings = results.settings
    parts = [_head(results), _data(results), _solvers(results)]
    parts.append(
        f"Peaks were sources with no stronger one within {number(settings.peak_distance)} mm. "
        f"Each subject's map was smoothed ({number(settings.smoothing)} mm FWHM) and scaled to its "
        f"maximum before averaging. Regions were {atlas_words(settings.atlas)}."
    )
    if results.bands:
        parts.append(
            f"Power in {series(map(results.band_name, results.bands))} came from Morlet wavelets "
            "and a minimum-norm inverse."
        )
    if len(results.power_tests):
        parts.append(
            "Its change in decibels was tested by sign flips over subjects, with the largest "
            "statistic over regions and bands and a Bonferroni correction over conditions."
        )
    return " ".join(parts)


def _head(results: SourcesResults) -> str:
    turning = (
        "of free orientation" if results.settings.orientation == "free" else "normal to the cortex"
    )
    return f"Sources were dipoles {turning} {head_words(results.settings)}"


def _data(results: SourcesResults) -> str:
    fitted = "The covariance of each condition's ongoing activity"
    if not results.ongoing:
        span = map(milliseconds, results.maps["time"].values[[0, -1]])
        fitted = "Each condition's average from {} to {} ms".format(*span)
    if results.response_found:
        fitted += (
            ", where the group's global field power (Lehmann and Skrandies 1980) had its first "
            "large peak,"
        )
    noise = "taking the noise to be white"
    if results.first.attrs["noise"] == "trials":
        noise = "after whitening with the shrunk covariance of the trials around their averages"
    return (
        f"{fitted} was fitted against the average reference, {noise}, with depth weighting of "
        f"exponent {number(results.settings.depth)}."
    )


def _solvers(results: SourcesResults) -> str:
    settings = results.settings
    first, *others = (_PENALTIES[name] for name in settings.solvers)
    text = f"The solver was {first}" + (f", compared with {series(others)}" if others else "")
    text += ". " if settings.solvers == ["sloreta"] else " (Montoya Martínez 2014). "
    factorised = bool(results.fits["components"].notna().any())
    given = {"λ": settings.lambda_fraction and f"{number(settings.lambda_fraction)} λmax"}
    given |= {"K": settings.components and str(settings.components)} if factorised else {}
    fixed = [f"{name} was {value}" for name, value in given.items() if value]
    if free := [name for name, value in given.items() if not value]:
        fixed.append(f"{series(free)} came from three-fold cross-validation over electrodes")
    return f"{text}In each fit, {series(fixed)}."
