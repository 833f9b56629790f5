"""Puts the network-states section together."""

from pathlib import Path

from dynconn.methods.connectivity.bands import by_band
from dynconn.methods.connectivity.measures import MEASURES
from dynconn.methods.permutation import smallest_sign_flip_p
from dynconn.report import words
from dynconn.report.cortex_text import region_caveats, region_methods
from dynconn.report.section import Column, Section
from dynconn.report.states import heads, timelines
from dynconn.report.states.differences import differences_part
from dynconn.report.states.finding import finding
from dynconn.report.states.methods_text import methods_text, reference_words
from dynconn.report.states.regions import state_regions
from dynconn.report.states.results import LABELS, METHODS, StatesResults, leading
from dynconn.report.verdicts import HOW_TO_READ, VERDICT_COLUMNS
from dynconn.report.words import count, milliseconds, number


def states_section(results: StatesResults, figures: Path) -> Section:
    section = Section("states", "Network states", finding(results), figures)
    _caveats(section, results)
    _states_table(section, results)
    for band, own in by_band(results, results.evidence).items():
        named = f", {band} band" if results.settings.bands else ""
        for condition in results.conditions:
            section.heading(f"Condition “{condition}”{named}")
            _condition(section, own, condition)
            state_regions(section, own, condition)
        with section.folded(f"The other measures and methods{named}"):
            _comparison(section, own)
    nodes = results.channels, results.positions
    differences_part(section, results.differences, *nodes, results.unit)
    _tables(section, results)
    section.methods(methods_text(results) + region_methods(results.settings, results.channels))
    return section


def _caveats(section: Section, results: StatesResults) -> None:
    if results.evidence.attrs["consecutive"]:
        section.caveat(words.NOT_TIME_LOCKED)
    fewest = int(results.states["n_units"].min())
    if results.lone_subject:
        section.caveat(
            f"With one subject, the tests compare {fewest} or more blocks of trials. They speak "
            "of this person, not of a population."
        )
    trials = results.evidence["n_trials"].to_series()
    equalized = results.settings.equalize and not MEASURES[results.measure].unbiased
    if (results.lone_subject or equalized) and 4 * trials.min() < trials.max():
        section.caveat(
            f"“{trials.idxmin()}” has few trials ({number(trials.min())} a subject). It sets the "
            "blocks of trials in every condition, which weakens them all. If you do not need it, "
            "name the others in `epochs.conditions`."
        )
    n_families = len(results.conditions) * len(results.settings.named_bands)
    if smallest_sign_flip_p(fewest) * n_families > results.settings.alpha:
        section.caveat(
            f"With {count(fewest, results.unit)}, no verdict and no edge can reach significance, "
            "only a large change of the whole pattern. The lack of a finding is no evidence that "
            "nothing changes, and the head maps only describe."
        )
    if (
        results.evidence.attrs["reference"] not in ("csd", "cortex")
        and not MEASURES[results.measure].lagged
    ):
        section.caveat(
            "These networks were not computed on the current source density, so nearby channels "
            "look synchronous merely because they see the same sources. The verdicts are not "
            "affected."
        )
    evidence = results.evidence
    for text in words.sparse_csd(evidence.attrs["reference"], evidence.sizes["channel"]):
        section.caveat(text)
    for text in region_caveats(results.settings, results.channels, results.measure):
        section.caveat(text)


def _condition(section: Section, results: StatesResults, condition: str) -> None:
    states = leading(results.states, condition)
    section.figure(
        f"waveform {condition}",
        timelines.waveform_figure(results, condition),
        f"The mean waveform of every {results.node}, and {LABELS[results.measure]} averaged over "
        f"all edges and {count(states['n_units'].iloc[0], results.unit)}. Numbered bands are the "
        f"states of the {results.settings.methods[0]} method. The ends are not analysed, as the "
        "wavelets reach past the epoch there.",
    )
    if len(states) == 1:
        caption = (
            f"One state, with nothing to compare it to: its {heads.UNTESTED_EDGES} strongest edges."
        )
    else:
        caption = (
            f"Edges that are stronger (red) or weaker (blue) than in {reference_words(results)}; "
            f"wider lines are larger within a map, and at most {heads.MOST_EDGES} are drawn. Named "
            "nodes are hubs. Dashed lines are not significant. Beside them, the change of power."
        )
    if list(states["compared_with"]) == ["rest", "rest"]:
        caption += " With no baseline and two states, each map mirrors the other."
    if results.settings.edge_tests[0] != "permutation":
        caption = "Each state's strongest edges, picked without control of the error rate."
    if results.planted("sources_under", condition) and results.node == "channel":
        caption += " Green rings mark the planted sources."
    section.gallery(f"state {condition}", heads.state_heads(results, condition), caption)
    if episodes := heads.episode_heads(results, condition):
        section.gallery(
            f"episode {condition}",
            episodes,
            f"What changed against {reference_words(results)}, wherever the states begin: the "
            f"{heads.UNTESTED_EDGES} largest changes of lagged coherence (dashed where the test of "
            "the whole network found none), and the change of power.",
        )


def _comparison(section: Section, results: StatesResults) -> None:
    section.text(
        "Every method's change points face the same test. The consensus method proposes only those "
        "that pass it; the published methods always propose some. P-values are not corrected over "
        "measures, so rely on the one chosen beforehand."
    )
    if "rid_rihaczek" in results.settings.measures:
        section.caveat(
            "RID-Rihaczek PLV is not ordinary phase locking. It responds to a shared waveform, "
            "and is about as high for independent channels as for phase-locked ones."
        )
    for condition in results.conditions:
        section.figure(
            f"methods {condition}",
            timelines.comparison_figure(results, condition),
            f"Change points in “{condition}”, by measure and method.",
        )
    _evidence(section, results)
    _summaries(section, results)


def _evidence(section: Section, results: StatesResults) -> None:
    measure = LABELS[results.measure]
    if "similarity" in results.evidence:
        section.gallery(
            "similarity",
            (timelines.similarity_figure(results, name) for name in results.conditions),
            f"The similarity method's evidence: how alike the {measure} networks at two times are. "
            "States are bright squares on the diagonal; white lines are the proposed boundaries.",
        )
    if "votes" in results.evidence:
        section.gallery(
            "votes",
            (timelines.votes_figure(results, name) for name in results.conditions),
            f"The subspace method's evidence: the share of samples of {results.unit}s in which the "
            f"{measure} network's subspace jumps. Triangles are the proposed boundaries.",
        )
    if "matching" in results.evidence:
        section.gallery(
            "matching",
            (timelines.matching_figure(results, name) for name in results.conditions),
            f"The innovation method's evidence. The support holds the {measure} network's "
            "coefficients that depart from the background by more than noise; matching is how much "
            "of it stays as it was a step before. Triangles are the proposed boundaries.",
        )


def _summaries(section: Section, results: StatesResults) -> None:
    if len(results.settings.summaries) > 1:
        which = "all but the common part" if "common" in results.settings.summaries else "these"
        primary = results.states[results.states["primary"]]
        state = next(primary.nlargest(1, "n_edges").itertuples())
        section.figure(
            "summaries",
            heads.summaries_figure(results, state),
            f"The {heads.UNTESTED_EDGES} strongest edges of state {state.state} in "
            f"“{state.condition}”, by each summary. Unlike the changes above, {which} include "
            "the synchrony that is always there.",
        )


def _states_table(section: Section, results: StatesResults) -> None:
    states, keys = results.states[results.states["primary"]], ["band", "condition", "state"]
    hubs = results.hubs[results.hubs["primary"]].groupby(keys).head(3)
    named = hubs.groupby(keys)["channel"].agg(", ".join).rename("hubs").reset_index()
    opening = results.change_points.query("primary").rename(columns={"time": "start"})
    opening = opening[["band", "condition", "start", "p_adjusted"]].astype({"start": float})
    untested = states[["p_coupling", "p_activity"]].isna().all(axis=1)
    states = states.assign(kind=states["kind"].mask(untested))
    columns: dict[str, Column] = {"condition": "Condition", **_band_column(results)}
    columns |= {"state": "State", "start": ("From (ms)", milliseconds)}
    columns |= {"stop": ("To (ms)", milliseconds), **VERDICT_COLUMNS}
    columns |= {"p_adjusted": ("p, onset", words.p_value), "n_edges": "Edges", "hubs": "Hubs"}
    section.table(
        states.merge(named.astype({"state": int}), how="left").merge(opening, how="left"),
        columns,
        f"Each state against {reference_words(results)}. {HOW_TO_READ} P-values are corrected "
        "over time, conditions and bands.",
    )


def _band_column(results: StatesResults) -> dict[str, Column]:
    return {"band": "Band"} if results.settings.bands else {}


def _tables(section: Section, results: StatesResults) -> None:
    edges = results.edges[results.edges["primary"]]
    with section.folded("The edges"):
        section.table(
            edges.sort_values("change", key=abs, ascending=False, kind="stable"),
            _band_column(results)
            | {"condition": "Condition", "state": "State", "source": "From", "target": "To"}
            | {"weight": LABELS[results.measure], "change": "Change"}
            | {"p_adjusted": ("Corrected p", words.p_value)},
            "Largest change first. All measures, methods and summaries are in states/edges.tsv.",
        )
    with section.folded("All proposed change points"):
        section.table(
            results.change_points,
            _band_column(results)
            | {
                "condition": "Condition",
                "measure": ("Measure", LABELS.__getitem__),
                "method": ("Method", METHODS.__getitem__),
                "time": ("Time (ms)", milliseconds),
                "p_adjusted": ("Corrected p", words.p_value),
            },
            "From states/change_points.tsv.",
        )
