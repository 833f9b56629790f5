"""The networks of a whole study, and the comparisons that its labels call for."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.comparisons.comparison import Comparison
from dynconn.comparisons.questions import comparisons_of, with_sessions
from dynconn.comparisons.trial_counts import adjusting_for_trials
from dynconn.connectivity.evidence import stored_evidence
from dynconn.connectivity.group import member_files
from dynconn.errors import InputError
from dynconn.io.results import read_arrays, read_table
from dynconn.io.stored.axes import channel_coords, channels_of
from dynconn.methods.connectivity.bands import in_band
from dynconn.methods.connectivity.evidence import Evidence
from dynconn.settings.design import StudyDesign


def read_labelled(path: Path) -> pd.DataFrame:
    """A table in which a missing group, condition or session is empty text."""
    table = read_table(path)
    for column in table.columns.intersection(["group", "condition", "session"]):
        table[column] = table[column].astype(object).fillna("").astype(str)
    return table


def read_members(files: list[Path], aligned: Path | None, cohort: Path) -> dict[str, xr.Dataset]:
    """The stored arrays of each subject who takes part, in the cohort's order."""
    members = read_labelled(cohort)
    located = member_files(files, aligned, members)
    return {name: read_arrays(located[name]) for name in members["subject"].unique()}


def load_networks(
    stored: dict[str, xr.Dataset], cohort: Path, band: str
) -> tuple[xr.Dataset, Evidence, np.ndarray]:
    """`weight` as network × source × target, each network's evidence, and its rhythms' ends.

    The channels are in the first subject's order.
    """
    members, first = read_labelled(cohort), in_band(next(iter(stored.values())), band)
    nodes: dict[str, Any] = dict.fromkeys(("source", "target", "channel"), channels_of(first)[0])
    each = []
    weights, rows, used, available = [], [], [], []
    for member in members.itertuples():
        own = in_band(stored[member.subject], band).sel(nodes | {"condition": member.condition})
        each.append(own)
        weights.append(own["network"].to_numpy())
        rows += [(member.subject, member.group, member.condition)] * own.sizes["block"]
        used += [int(own["n_trials"])] * own.sizes["block"]
        available += [int(own["n_available"])] * own.sizes["block"]
    labels = dict(zip(("subject", "group", "condition"), zip(*rows, strict=True), strict=True))
    evidence, ends = stored_evidence(each)
    study = xr.Dataset(
        {
            "weight": (("network", "source", "target"), np.concatenate(weights)),
            "n_trials": ("network", used),
            "n_available": ("network", available),
        },
        {name: ("network", list(values)) for name, values in labels.items()}
        | {"lobe": ("channel", first["lobe"].to_numpy())}
        | channel_coords(*channels_of(first)),
        {key: first.attrs[key] for key in ("window", "reference", "averaged", "consecutive")},
    )
    return study, evidence, np.column_stack([first["lower_end"].sel(part=ends), ends])


def network_labels(networks: xr.Dataset) -> pd.DataFrame:
    """Each network's subject, group, condition and block, which counts from 1."""
    columns = {name: networks[name].to_numpy() for name in ("subject", "group", "condition")}
    labels = pd.DataFrame(columns, dtype=str)
    return labels.assign(block=labels.groupby(["subject", "condition"]).cumcount() + 1)


def study_comparisons(
    networks: xr.Dataset, design: StudyDesign, follows_trials: bool
) -> list[Comparison]:
    """`follows_trials` says that the measure's chance level depends on the number of trials."""
    labels = with_sessions(network_labels(networks), design)
    if follows_trials:
        design = adjusting_for_trials(design, labels.assign(n_trials=networks["n_trials"].data))
    if not (found := comparisons_of(labels, design)):
        raise InputError(
            "`contrast` has nothing to compare: there is one condition, "
            f"'{labels['condition'][0]}', and no two groups. Name two in `epochs.conditions`, or "
            "add a `group` column to the table."
        )
    return found
