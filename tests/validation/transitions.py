"""Transitions at the joins of real recordings of two conditions."""

import mne

from in_process import Run, write_recordings
from validation.joins import ARITHMETIC, EYES, both_runs, joined
from validation.row import Row, share

# Both orders, with the join off centre.
PIECES = {
    EYES: [[(0, 0, 40), (1, 0, 60)], [(1, 0, 60), (0, 0, 40)]],
    ARITHMETIC: [[(0, 70, 160), (1, 0, 60)], [(1, 0, 60), (0, 0, 50)]],
}


def faint_study(data, work):
    """People whose eyes change little but a rhythm, and nothing else differs between the halves."""
    rows, joins = [], {}
    for subject, (opened, closed) in both_runs(data, EYES, aside=True).items():
        rhythm = 0.5 * closed.filter(7, 25).get_data(tmax=60)
        later = opened.times[: rhythm.shape[1]] >= 30
        for during in (later, ~later):
            joins[f"r{len(rows)}_raw"] = 30
            raw = mne.io.RawArray(opened.get_data(tmax=60) + during * rhythm, opened.info)
            rows.append({"raw": raw, "subject": subject})
    work.mkdir()
    return Run(work, data=write_recordings(work, rows)), joins, len(rows)


def joined_study(data, work, pairs, aside):
    """The cleaned study, each recording's join, and their minutes."""
    rows, joins, seconds = [], {}, 0
    for subject, runs in both_runs(data, pairs, aside).items():
        for pieces in PIECES[pairs]:
            joins[f"r{len(rows)}_raw"] = pieces[0][2] - pieces[0][1]
            rows.append({"raw": joined(runs, pieces), "subject": subject})
            seconds += rows[-1]["raw"].duration
    work.mkdir(exist_ok=True)
    return Run(work, data=write_recordings(work, rows)), joins, seconds / 60


def count(found, joins, method):
    """The joins that were found, and the other transitions. An alarm may be up to 10 s late."""
    own = found[found["method"] == method]
    if method == "segmentation":
        near = (own["time"] - own["recording"].map(joins)).abs() <= 4
    else:
        near = (own["alarm_time"] - own["recording"].map(joins)).between(0, 10)
    hits = own.loc[near, "recording"].nunique()
    return hits, len(own) - hits


def _rows(run, joins, minutes, what, in_view):
    found = run.transitions()
    plain = run.transitions(methods="segmentation", features=["log_covariance", "invariant_space"])

    def offline(table):
        hits, others = count(table, joins, "segmentation")
        return f"{share(hits, len(joins))}; {others / len(joins):.1f} others a recording"

    def causal(method):
        hits, others = count(found, joins, method)
        return f"{share(hits, len(joins))}; {2 * others / minutes:.1f} others in 2 min"

    return [
        Row(
            "Joins found within 4 s by `segmentation`",
            what,
            offline(found),
            f"With `features: [log_covariance, invariant_space]`: {offline(plain)}",
            in_view,
        ),
        Row(
            "Joins with an alarm of `power_shift` within 10 s",
            what,
            causal("power_shift"),
            f"Maheshwari 2022, `invariant_space`: {causal('invariant_space')}. "
            f"`crv`: {causal('crv')}",
            "Yes" if in_view == "Yes" else "No",
        ),
    ]


def rows(data, work):
    mne.set_log_level("error")
    found, partly = [], "For the other features, not for `band_power`"
    for pairs, aside, in_view in (
        (EYES, True, partly),
        (ARITHMETIC, True, "No"),
        (EYES, False, "Yes"),
        (ARITHMETIC, False, "Yes"),
    ):
        study = joined_study(data, work / str(len(found)), pairs, aside)
        what = f"{pairs.title}, {len(study[0].subjects)} people, joined in both orders"
        found += _rows(*study, what, in_view)
    what = "Simulated: a minute with open eyes of 3 people, plus their closed eyes' 7–25 Hz at half"
    return found + _rows(*faint_study(data, work / "faint"), f"{what} size in one half", partly)
