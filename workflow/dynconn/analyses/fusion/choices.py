"""Turns the settings into what one subject's data allow."""

import numpy as np

from dynconn.analyses.fusion.aligned import Aligned
from dynconn.errors import InputError
from dynconn.methods.fusion.fuse import Choices
from dynconn.methods.fusion.model import Penalties
from dynconn.settings.analyses.fusion import FitSettings

USUAL_LAG_SECONDS, USUAL_LAG_VOLUMES = 12.0, 4


def fit_choices(own: Aligned, settings: FitSettings) -> Choices:
    n_volumes = int(own.good.sum())
    most = {"fmri_atoms": n_volumes // 2, "eeg_atoms": min(*own.spectrum.shape[:2], n_volumes // 2)}
    for name, limit in (most | {"common_atoms": most["eeg_atoms"]}).items():
        if (asked := getattr(settings, name) or 0) > limit:
            raise InputError(
                f"`{name}` is {asked}, but the data support at most {limit}. Lower it."
            )
    given = settings.model_dump(exclude_none=True)
    penalties = {name: given[name] for name in Penalties._fields if given.get(name, "bic") != "bic"}
    others = {name: given[name] for name in Choices.__dataclass_fields__ if name in given}
    return Choices(**others, penalties=penalties)


def longest_lag(own: Aligned, seconds: float | None) -> int:
    """In volumes."""
    most = int(np.bincount(own.runs).max()) // 4
    if seconds is None:
        return min(round(USUAL_LAG_SECONDS / own.tr) if own.tr else USUAL_LAG_VOLUMES, most)
    if seconds and not own.tr:
        raise InputError("`max_lag` is in seconds, but the TR is missing. Add a `tr` column.")
    if (lag := round(seconds / (own.tr or 1))) > most:
        raise InputError(f"a `max_lag` of {seconds:g} s is over a quarter of the run. Lower it.")
    return lag
