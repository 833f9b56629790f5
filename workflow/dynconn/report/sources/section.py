"""Puts the source-imaging section together."""

from pathlib import Path
from typing import Any

import numpy as np

from dynconn.methods.head.parcellation import in_words
from dynconn.methods.head.regions import coordinate_regions
from dynconn.report import words
from dynconn.report.section import Section
from dynconn.report.sources import figures, tables
from dynconn.report.sources.methods_text import methods_text
from dynconn.report.sources.power import power_part
from dynconn.report.sources.results import MOST_CONDITIONS, SOLVERS, SourcesResults, rows_of
from dynconn.report.words import count, milliseconds, place, series

_FEW_CHANNELS = 32
_POOR_PREDICTION = 0.9


def sources_section(results: SourcesResults, folder: Path) -> Section:
    section = Section("sources", "Sources", _finding(results), folder)
    _caveats(section, results)
    for condition in results.conditions[:MOST_CONDITIONS]:
        _condition(section, results, condition)
    if len(results.conditions) > MOST_CONDITIONS:
        section.text(f"The tables hold all {len(results.conditions)} conditions.")
    tables.peak_tables(section, results)
    power_part(section, results)
    with section.folded("The solvers side by side"):
        _comparison(section, results)
    section.methods(methods_text(results))
    return section


def _finding(results: SourcesResults) -> str:
    strongest = rows_of(results.group_peaks, primary=True, rank=1).set_index("condition")
    places = [
        f"{place(strongest.loc[name])} in “{name}” ({_area(strongest.loc[name], results)})"
        for name in results.conditions[:3]
        if name in strongest.index
    ]
    if not places:
        return "No source is left at this λ."
    span = "of the ongoing activity"
    if not results.ongoing:
        span = "from {} to {} ms".format(*map(milliseconds, results.maps["time"].values[[0, -1]]))
    errors = rows_of(results.accuracy, primary=True)["error"]
    ending = f"; planted sources are found within {errors.max():.0f} mm" if len(errors) else ""
    return f"The strongest source {span} lies at MNI {series(places)}{ending}."


def _area(peak: Any, results: SourcesResults) -> str:
    """A peak is too uncertain for one small region's name to stand alone."""
    if results.settings.atlas not in (None, "desikan_killiany"):
        return in_words(peak.region)
    (area,) = coordinate_regions(np.array([[peak.x, peak.y, peak.z]]))[1]
    return f"{area}; nearest atlas region: {in_words(peak.region, with_side=False)}"


def _caveats(section: Section, results: SourcesResults) -> None:
    placement, channels = results.first.attrs["placement"], results.first.sizes["channel"]
    head = {
        "template": "The head is a template, not the subjects' own, and its skull and scalp are "
        "shells of even thickness. Trust positions to about 2 cm, and less at depth. ",
        "fiducials": "MNI positions come from the fiducials alone and can be a centimetre off; "
        "`subjects_dir` makes them exact. ",
    }.get(placement, "")
    few = (
        f"With {channels} channels, sources are less certain still. "
        if channels < _FEW_CHANNELS
        else ""
    )
    section.caveat(
        f"{head}{few}Many sets of sources fit the same EEG: the width of a patch tells of the "
        "solver and not of the activity, and the maps carry no test."
    )
    chosen = rows_of(results.validation, primary=True, chosen=True)
    if poor := int((chosen["error"] > _POOR_PREDICTION).sum()):
        section.caveat(
            f"In {poor} of {count(len(chosen), 'fit')}, the sources hardly predict held-out "
            f"electrodes (error above {_POOR_PREDICTION}). Those maps may show only noise."
        )
    if results.first.attrs["averaged"] and not results.settings.lambda_fraction:
        section.caveat(
            "Files of averages do not tell how large their noise is, so background activity is "
            "located along with the response."
        )
    if results.settings.window == "response" and not results.ongoing:
        section.text(
            "The window is that of the first large deflection in the group's averages. "
            "`sources.window` chooses another."
            if results.response_found
            else "No deflection stands out of the group's averages, so the maps sum up the epoch."
        )
    if results.ongoing:
        section.text("The recordings have no events, so the maps show their ongoing activity.")
    if results.ongoing and results.settings.differences:
        section.text(
            "Ongoing activity has no waveform to subtract, so a difference has no source map or "
            "peaks of its own. It is compared in band power alone."
        )


def _condition(section: Section, results: SourcesResults, condition: str) -> None:
    pair = results.settings.differences.get(condition)
    section.heading(
        f"“{condition}”: “{pair[0]}” minus “{pair[1]}”" if pair else f"Condition “{condition}”"
    )
    n_subjects = int(results.maps["n_subjects"].sel(condition=condition))
    caption = (
        f"{SOLVERS[results.solver]}, smoothed and averaged over {count(n_subjects, 'subject')}."
    )
    for peak in rows_of(
        results.group_peaks, condition=condition, primary=True, rank=1
    ).itertuples():
        if n_subjects > 1:
            caption += (
                f" In {peak.n_near} of them, the strongest source is within 30 mm of this map's "
                "peak."
            )
    if results.planted(condition):
        caption += " Rings mark the planted sources."
    section.figure(
        f"map {condition}", figures.group_map(results, condition, results.solver, True), caption
    )
    subjects = results.subjects_in(condition)
    if not subjects:
        return
    panels, notes = [], []
    if not results.ongoing:
        panels += [figures.region_figure(results, condition)]
        panels += [
            draw(results, subjects[0], condition)
            for draw in (figures.waveform_figure, figures.fit_figure)
        ]
        notes += [
            "the strongest peaks' waveforms, whose sign is arbitrary",
            "the fit at the sensors",
        ]
    if len(rows_of(results.validation, subject=subjects[0], condition=condition, primary=True)):
        panels.append(figures.validation_figure(results, subjects[0], condition))
        notes.append("the error at held-out electrodes that chose the model")
    if panels:
        opening = (
            "" if results.ongoing else "The three most active regions, with the rest in grey. "
        )
        section.gallery(
            f"fit {condition}", panels, f"{opening}For subject {subjects[0]}: {'; '.join(notes)}."
        )
    if condition in results.conditions[:2]:
        with section.folded(f"Single subjects in “{condition}”"):
            section.gallery(
                f"subjects {condition}",
                (figures.subject_map(results, subject, condition) for subject in subjects),
                f"{len(subjects)} of {count(n_subjects, 'subject')}, before smoothing. Single "
                "sources are drawn larger than they are.",
            )


def _comparison(section: Section, results: SourcesResults) -> None:
    condition = results.conditions[0]
    if len(results.settings.solvers) > 1:
        section.gallery(
            "solvers",
            (
                figures.group_map(results, condition, name, False)
                for name in results.settings.solvers
            ),
            f"The group's map of “{condition}” by "
            f"{words.count(len(results.settings.solvers), 'solver')}. "
            "What they agree on rests on the data; where they differ, on their assumptions.",
        )
    tables.solver_table(section, results)
