"""Whether the verdict tells two coupled sources from sources that only respond or grow."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dynconn.connectivity.evidence import rhythms_between
from dynconn.methods.connectivity import evidence as gathering
from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.connectivity.verdict import Verdict, judge
from dynconn.methods.design.model import Model
from dynconn.methods.design.whole import whole_test
from dynconn.methods.states.episodes import scan
from dynconn.methods.wavelets import confined_bank
from dynconn.replication.backgrounds import Background, backgrounds
from dynconn.replication.claim import Claim, Plot, rate
from dynconn.simulate.coupling import CASES, source_trials

REPEATS = {"quick": 50, "full": 100}
MICROVOLTS, ALPHA = 8.0, 0.05
_N_TRIALS, _PERMUTATIONS, _BAND = 60, 499, (4.0, 7.0)
_CALLED = "Draws called coupling (%)"


def repeat(rng: np.random.Generator, full: bool, data: Path | None = None) -> list[dict[str, Any]]:
    return [
        {"background": name, "analysis": analysis, "case": case} | verdict._asdict()
        for name, background in backgrounds(data).items()
        for analysis, study in (("states", states_study), ("contrast", contrast_study))
        for case in CASES[1:]
        for verdict in [study(background, case, rng)]
    ]


def states_study(background: Background, case: str, rng: np.random.Generator) -> Verdict:
    """The least p-values that any state can get, with the defaults, in epochs from −1 to 1 s."""
    times, each = np.arange(2 * background.sfreq) / background.sfreq - 1, []
    bank = confined_bank(_BAND, 2.0, None)
    for subject in range(len(background.signals)):
        (trials,) = _trials(background, subject, [case], times, rng)
        trials = gathering.detrended(trials)
        found, middles = gathering.evidence_by_time(trials, background.sfreq, -1, bank, True)
        each.append(found)
    scans = scan(Evidence.stack(each), middles <= -2 * bank.widest, _PERMUTATIONS, rng)
    return Verdict(*(float(own.p_values.min()) for own in scans.values()))


def contrast_study(background: Background, case: str, rng: np.random.Generator) -> Verdict:
    """Against a condition in which nothing happens, from 0 to 0.5 s, in every rhythm."""
    times, rhythms = np.arange(background.sfreq // 2) / background.sfreq, rhythms_between(4, 30)
    subjects = range(len(background.signals))
    evidence = Evidence.stack(
        gathering.evidence_by_rhythm(trials, background.sfreq, rhythms, True)
        for subject in subjects
        for trials in _trials(background, subject, ["nothing", case], times, rng)
    )

    def test(values: np.ndarray) -> float:
        changes, model = values[1::2] - values[::2], Model.of_mean(len(subjects))
        return whole_test(model, changes @ changes.T, _PERMUTATIONS, rng).p_value

    return judge(evidence, test, np.repeat(subjects, 2))


def _trials(
    background: Background,
    subject: int,
    cases: list[str],
    times: np.ndarray,
    rng: np.random.Generator,
) -> list[np.ndarray]:
    maps = MICROVOLTS * rng.choice(background.maps)
    return [
        background.trials(subject, _N_TRIALS, len(times), rng)
        + maps @ source_trials(case, _N_TRIALS, times, rng).astype("f4")
        for case in cases
    ]


def claims(table: pd.DataFrame) -> list[Claim]:
    return [
        _claim(str(analysis), own.assign(called=own["p_coupling"] <= ALPHA))
        for analysis, own in table.groupby("analysis", sort=False)
    ]


def _claim(analysis: str, table: pd.DataFrame) -> Claim:
    groups = table.groupby(["background", "case"], sort=False)["called"]
    shares = groups.mean().reset_index()
    coupled = shares["case"] == "coupled"
    measured = [
        f"{background}: "
        + "; ".join(
            f"{case}, {rate(hits)}" for case, hits in own.groupby("case", sort=False)["called"]
        )
        for background, own in table.groupby("background", sort=False)
    ]
    drawn = shares.assign(called=100 * shares["called"])
    drawn.columns = ["Background", "What the two sources do", _CALLED]
    return Claim(
        "dynconn",
        f"The verdict of `{analysis}` finds lagged coupling, and does not take an evoked response "
        "or a rise in power for it.",
        "None. Bastos and Schoffelen (2016) describe the pitfall.",
        f"Draws called `coupling` or `both`, with two simulated theta sources of {MICROVOLTS:g} µV "
        f"in 12 subjects with {_N_TRIALS} trials. {'. '.join(measured)}.",
        "On each background, at most 10% of each case without coupling, and at least 80% of those "
        "in which the sources lock at 60° for 0.45 s.",
        bool(shares["called"][coupled].min() >= 0.8 and shares["called"][~coupled].max() <= 0.1),
        Plot(drawn, "What the two sources do", _CALLED, "Background", marks=(10, 80)),
        analysis=analysis,
    )
