"""The band-power part of the source-imaging section."""

import pandas as pd

from dynconn.methods.head.parcellation import in_words
from dynconn.methods.permutation import smallest_sign_flip_p
from dynconn.report import words
from dynconn.report.section import Section
from dynconn.report.sources import figures
from dynconn.report.sources.results import SourcesResults

_MOST_MAPS, _MOST_COURSES, _MOST_ROWS = 8, 2, 8


def power_part(section: Section, results: SourcesResults) -> None:
    if not results.bands:
        return
    section.heading("Band power")
    tests = results.power_tests.sort_values("change", key=abs, ascending=False, kind="stable")
    tests = tests.sort_values("significant", ascending=False, kind="stable")
    if tests.empty:
        section.text(
            "Each region's power is in sources/band_power.tsv. There is too little time before an "
            "event to compare it with; name two conditions in `differences` to map a change."
        )
        return
    _lead(section, results, tests.iloc[0])
    pairs = list(dict.fromkeys(zip(tests["condition"], tests["band"], strict=True)))
    when = "in the window" if isinstance(results.settings.window, tuple) else "after the event"
    caption = (
        f"Power {when} against the time before the event; for a difference, against its "
        "second condition. Mean over subjects, through a minimum-norm inverse; not thresholded by "
        "any test."
    )
    if len(pairs) > _MOST_MAPS:
        caption += f" The {_MOST_MAPS} of {len(pairs)} maps with the clearest changes."
    if results.truth.get("power_falls"):
        caption += " The ring marks the planted fall."
    in_order = sorted(pairs[:_MOST_MAPS], key=lambda pair: (pair[0], results.bands.index(pair[1])))
    section.gallery("power", (figures.power_map(results, *pair) for pair in in_order), caption)
    section.gallery(
        "power over time",
        (figures.power_figure(results, *pair) for pair in pairs[:_MOST_COURSES]),
        "The three regions that change most, with the rest in grey.",
    )
    section.table(
        tests.head(_MOST_ROWS),
        {
            "condition": "Condition",
            "band": "Band",
            "region": ("Region", in_words),
            "change": ("Change (dB)", lambda value: words.number(round(value, 1))),
            "p_adjusted": ("Corrected p", words.p_value),
        },
        "The largest changes, significant ones first. All are in sources/power_tests.tsv.",
    )


def _lead(section: Section, results: SourcesResults, row: pd.Series) -> None:
    kind = "largest significant change" if row["significant"] else "largest change"
    verdict = "." if row["significant"] else ". No change is significant."
    section.text(
        f"The {kind} is a {'rise' if row['change'] > 0 else 'fall'} of {abs(row['change']):.1f} dB "
        f"in {results.band_name(row['band'])} in “{row['condition']}” "
        f"({in_words(row['region'])}){verdict}"
    )
    n_conditions = results.power_tests["condition"].nunique()
    if smallest_sign_flip_p(int(row["n_subjects"])) * n_conditions > results.settings.alpha:
        section.caveat(
            f"With {words.count(row['n_subjects'], 'subject')}, no change in power can reach "
            "significance. The maps only describe."
        )
    if results.first.attrs["averaged"]:
        section.caveat(
            "The files hold averages, so this is the power of the evoked response alone."
        )
