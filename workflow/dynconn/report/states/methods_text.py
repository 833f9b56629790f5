"""The methods text of the states analysis."""

from dynconn.methods.connectivity.measures import MEASURES
from dynconn.report.states.differences import differences_methods
from dynconn.report.states.results import StatesResults
from dynconn.report.verdicts import METHODS_TEXT
from dynconn.report.words import REFERENCES, milliseconds, number, series, span


def methods_text(results: StatesResults) -> str:
    parts = [part(results) for part in (_networks, _change_points, _summaries, _verdicts)]
    return " ".join([*parts, differences_methods(results.differences)]).strip()


def _networks(results: StatesResults) -> str:
    settings, evidence = results.settings, results.evidence
    times, cycles = evidence["time"].to_numpy(), evidence["cycles"].to_numpy()
    text = (
        f"Networks of {len(results.channels)} {results.node}s were computed on "
        f"{REFERENCES[evidence.attrs['reference']]}, every {milliseconds(times[1] - times[0])} ms "
        f"from {number(times[0])} to {number(times[-1])} s, as "
        f"{series(f'the {MEASURES[name].phrase}' for name in settings.measures)} across "
        "linearly detrended trials, averaged from "
        f"{series(' to '.join(map(number, own)) for own in settings.named_bands.values())} Hz."
    )
    induced = [MEASURES[name].label for name in settings.measures if MEASURES[name].induced]
    if induced and not evidence.attrs["consecutive"]:
        text += f" For {series(induced)}, the evoked response was subtracted first."
    if "rid_rihaczek" in settings.measures:
        text += f" The RID-Rihaczek kernel had σ = {number(settings.rid_sigma)}."
    if settings.measures != ["rid_rihaczek"]:
        lengths = series(dict.fromkeys([number(cycles.min(), 2), number(cycles.max(), 2)]), "to")
        text += f" The Morlet wavelets had {lengths} cycles."
    if settings.equalize and len(results.conditions) > 1:
        text += (
            " All of a subject's trials were used, in blocks as large as their rarest condition if "
            "that had under 30."
            if MEASURES[results.measure].unbiased and not results.lone_subject
            else " Within a subject, all conditions were estimated from blocks of equally many "
            "trials."
        )
    text += f" Each estimate was taken across {span(evidence.attrs['trials_per_block'])} trials."
    if results.lone_subject:
        text += " As there was one subject, disjoint blocks of trials took the place of subjects."
    return text


def _change_points(results: StatesResults) -> str:
    settings = results.settings
    methods = {
        "consensus": "optimal segmentation of the edge time courses that the subjects shared",
        "similarity": "spectral clustering of the similarity between Tucker approximations "
        f"(λ = {number(settings.time_weight)}, σ = {number(settings.time_scale)} s; Mahyari 2017)",
        "subspace": "peaks of the Grassmann distance between consecutive node subspaces in up to "
        f"{settings.bootstraps} samples of subjects (Mahyari 2017)",
        "innovation": "dips in the simple matching coefficient between consecutive supports, at "
        f"{number(settings.support_threshold)} standard errors, of the networks' innovations "
        f"({_separation(results)}; Mahyari 2017)",
    }
    first, *others = (methods[name] for name in settings.methods)
    return (
        f"Change points at least {milliseconds(settings.min_duration)} ms apart were "
        f"found by {first}"
        + (f", and for comparison by {series(others, 'and by')}" if others else "")
        + ". The variance that each explained across subjects was compared with the largest such "
        f"value in {results.evidence.attrs['surrogates']} surrogates that shifted each subject's "
        "time axis independently and, with ten or more subjects, in surrogates that flipped the "
        f"sign of each subject's time course (α = {number(settings.alpha)}, corrected over time "
        "and, by Bonferroni, over conditions and bands)."
    )


def _summaries(results: StatesResults) -> str:
    settings = results.settings
    summaries = {
        "mean": "its mean",
        "projection": "its leading component over subjects and then time (Mahyari 2017)",
        "single_vector": f"its projection on singular vector {settings.time_vector} of time and "
        f"{settings.subject_vector} of subjects (Mahyari 2017)",
        "common": "the common part of its departures from the epoch's background "
        f"({_separation(results)}; Mahyari 2017)",
    }
    tests = {
        "permutation": f"Edges were compared with {reference_words(results)} by two-sided "
        "sign-flip "
        f"permutation (up to {settings.permutations:,} flips), with the family-wise error "
        "held over "
        "edges and states by the maximum statistic (Nichols and Holmes 2002).",
        "z": "Edges were also picked by an uncorrected z-test among each map's edges.",
        "top": f"The strongest {number(100 * settings.top_share)}% of each map's edges "
        "were listed.",
    }
    return " ".join(
        [
            "Each state was summarised by "
            f"{series(summaries[name] for name in settings.summaries)}.",
            *(tests[name] for name in settings.edge_tests),
            f"Hubs were the {results.node}s with the most such edges.",
        ]
    )


def _verdicts(results: StatesResults) -> str:
    return (
        f"{METHODS_TEXT} Every stretch of the epoch was compared with {reference_words(results)} "
        "by sign flips, with the maximum statistic over stretches."
    )


def _separation(results: StatesResults) -> str:
    settings, names = results.settings, {"dct": "cosine", "haar": "Haar", "identity": "edge"}
    return (
        f"{settings.recovery} joint sparse recovery, with the {names[settings.common_basis]} basis "
        f"for common parts and the {names[settings.innovation_basis]} basis for innovations"
    )


def reference_words(results: StatesResults) -> str:
    baseline = results.maps["time"].to_numpy()[results.maps["in_baseline"].to_numpy()]
    if baseline.size == 0:
        return "the rest of the epoch"
    return f"the baseline ({milliseconds(baseline[0])} to {milliseconds(baseline[-1])} ms)"
