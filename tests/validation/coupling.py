"""The verdict on coupling, with simulated sources on real background EEG."""

from pathlib import Path

import pandas as pd

from dynconn.replication.experiments import coupling_verdicts as experiment
from dynconn.seeds import generator
from validation.row import Row, share

IN_VIEW = {
    "64": "No; other runs of four of the six people were",
    "19": "No; ten other people were",
}


def rows(data: Path, work: Path) -> list[Row]:
    draws = range(experiment.REPEATS["quick"])
    streams = (generator(0, "coupling_verdicts", str(draw)) for draw in draws)
    table = pd.DataFrame([row for rng in streams for row in experiment.repeat(rng, False, data)])
    found = []
    for (background, analysis), own in table.groupby(["background", "analysis"], sort=False):
        called = (own["p_coupling"] <= experiment.ALPHA).groupby(own["case"], sort=False).sum()
        source = f"Simulated sources of {experiment.MICROVOLTS:g} µV on: {background}"
        seen = next(text for key, text in IN_VIEW.items() if f"{key} channels" in background)
        false = "; ".join(
            f"{case}: {share(hits, len(draws))}" for case, hits in called.drop("coupled").items()
        )
        hits = share(called["coupled"], len(draws))
        found.append(Row(f"Coupled sources found by `{analysis}`", source, hits, "", seen))
        found.append(
            Row(f"Uncoupled ones that `{analysis}` calls coupled", source, false, "", seen)
        )
    return found
