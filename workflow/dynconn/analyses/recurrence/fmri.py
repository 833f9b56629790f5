"""Cuts a cleaned run of fMRI region series into windows of a few volumes."""

import numpy as np
import pandas as pd

from dynconn.analyses.recurrence.stored import Cut
from dynconn.errors import InputError
from dynconn.io.stored.bold import Bold
from dynconn.settings.analyses.recurrence import FMRI_WINDOW, WindowSettings
from dynconn.settings.recording import Recording

_FEWEST_VOLUMES = 3


def cut_fmri(run: Bold, recording: Recording, settings: WindowSettings) -> Cut:
    if run.kind != "regions" or not run.tr:
        raise InputError(
            "`recurrence` needs region series with a repetition time. Give a time × region table "
            "as `bold` with its `tr`, or name an `atlas` for the images."
        )
    length = max(round((settings.window or FMRI_WINDOW) / run.tr), _FEWEST_VOLUMES)
    count, window = run.series.shape[1] // length, length * run.tr
    # Runs come in arbitrary units, which would otherwise pass for states.
    spread = run.series[:, run.good_volumes].std(axis=1, keepdims=True)
    series = (run.series / np.where(spread > 0, spread, np.inf)).astype(np.float32)
    samples = series[:, : count * length].reshape(len(series), count, length).transpose(1, 0, 2)
    usable = run.good_volumes[: count * length].reshape(count, length).all(axis=1)
    starts = window * np.arange(count)
    windows = pd.DataFrame({"start": starts, "stop": starts + window, "place": range(count)})
    labels = {"subject": recording.subject, "session": recording.session, "recording": run.name}
    about = {"duration": run.series.shape[1] * run.tr, "window": window, "applied": run.applied}
    return Cut(
        windows.assign(**labels, condition=recording.condition)[usable],
        {"bold": samples[usable][:, run.good_sites]},
        [site for site, good in zip(run.sites, run.good_sites, strict=True) if good],
        np.full((run.good_sites.sum(), 3), np.nan),
        labels | about | {"reference": "none"},
    )
