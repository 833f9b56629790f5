"""The methods text of the contrast analysis."""

from dynconn.methods.connectivity.measures import MEASURES
from dynconn.report.comparisons.wording import design_methods
from dynconn.report.contrast.results import ContrastResults
from dynconn.report.verdicts import METHODS_TEXT
from dynconn.report.words import REFERENCES, number, series, span

_DISTANCES = {
    "matrix": "the Frobenius distance",
    "hamming": "the mean absolute difference of their edges",
    "log_euclidean": "the log-Euclidean distance",
    "riemannian": "the affine-invariant Riemannian distance",
    "spectral": "the ℓ{order} distance between their Laplacian spectra",
    "spanning_tree": "the log ratio of their numbers of spanning trees",
    "feature": "the distance between summaries of node strength and clustering",
    "crv": "the distance between their Laplacians' sub-band characteristic response vectors",
}
_METRICS = (
    "Strength, clustering (Onnela et al. 2005), efficiency and modularity (Blondel et al. 2008) "
    "were computed on absolute weights without a threshold, and tested by the maximum statistic."
)


def methods_text(results: ContrastResults) -> str:
    design = design_methods(results.leading, results.design)
    parts = [_networks(results), _tests(results), design, METHODS_TEXT, _METRICS]
    return " ".join(filter(None, parts))


def _networks(results: ContrastResults) -> str:
    settings, attributes = results.settings, results.arrays.attrs
    measure = MEASURES[settings.measure]
    bands = [" to ".join(map(number, own)) for own in settings.named_bands.values() if own]
    over = "within each trial, averaged over trials" if measure.within_trials else "across trials"
    start, stop = (number(edge, 2) for edge in attributes["window"])
    averaged = settings.average_first or attributes["averaged"]
    text = (
        f"One network of {len(results.channels)} {results.node}s per {results.unit} and condition "
        f"was computed on {REFERENCES[attributes['reference']]} from {start} to {stop} s, as the "
        + measure.phrase
        + (f" at {series(bands)} Hz" if bands else "")
        + (" of the average response." if averaged else f" {over}.")
    )
    if not attributes["averaged"]:
        used, available = results.trials["n_trials"], results.trials["n_available"]
        if measure.induced and not attributes["consecutive"]:
            text += " Each condition's evoked response was subtracted first."
        if settings.equalize and not measure.unbiased:
            text += " Within a subject, all conditions contributed equally many trials."
        text += (
            f" Of {available.sum():,} clean trials, {used.sum():,} were used, {span(used)} per "
            "subject and condition."
        )
    if results.unit == "block":
        text += (
            " As there was one subject, consecutive blocks of trials took the place of subjects."
        )
    return text


def _tests(results: ContrastResults) -> str:
    settings, unit = results.settings, results.unit
    schemes = {
        True: f"swapping the two networks within {unit}s",
        False: "permuting subjects",
    }
    distance = _DISTANCES[results.distance].format(order=number(settings.spectral_order))
    if results.leading["p_value"].isna().all():
        return f"Networks were compared by {distance}. There were too few {unit}s for any test."
    return (
        f"Networks were compared by {distance}, in a design after Maheshwari 2022. Differences in "
        "location (a distance-based F; Anderson 2001) and in the mean distance between "
        f"{unit}s were tested by "
        + " or by ".join(schemes[paired] for paired in results.leading["paired"].unique())
        + f" (up to {settings.permutations:,} permutations, α = {number(settings.alpha)}), and "
        "corrected over the bands and comparisons of each kind (Holm 1979). Effect sizes have "
        "jackknife intervals. Single edges, and the mean absolute weights within and between "
        "lobes, were tested by the maximum statistic (Nichols and Holmes 2002), and components of "
        f"edges with p < {number(results.design.settings.component_threshold)} by the "
        "network-based statistic (Zalesky et al. 2010), with Bonferroni's correction over the same "
        "comparisons."
    )
