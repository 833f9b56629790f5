"""Puts the section on event-related waveforms together."""

from pathlib import Path

from dynconn.methods.erp.overlap import CLOSE
from dynconn.report import words
from dynconn.report.erp import figures as draw
from dynconn.report.erp.methods_text import methods_text
from dynconn.report.erp.results import METHODS, ErpResults
from dynconn.report.section import Column, Section
from dynconn.report.words import count, milliseconds, number, series

_NAMED_CONDITIONS, _FEW_SUBJECTS, _LEVEL = 3, 10, 0.05
_METHOD: Column = ("Method", METHODS.__getitem__)
_WAVEFORMS = {
    "learned": "the waveform from learned atoms",
    "dct": "the waveform from cosines",
    "average": "the plain average",
}


def erp_section(results: ErpResults, figures: Path) -> Section:
    section = Section("erp", "Event-related waveforms", _finding(results), figures)
    _caveats(section, results)
    _waveforms(section, results)
    if len(results.labels("extraction")) > 1:
        with section.folded("The methods side by side"):
            _held_out(section, results)
    if results.has_atoms:
        with section.folded("The learned dictionaries"):
            _dictionaries(section, results)
    section.methods(methods_text(results))
    return section


def _finding(results: ErpResults) -> str:
    rows = results.comparison.query("primary")
    swings = rows["positive_amplitude"] - rows["negative_amplitude"]
    largest = rows.loc[swings.nlargest(_NAMED_CONDITIONS).index]

    def peak(amplitude: float, time: float) -> str:
        return f"{number(amplitude, 2)} {results.unit} at {milliseconds(time)} ms"

    ranges = [
        f"from {peak(row.negative_amplitude, row.negative_time)} to "
        f"{peak(row.positive_amplitude, row.positive_time)} in “{row.condition}”"
        for row in largest.itertuples()
    ]
    waveform = _WAVEFORMS[rows["method"].iloc[0]]
    return f"Around {results.labels('electrode')[0]}, {waveform} ranges {'; '.join(ranges)}."


def _caveats(section: Section, results: ErpResults) -> None:
    if results.arrays.attrs["consecutive"]:
        section.caveat(words.NOT_TIME_LOCKED)
    if results.settings.methods[0] != "learned":
        return
    if not results.has_atoms:
        section.caveat("One average is too little to learn a dictionary from, so none was learned.")
    elif results.fewest_subjects < _FEW_SUBJECTS:
        section.caveat(
            f"The dictionaries rest on only {count(results.fewest_subjects, 'subject')}, and may "
            "miss shapes that others show. Check the learned waveforms against the plain averages."
        )


def _waveforms(section: Section, results: ErpResults) -> None:
    methods, electrodes = results.labels("extraction"), results.labels("electrode")
    caption = f"The waveform that {series(electrodes)} share, by each method. Positive is up."
    if results.fewest_subjects > 1:
        caption += " Lines are means over subjects; the band is the first one's standard error."
    section.gallery(
        "waveform",
        (draw.waveform_figure(results, name) for name in results.labels("condition")),
        caption,
    )
    section.table(
        results.comparison,
        {"condition": "Condition", "method": _METHOD}
        | {"negative_amplitude": f"Lowest ({results.unit})"}
        | {"negative_time": ("At (ms)", milliseconds)}
        | {"positive_amplitude": f"Highest ({results.unit})"}
        | {"positive_time": ("At (ms)", milliseconds)},
        "Peaks of the mean waveforms after the event. Each subject's are in erp/peaks.tsv.",
    )
    if methods[0] == "learned" and results.fewest_subjects > 1:
        section.caveat(
            "A dictionary pulls each subject towards the shapes of its own condition. That narrows "
            "the band and can widen differences, so test conditions on the plain averages."
        )
    strongest = results.channels[int(results.arrays["response"].to_numpy().argmax())]
    hint = "" if strongest in electrodes else " The setting erp.channels chooses others."
    section.gallery(
        "electrodes",
        [draw.electrodes_figure(results)],
        "The electrodes used (rings), and the size of the grand averages in the window, which is "
        f"largest at {strongest}.{hint}",
    )


def _held_out(section: Section, results: ErpResults) -> None:
    unseen = series(results.unseen, "or")
    section.heading(f"Which method predicts held-out {unseen} best")
    tested = results.comparison.query("method != 'average'")
    section.text(" ".join(_verdict(results, name) for name in tested["method"].unique()))
    if "electrodes" in results.unseen:
        section.caveat(
            "Averages leave no trials to hold out, so each electrode was predicted from the "
            "others. Neighbours share their noise, which favours the method that removes none."
        )
    section.gallery(
        "held out",
        (draw.errors_figure(results, name) for name in results.labels("condition")),
        "One dot per subject. Left of zero, the method comes closer to the held-out data than the "
        "plain average does. The errors include the held-out data's own noise. Where there is no "
        "response, any method that shrinks the waveform wins.",
    )
    section.table(
        results.comparison,
        {"condition": "Condition", "method": _METHOD, "error": f"Error ({results.unit})"}
        | {"n_subjects": "Subjects", "n_better": "Better than averaging"}
        | {"p_adjusted": ("Corrected p", words.p_value)},
        f"Root mean square error on held-out {unseen}, averaged over subjects.",
    )


def _verdict(results: ErpResults, method: str) -> str:
    table = results.comparison.set_index(["method", "condition"])
    own, plain = table.loc[method], table.loc["average"]
    significant, lower = own["p_adjusted"] <= _LEVEL, own["error"] < plain["error"]
    outcomes = {
        "beat averaging": significant & lower,
        "do worse than averaging": significant & ~lower,
        "do not differ significantly from averaging": own["p_adjusted"] > _LEVEL,
        "have a lower error than averaging, untested,": own["p_adjusted"].isna() & lower,
        "have no lower error than averaging, untested,": own["p_adjusted"].isna() & ~lower,
    }
    parts = [
        f"{outcome} in {series(f'“{name}”' for name in own.index[where])}"
        for outcome, where in outcomes.items()
        if where.any()
    ]
    return f"{METHODS[method]} {', and '.join(parts)}."


def _dictionaries(section: Section, results: ErpResults) -> None:
    conditions, n_atoms = results.labels("condition"), results.arrays.sizes["atom"]
    section.gallery(
        "atoms",
        (draw.atoms_figure(results, name) for name in conditions),
        f"The {min(n_atoms, draw.ATOMS_SHOWN)} of {n_atoms} atoms that carry most energy, learned "
        "from all subjects: for the shared waveform, and for what is each electrode's own.",
    )
    if len(conditions) < 2:
        return
    halves = "subjects" if results.held_out["subject"].nunique() > 1 else "trials"
    section.gallery(
        "overlap",
        [draw.overlap_figure(results)],
        f"How alike each common atom, learned from half of the {halves}, is to the nearest of "
        "those from the other half. Two samples never give the same atoms, so conditions differ "
        "only as far as their similarity falls below the diagonal's.",
    )
    with section.folded("The overlap in numbers"):
        section.table(
            results.overlap.assign(split_share=100 * results.overlap["split_share"]),
            {"a": "Atoms of", "b": "Nearest in", "split_similarity": "Similarity"}
            | {"split_share": "Shared between halves (%)"}
            | {"n_shared": f"Shared, all data (of {n_atoms})"},
            f"An atom is shared if |cos| passes {number(1 - CLOSE)}. From erp/overlap.tsv.",
        )
