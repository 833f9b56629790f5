"""The methods text of the Granger analysis."""

from dynconn.report.comparisons.wording import design_methods
from dynconn.report.fmri import cleaning_text
from dynconn.report.granger.results import TESTED, GrangerResults, lag_words
from dynconn.report.words import count, number, series

_GROUPINGS = {
    "coordinates": "drawn from their MNI coordinates",
    "components": "that were the connected parts of the given Laplacian",
    "clusters": "found by Ward's clustering of the series",
}


def methods_text(results: GrangerResults) -> str:
    parts = [cleaning_text(results.applied), _regions(results), _links(results)]
    if results.settings.methods:
        parts += [_lags(results), _models(results), _tests(results)]
    return " ".join(filter(None, parts))


def _regions(results: GrangerResults) -> str:
    if not results.has_voxels:
        return ""
    model = results.models[0]
    return (
        f"The {count(model.sizes['site'], 'site')} formed {count(model.sizes['source'], 'region')} "
        f"{_GROUPINGS[model.attrs['grouping']]}; all tests of pairs used the regions' mean series."
    )


def _links(results: GrangerResults) -> str:
    settings, alpha = results.settings, number(results.settings.alpha)
    text = (
        "Links were tested by partial correlation on the series' cosine coefficients, with each "
        "pair's closest neighbours regressed out in full and the other regions by ridge "
        "regression, and with degrees of freedom from the spectra of the residuals, lowered "
        "where all regions were large at the same moments. A link had to "
        f"pass {settings.leak:.0%} of the correlation that other regions explained, and needed a "
        "plain correlation of the same sign (Sanchez-Romero and Cole 2021). Within a subject, the "
        f"false discovery rate was held at {alpha} (Benjamini and Hochberg 1995). A positive link "
        "was given a direction where its third cross-moments differed at that rate (Hyvärinen and "
        "Smith 2013)"
    )
    if "ridge" in settings.methods:
        text += (
            "; any link, where a lagged edge ran one way only, turned round in reversed time "
            "(Haufe et al. 2013) and was stronger than the link itself"
        )
    text += "."
    if results.tested_across:
        text += (
            f" Across subjects, links were tested by up to {settings.permutations:,} "
            f"sign flips, with the family-wise error held at {alpha} by the maximum statistic, and "
            "cross-moments by t-tests."
        )
    if results.link_tests["p_adjusted"].notna().any():
        text += (
            " For comparisons, the other regions were regressed out of every recording with the "
            "weights of the pooled data, and the Fisher z of each pair was tested by permutation, "
            f"corrected over pairs. {design_methods(results.link_tests, results.design)}"
        )
    return text.strip()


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
    settings = results.settings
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
    text = f"Lagged influence was estimated by {first}"
    text += f", and for comparison by {series(others, 'and by')}." if others else "."
    return text


def _tests(results: GrangerResults) -> str:
    settings, alpha = results.settings, number(results.settings.alpha)
    if len(results.untested()) == results.n_subjects:
        return "Their tests were not valid for these series, and were left out."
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
    if (results.prediction["lagged_tests"] == "calibrated").any():
        text += "F was divided by its inflation where innovations were coloured or came in bursts. "
    text += f"Within a subject, the edges' false discovery rate was held at {alpha}."
    if results.n_subjects > 1 and results.edges["p_adjusted"].notna().any():
        text += (
            " Across subjects, the t-statistics of the edges' summed coefficients were tested by "
            f"up to {settings.permutations:,} sign flips, with the family-wise error held at "
            f"{alpha} by the maximum statistic, and so was their excess over reversed time."
        )
    return text
