"""Recurring states in real recordings: known conditions, surrogates, and planted states."""

import mne
import numpy as np
import pandas as pd

from dynconn.analyses.recurrence.timelines import compare_dynamics, with_cells
from dynconn.io.stored.cleaned import read_cleaned
from dynconn.methods.recurrence.agreement import share_alike
from dynconn.methods.recurrence.discovery import find_states
from dynconn.methods.recurrence.persistence import shared_axes
from dynconn.methods.recurrence.rhythms import band_windows
from dynconn.methods.recurrence.states import markov_states
from dynconn.methods.recurrence.stationarity import Session, describe_and_test
from dynconn.methods.transitions.detection import Signal
from dynconn.settings.analyses.recurrence import RHYTHMS, RecurrenceSettings
from dynconn.settings.design import StudyDesign
from dynconn.simulate import recurring
from in_process import Run, write_recordings
from recurring import Recurrence
from validation.joins import ARITHMETIC, EYES, both_runs, joined
from validation.row import Row, share, typical

BLOCK, STRENGTH = 20, 0.7
PLANTED = "Simulated states of 0.7 times a channel's amplitude in real rest (Zyma et al. 2019)"


def in_turn(data, work, pairs):
    """The whole analysis with its defaults, and with two states where it chooses otherwise."""
    pieces = [(run, start, start + BLOCK) for start in range(0, 60, BLOCK) for run in (0, 1)]
    runs = both_runs(data, pairs, aside=True)
    work.mkdir()
    table = write_recordings(
        work, [{"raw": joined(runs[own], pieces), "subject": own} for own in runs]
    )
    run = Recurrence(work, data=table)
    if (chosen := len(run.table("states"))) != 2:
        (work / "two").mkdir()
        run = Recurrence(work / "two", {"n_states": 2}, data=table)
    windows = run.table("windows")
    truth = (windows["start"] // BLOCK % 2).to_numpy(int)

    def right(column):
        hits = pd.Series(windows[column] - 1 == truth)
        hits = hits if hits.mean() > 0.5 else ~hits
        return typical(100 * hits.groupby(windows["subject"]).mean().to_numpy(), "%", 0)

    return Row(
        "Time on the right side, with two states",
        f"{pairs.title}, {len(runs)} people, {BLOCK} s of each in turn",
        f"{right('state')}; left to itself, it takes {chosen} states",
        f"Sliding windows with k-means: {right('kmeans_state')}",
        "Yes, for the rule on likeness" if pairs is EYES else "No",
    )


def resting(data, work, table, subjects, which=0):
    """Cleaned and average-referenced: each subject's values, with the rate and the positions."""
    work.mkdir()
    run, found = Run(work, data={"table": data / table, "subjects": list(subjects)}), []
    for folder in run.each("cleaned"):
        raw = read_cleaned(folder)[which].open()
        values = raw.get_data(tmax=170, units="uV").astype(np.float32)
        found.append(values - values.mean(axis=0))
    return found, raw.info["sfreq"], np.array([own["loc"][:3] for own in raw.info["chs"]])


def sessions_of(signals, sfreq):
    cut = [band_windows(Signal.of(own, sfreq), 1, list(RHYTHMS.values())) for own in signals]
    return lambda: [Session.of(rhythms, subject) for subject, rhythms in enumerate(cut)]


def surrogates(sources, rng):
    claimed = []
    for signals, sfreq, _ in sources:
        for size in [1, 2, 3] * 6:
            chosen = (signals[own] for own in rng.choice(len(signals), size, replace=False))
            made = [recurring.stationary(own[:, : round(90 * sfreq)], rng) for own in chosen]
            claimed.append(describe_and_test(sessions_of(made, sfreq), 19, rng)[1].p_value <= 0.05)
    return Row(
        "Stationary studies said to have more than one state",
        "Phase-randomised rest of 1 to 3 people, with 14, 19 or 64 channels (van Hees et al. 2018; "
        "Zyma et al. 2019; Schalk et al. 2004)",
        share(sum(claimed), len(claimed)),
        "A hidden Markov model or k-means alone: all",
        "No",
    )


def planted(signals, sfreq, positions, count, dwells, rng):
    patterns, made, truth = recurring.draw_patterns(count, len(positions), rng), [], []
    for values, dwell in zip(signals, dwells, strict=True):
        timeline = recurring.draw_timeline(count, values.shape[1], sfreq, dwell, rng)
        made.append(
            recurring.with_states(values, positions, sfreq, patterns, timeline, STRENGTH, rng)
        )
        truth.append(timeline[round(sfreq / 2) :: round(sfreq)][: int(len(timeline) / sfreq)])
    return sessions_of(made, sfreq), truth


def counts(source, rng):
    exact, right, rival, naming = [], [], [], []
    for count in [2, 3, 4, 5] * 5:
        sessions, truth = planted(*source, count, [10] * len(source[0]), rng)
        found = find_states(sessions, rng, n_surrogates=19)
        exact.append(found.n_states == count)
        right.append(100 * share_alike(found.states, np.concatenate(truth)))
        rival.append(100 * share_alike(found.sliding, np.concatenate(truth)))
        owners = np.repeat(range(len(truth)), [len(own) for own in truth])
        naming.append(100 * pd.crosstab(owners, found.states, normalize="columns").max().max())
    what = f"{PLANTED}, {len(source[0])} people, visits of 10 s"
    return [
        Row("Planted counts from 2 to 5 that are recovered", what, share(sum(exact), 20), "", "No"),
        Row(
            "Time in the planted state",
            what,
            typical(right, "%", 0),
            f"Sliding windows with k-means: {typical(rival, '%', 0)}",
            "No",
        ),
        Row(
            "The most that one person holds of any state",
            what,
            typical(naming, "%", 0),
            f"Equal shares: {100 / len(source[0]):.0f}%. States that name people: 100%",
            "No",
        ),
    ]


def dwell_times(source, rng):
    found, false, size = [], [], len(source[0])
    for _ in range(10):
        longer = rng.permutation(size) % 2
        sessions, _ = planted(*source, 3, np.where(longer, 12, 6), rng)
        series = describe_and_test(sessions, 0, rng)[0]
        windows = pd.concat(
            pd.DataFrame({"place": own.places, "subject": str(own.subject)}) for own in series
        ).reset_index(drop=True)
        windows["state"] = 1 + markov_states(series, shared_axes(series), 3, rng)
        windows = windows.assign(start=windows["place"], stop=windows["place"] + 1, recording="")
        for groups in (longer, *(rng.permutation(longer) for _ in range(4))):
            design = StudyDesign(groups={str(n): str(own) for n, own in enumerate(groups)})
            cells = with_cells(windows.assign(condition=None, session=None), design)
            tests = compare_dynamics(cells, 3, design, RecurrenceSettings(permutations=999), 0)
            if groups is longer:
                found.append(tests.query("metric == 'dwell_time'")["significant"].any())
            else:
                false.append(tests["significant"].any())
    return Row(
        "Group differences in dwell time (6 s against 12 s) that are found",
        f"{PLANTED}, {size} people, three states",
        f"{share(sum(found), 10)}; any difference between random groups in {share(sum(false), 40)}",
        "",
        "Half of the people",
    )


def fmri(data, rng):
    series = [
        pd.read_csv(data / f"abide-regions/{number}.tsv", sep="\t").to_numpy("f4").T[:, :175]
        for number in range(21, 41)
    ]

    def p_value(runs):
        scaled = (own / own.std(axis=1, keepdims=True) for own in runs)
        cut = [own.reshape(len(own), -1, 5).swapaxes(0, 1) for own in scaled]
        sessions = [Session.of([own], subject) for subject, own in enumerate(cut)]
        return describe_and_test(lambda: sessions, 19, rng)[1].p_value

    series = [own - own.mean(axis=1, keepdims=True) for own in series]
    nulls = [
        p_value([recurring.stationary(own, rng) for own in series[n % 4 :: 4]]) for n in range(40)
    ]
    return Row(
        "Stationary fMRI studies said to have more than one state",
        "Phase-randomised regions of 5 people (ABIDE, Preprocessed Connectomes Project)",
        share(sum(own <= 0.05 for own in nulls), len(nulls)),
        "A hidden Markov model or k-means alone: all",
        "No",
    )


def rows(data, work):
    mne.set_log_level("error")
    rng = np.random.default_rng
    everyone = resting(data, work / "all", ARITHMETIC.table, [f"{n:02d}" for n in range(22)])
    aside = (everyone[0][1::2], *everyone[1:])
    eyes = resting(data, work / "closed", EYES.table, EYES.aside, which=1)
    headset = resting(data, work / "headset", "emotiv-rest/recordings.tsv", map(str, range(13, 25)))
    return [
        in_turn(data, work / "eyes", EYES),
        in_turn(data, work / "sums", ARITHMETIC),
        surrogates([headset, aside, eyes], rng(0)),
        fmri(data, rng(1)),
        *counts(aside, rng(2)),
        dwell_times(everyone, rng(3)),
    ]
