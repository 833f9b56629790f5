"""Writes one subject of the simulated senders and receivers, as fMRIPrep would leave it."""

from pathlib import Path

import numpy as np
import pandas as pd

from dynconn.io.fmri.writer import write_surface_bold
from dynconn.io.results import write_json, write_table
from dynconn.methods.head.cortex import template_cortex
from dynconn.seeds import generator
from dynconn.settings.recording import Recording
from dynconn.settings.simulations.driven_patches import DrivenPatches
from dynconn.simulate.driven_patches import TR, planted_truth, simulate_patches, with_nuisance

_FSAVERAGE3 = 1284


def run(truth: Path, recordings: list[Recording], settings: DrivenPatches, seed: int) -> None:
    (recording,) = recordings
    assert recording.bold
    rng, cortex = generator(seed, "driven_patches", recording.subject), template_cortex(_FSAVERAGE3)
    n_volumes = int(np.ceil(settings.duration / TR))
    series, confounds = with_nuisance(
        simulate_patches(cortex, n_volumes, settings.effect, rng), rng
    )
    write_surface_bold(recording.bold, series, TR)
    name = f"sub-{recording.subject}_task-rest_desc-confounds_timeseries.tsv"
    write_table(recording.bold.with_name(name), pd.DataFrame(confounds))
    write_json(truth / "truth.json", planted_truth(settings.effect))
