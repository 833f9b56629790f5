"""The Granger section's finding, and the limits that qualify it."""

from collections.abc import Iterator

import pandas as pd

from dynconn.errors import listing
from dynconn.report.comparisons.wording import feature_finding
from dynconn.report.fmri import warnings
from dynconn.report.granger.results import GrangerResults
from dynconn.report.words import count, number, series

_INVALID = {
    "filtered": "were filtered beforehand, so that each volume all but follows from its past",
    "not_white": "keep a rhythm that the lags do not describe",
    "bursts": "have bursts or jumps in all regions at once, as from head motion or cut volumes",
}


def finding(results: GrangerResults) -> str:
    if results.links.empty:
        return "The subjects share no regions, so their links are listed but not combined."
    clauses = ("; ".join(part(results)) for part in (_links, _lags))
    found = [f"{own[0].upper()}{own[1:]}." for own in clauses if own]
    tests = feature_finding(results.link_tests, "the link of {0.source} and {0.target}".format)
    return " ".join(filter(None, [*found, tests, _withheld(results)]))


def _links(results: GrangerResults) -> Iterator[str]:
    linked, directed = results.linked(), results.directed()
    regions, scope = count(len(results.regions), "region"), ""
    if results.n_subjects > 1:
        scope = f" {'across' if results.tested_across else 'in most of the'} {results.n_subjects}"
        scope += " subjects"
    if linked.empty:
        yield f"No link between {regions} is significant{scope}"
        return
    first, many = linked.iloc[0], len(linked) > 1
    yield (
        f"Between {regions}, {count(len(linked), 'link is', 'links are')} significant{scope}, "
        f"{'the strongest ' * many}between {first['a']} and {first['b']} (partial correlation "
        f"{number(first['partial_correlation'], 2)})"
    )
    if directed.empty:
        yield "none has a clear direction" if many else "its direction is unknown"
    else:
        yield f"{count(len(directed), 'has', 'have')} a direction, {_first(directed)}"


def _lags(results: GrangerResults) -> Iterator[str]:
    if len(unlinked := results.one_way_only()):
        pairs = count(len(unlinked), "other pair" if len(results.linked()) else "pair")
        yield f"in {pairs}, one region's past predicts the other one way, {_first(unlinked)}"
    if len(held := results.atoms[results.atoms["significant"]]):
        pairs = f"{len(held)} of PARAFAC's {count(len(results.atoms), 'sender–receiver pair')}"
        if results.n_subjects == 1:  # Among many subjects' atoms, some hold by chance.
            yield f"{pairs} hold{'s' * (len(held) == 1)} on unseen volumes"


def _first(edges: pd.DataFrame) -> str:
    return "the strongest " * (len(edges) > 1) + "from {source} to {target}".format(**edges.iloc[0])


def _withheld(results: GrangerResults) -> str:
    if (verdicts := results.untested()).empty:
        return ""
    whose = f" of {count(len(verdicts), 'subject')}" * (results.n_subjects > 1)
    reasons = series((_INVALID[verdict] for verdict in verdicts.unique()), "or")
    return f"Lagged tests are not valid for the series{whose}, which {reasons}."


def caveats(results: GrangerResults) -> Iterator[str]:
    yield from warnings(results.applied)
    if len(results.directed()) or len(results.one_way_only()):
        yield (
            "A direction is statistical evidence, not proof of a cause. Its rules were checked on "
            "simulated BOLD only. A driver that was not recorded, or regions that differ much in "
            "noise or in the delay of their vessels, can mislead them."
        )
    if not all(run["tr"] for run in results.applied):
        yield (
            "The repetition time (TR) is missing, so lags are counted in volumes and no high-pass "
            "filter was applied. Add a “tr” column, in seconds, to the recordings table."
        )
    if partial := _partial_regions(results):
        yield (
            f"Some subjects lack {listing(partial)}. The links there rest on the other subjects; "
            "granger/group_links.tsv gives their number."
        )
    if results.n_subjects > 1 and not results.tested_across:
        yield (
            f"No test across the {results.n_subjects} subjects was possible, so the links describe "
            "these people and not a population."
        )


def _partial_regions(results: GrangerResults) -> list[str]:
    if results.n_subjects == 1:
        return []
    ends = results.links.melt("n_subjects", ["a", "b"], value_name="region")
    present = ends.groupby("region", sort=False)["n_subjects"].max()
    return [str(name) for name in present.index[present < results.n_subjects]]
