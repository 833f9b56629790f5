"""The networks of a whole study, and the comparisons that its labels call for."""

from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.connectivity.evidence import stored_evidence
from dynconn.connectivity.group import member_files
from dynconn.errors import InputError
from dynconn.io.results import read_arrays, read_table
from dynconn.io.stored.axes import channel_coords, channels_of
from dynconn.io.stored.bands import in_band
from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.contrast.design import Design

COMPARISON = ["comparison", "condition", "a", "b"]


@dataclass(frozen=True)
class Comparison:
    labels: dict[str, str | None]
    """The columns `COMPARISON`. Groups are compared within one `condition`."""
    design: Design


def read_labelled(path: Path) -> pd.DataFrame:
    """A table in which a missing group or condition is empty text."""
    table = read_table(path)
    for column in table.columns.intersection(["group", "condition"]):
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


def comparisons_of(labels: pd.DataFrame) -> list[Comparison]:
    """Every pair of conditions, and in each condition every pair of groups."""
    found, conditions = [], labels["condition"].unique()
    for a, b in combinations(conditions, 2):
        design = _conditions_design(*(labels[labels["condition"] == name] for name in (a, b)))
        found.append(
            Comparison(dict(zip(COMPARISON, ("conditions", None, a, b), strict=True)), design)
        )
    for condition in conditions:
        own = labels[(labels["condition"] == condition) & (labels["group"] != "")]
        for a, b in combinations(own["group"].unique(), 2):
            sets = [own.index[own["group"] == name].to_numpy() for name in (a, b)]
            names = dict(zip(COMPARISON, ("groups", condition, a, b), strict=True))
            found.append(Comparison(names, Design(sets[0], sets[1], paired=False)))
    if not found:
        raise InputError(
            f"`contrast` has nothing to compare: there is one condition, '{conditions[0]}', and no "
            "two groups. Name two in `epochs.conditions`, or add a `group` column to the table."
        )
    return found


def _conditions_design(first: pd.DataFrame, second: pd.DataFrame) -> Design:
    """Within the subjects who have both conditions, or between those with one if they are more."""
    both = first.reset_index().merge(second.reset_index(), on=["subject", "block"])
    a, b = (own.index[~own["subject"].isin(both["subject"])].to_numpy() for own in (first, second))
    if len(both) >= min(len(a), len(b)):
        return Design(both["index_x"].to_numpy(), both["index_y"].to_numpy(), paired=True)
    return Design(a, b, paired=False)
