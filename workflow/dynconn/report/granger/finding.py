"""The Granger section's finding, and the limits that qualify it."""

from collections.abc import Iterator

import numpy as np

from dynconn.errors import listing
from dynconn.report.granger.results import METHODS, TESTED, GrangerResults
from dynconn.report.words import count, series

# BOLD's own past leaves less than this share of its variance only after a low-pass filter.
_SMOOTHEST = 0.02


def finding(results: GrangerResults) -> str:
    if results.edges.empty:
        return "The subjects share no regions, so their edges are listed but not combined."
    parts = [_edges(results)]
    if len(held := results.atoms[results.atoms["significant"]]):
        pairs = f"{len(held)} of PARAFAC's {count(len(results.atoms), 'sender–receiver pair')}"
        parts.append(f"{pairs} hold{'s' * (len(held) == 1)} on unseen volumes")
    return "; ".join(parts) + "."


def _edges(results: GrangerResults) -> str:
    leading, regions = results.leading(), count(len(results.regions), "region")
    scope = ""
    if results.n_subjects > 1:
        tested = results.edges["p_adjusted"].notna().any()
        scope = f" {'across' if tested else 'in most of the'} {results.n_subjects} subjects"
    if leading.empty:
        verdict = f"is significant{scope}" if results.method in TESTED else "was found"
        return f"No directed edge between {regions} {verdict}"
    first = "from {source} to {target}".format(**leading.iloc[0])
    if results.method not in TESTED:
        return f"The strongest influence between {regions} runs {first}, without a test"
    if len(leading) == 1:
        return f"Between {regions}, one directed edge is significant{scope}, {first}"
    edges = count(len(leading), "directed edge")
    return f"Between {regions}, {edges} are significant{scope}, most clearly {first}"


def caveats(results: GrangerResults) -> Iterator[str]:
    if n_suspect := sum("seems_transposed" in run for run in results.applied):
        yield (
            f"The fMRI of {count(n_suspect, 'run')} may be transposed, which would void the "
            "results: it is smoother from site to site than in time. The quality section names "
            "the files. A table needs a row for each volume, and prepared “bold” a column."
        )
    yield (
        "Granger causality is prediction, not proof of a cause. In fMRI, slow sampling and uneven "
        "haemodynamic delays can reverse a direction: a region whose vessels respond early seems "
        "to drive one whose vessels respond late."
    )
    errors = results.prediction
    if errors["lag"].isna().any():
        yield (
            "The repetition time (TR) is missing, so lags are counted in volumes and no high-pass "
            "filter was applied. Add a “tr” column, in seconds, to the recordings table."
        )
    others = errors[errors["method"] != "own_past"]
    if not (others["relative_error"] + 2 * others["standard_error"] < 1).any():
        names = series((METHODS[name] for name in results.settings.methods), "or")
        yield (
            f"On unseen volumes, no model ({names}) predicts clearly better than each site's own "
            "past. Any influence is small or confined to a few sites, and the weights say little."
        )
    if np.any(errors["error"] < _SMOOTHEST):
        yield (
            "Each volume follows almost exactly from those before it, as after a low-pass filter. "
            "The tests are not valid on such data; give unfiltered series."
        )
    if partial := _partial_regions(results):
        yield (
            f"Some subjects lack {listing(partial)}. The edges there rest on the other subjects; "
            "granger/group_edges.tsv gives their number."
        )
    if results.n_subjects > 1 and results.edges["p_adjusted"].isna().all():
        yield (
            f"No test across the {results.n_subjects} subjects was possible, so the edges describe "
            "these people and not a population."
        )


def _partial_regions(results: GrangerResults) -> list[str]:
    if results.n_subjects == 1:
        return []
    present = results.edges.groupby("source", sort=False)["n_subjects"].max()
    return [str(name) for name in present.index[present < results.n_subjects]]
