"""The verdict on coupling and activity, in words."""

import pandas as pd

from dynconn.report.section import Column
from dynconn.report.words import corrected_p, p_value, places

KINDS = {
    "coupling": "Coupling",
    "activity": "Activity",
    "both": "Both",
    "unclear": "Unclear",
}
VERDICT_COLUMNS: dict[str, Column] = {
    "kind": ("Verdict", KINDS.__getitem__),
    "p_coupling": ("p, coupling", p_value),
    "p_activity": ("p, activity", p_value),
}
HOW_TO_READ = (
    "“Coupling” means that lagged coupling changed, which no mixing of independent sources can "
    "fake. “Activity” means that power or the evoked response changed, with no evidence of "
    "coupling; coupling without any lag cannot be told from one source."
)
METHODS_TEXT = (
    "To tell coupling from activity, cross-spectra were estimated in four folds of all trials, "
    "less each fold's evoked response where trials were locked to an event, and with loud trials "
    "weighted down. Coupling counted as changed where both squared lagged coherence "
    "(Pascual-Marqui 2007) and its numerator, the squared imaginary cross-spectrum (Nolte et al. "
    "2004), changed over the whole network, each estimated from products of different folds. "
    "Activity was each node's log power and the ratio of its evoked to its induced power."
)
_ACTIVITY = "power or the evoked response"
_MOST_NAMED = 4


def verdict_finding(rows: pd.DataFrame, verb: str, noun: str, locked: bool = True) -> str:
    """From rows with `kind`, `p_coupling`, `p_activity` and a `place`, such as "in “error”".

    `verb` is "changed" or "differed", and `noun` what a row is. Empty if all are unclear.
    """
    activity, clauses = _ACTIVITY if locked else "power", []
    for kind in ("both", "coupling", "activity"):
        if (own := rows[rows["kind"] == kind]).empty:
            continue
        tested = own["p_activity" if kind == "activity" else "p_coupling"]
        named = own["place"][tested.nsmallest(_MOST_NAMED).sort_index().index].tolist()
        if more := len(own) - len(named):
            named.append(f"in {more} more {noun}{'s' * (more > 1)}")
        where = f"{places(named)} ({corrected_p(tested.max(), '≤' if len(own) > 1 else '=')})"
        if kind == "activity":
            ending = "with no evidence of coupling"
            if own["p_coupling"].isna().all():
                ending = "with no evidence of coupling, whose test needs more single trials"
            clauses.append(f"{activity} {verb} {where}, {ending}")
        else:
            ending = f", and so did {activity}" if kind == "both" else ""
            clauses.append(f"lagged coupling {verb} {where}{ending}")
    return " ".join(f"{clause[0].upper()}{clause[1:]}." for clause in clauses)


def unexplained(kinds: pd.Series) -> str:
    """The sentence, if any, after a measure's significant findings, given their kinds."""
    if not (unclear := int((kinds == "unclear").sum())):
        return ""
    which = "" if unclear == len(kinds) else f" for {unclear} of these"
    return f"It is unclear{which} whether coupling or activity is the cause."


def verdict_title(kind: str) -> str:
    """The end of a figure's title."""
    named = {"both": "coupling and activity", "activity": "activity only", "coupling": "coupling"}
    return f" ({named[kind]})" if kind in named else ""
