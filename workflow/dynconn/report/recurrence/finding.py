"""The finding of the recurrence analysis."""

from dynconn.report.comparisons.wording import feature_finding
from dynconn.report.recurrence.results import RecurrenceResults, feature_name
from dynconn.report.verdicts import verdict_finding
from dynconn.report.words import count, number, p_value, series

_FEWEST_SUBJECTS = 6


def finding(results: RecurrenceResults) -> str:
    parts = [_existence(results)]
    if results.test.significant and results.n_states > 1:
        if results.chosen.stable:
            parts.append(_verdicts(results))
        parts.append(_comparisons(results))
    return " ".join(filter(None, parts))


def _comparisons(results: RecurrenceResults) -> str:
    tests = results.tests
    if len(tests) and results.n_subjects < _FEWEST_SUBJECTS and not tests["significant"].any():
        return "There are too few subjects to compare conditions or groups."
    return feature_finding(tests, feature_name)


def _existence(results: RecurrenceResults) -> str:
    test, many, whom = results.test, results.n_states, count(results.n_subjects, "subject")
    shown = p_value(test.p_value)
    against = (
        f"p {'' if '<' in shown else '= '}{shown} against {test.n_surrogates} stationary surrogates"
    )
    if not test.significant:
        forced = f" The {many} states that were asked for may be noise." if many > 1 else ""
        return f"There is no evidence of more than one state in {whom} ({against}).{forced}"
    if many == 1:
        return f"One state was asked for, but the recordings are not stationary ({against})."
    if not results.chosen.stable:
        which = (
            f"the {many} states asked for do not"
            if results.settings.n_states
            else "no set of states"
        )
        verb = "come" if results.settings.n_states else "comes"
        return (
            f"The recordings of {whom} change over time ({against}), but {which} {verb} back in "
            f"both {results.halves} (κ = {results.chosen.stability:.2f}). The {many} states "
            "here only describe these data."
        )
    dwell = results.states["dwell_time"].dropna()
    span = series(dict.fromkeys(number(own, 2) for own in (dwell.min(), dwell.max())), "to")
    recur = (results.states["n_visits"] > results.states["n_subjects"]).any()
    return (
        f"{many} states {'recur' if recur else 'occur'} in {whom} ({against}), with visits of "
        f"{span} s on average. Both {results.halves} give them (κ ≥ "
        f"{results.chosen.stability:.2f})."
    )


def _verdicts(results: RecurrenceResults) -> str:
    rows = results.states.dropna(subset="kind")
    if rows["kind"].nunique() == 1:
        weakest = rows.nlargest(
            1, "p_activity" if "activity" in set(rows["kind"]) else "p_coupling"
        )
        return verdict_finding(weakest.assign(place="between them"), "differed", "state", False)
    places = [f"in state {state}" for state in rows["state"]]
    return verdict_finding(rows.assign(place=places), "stood out", "state", locked=False)
