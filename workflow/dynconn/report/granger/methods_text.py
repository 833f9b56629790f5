"""The methods text of the Granger analysis."""

from dynconn.report.fmri import cleaning_text
from dynconn.report.granger.results import TESTED, GrangerResults, lag_words
from dynconn.report.words import count, number, series

_GROUPINGS = {
    "coordinates": "drawn from their MNI coordinates",
    "components": "that were the connected parts of the given Laplacian",
    "clusters": "found by Ward's clustering of the series",
}


def methods_text(results: GrangerResults) -> str:
    parts = [cleaning_text(results.applied), _lags(results), _models(results), _tests(results)]
    return " ".join(filter(None, parts))


def lag_range(results: GrangerResults, method: str = "own_past") -> str:
    rows = results.prediction[results.prediction["method"] == method].sort_values("n_lags")
    ends = (lag_words(row.lag, row.n_lags) for row in rows.iloc[[0, -1]].itertuples())
    shortest, longest = ends
    return shortest if shortest == longest else f"a limit between {shortest} and {longest}"


def _lags(results: GrangerResults) -> str:
    settings = results.settings
    text = f"Each run's series were standardised and modelled with lags up to {lag_range(results)}"
    if not settings.lag:
        rule = "BIC" if settings.lag_selection == "bic" else "error in four-fold cross-validation"
        text += f", chosen per subject by the ridge model's {rule}"
    return (
        f"{text}. Lags and penalties were chosen on the first three quarters of the volumes, and "
        "prediction errors measured on the last; the estimates then used all volumes."
    )


def _models(results: GrangerResults) -> str:
    settings, model = results.settings, results.models[0]
    methods = {
        "ridge": "multivariate autoregression with a ridge penalty on the cross-terms",
        "pairwise": "bivariate F-tests (Granger 1969)",
        "t_product": "the t-product solution of the Yule–Walker equations (Karahan 2015)",
    }
    if "parafac" in settings.methods:
        methods["parafac"] = (
            f"a PARAFAC model of up to {count(settings.atoms, 'pair')} of sparse, non-negative "
            f"sender and receiver maps with lags up to {lag_range(results, 'parafac')} (Karahan "
            "2015), each tested on the last quarter"
        )
    first, *others = (methods[name] for name in settings.methods)
    text = f"Directed influence was estimated by {first}"
    text += f", and for comparison by {series(others, 'and by')}." if others else "."
    if results.has_voxels:
        text += (
            f" The coefficients between {count(model.sizes['site'], 'site')} were summed to "
            f"{count(model.sizes['source'], 'region')} {_GROUPINGS[model.attrs['grouping']]}; "
            "tests of edges used the regions' mean series."
        )
    return text


def _tests(results: GrangerResults) -> str:
    settings, alpha = results.settings, number(results.settings.alpha)
    if not set(settings.methods) & set(TESTED):
        return ""
    text = ""
    if "ridge" in settings.methods:
        text = (
            "Each edge of the ridge model was tested by the Wald F-test of a mixed model in which "
            "the lags of all other regions were random effects. "
        )
    if any(run["detrended"] for run in results.applied):
        text += (
            "The tests took the cleaning's regressors and their lags as fixed effects, and were "
            "corrected for the bias that these give an autoregression. "
        )
    text += (
        f"Within a subject, the false discovery rate was held at {alpha} (Benjamini and Hochberg "
        "1995)."
    )
    if results.n_subjects > 1 and results.edges["p_adjusted"].notna().any():
        text += (
            " Across subjects, the t-statistics of the edges' summed coefficients were tested by "
            f"up to {settings.permutations:,} sign flips, with the family-wise error held at "
            f"{alpha} by the maximum statistic."
        )
    return text
