"""Finds the group's change points by each method, and gives each a p-value."""

from collections import defaultdict
from typing import Any

import numpy as np
import xarray as xr

from dynconn.analyses.states.group import GroupNetworks
from dynconn.analyses.states.separation import separation_of
from dynconn.errors import InputError
from dynconn.io.results import open_arrays
from dynconn.methods.states import innovation, similarity, subspace
from dynconn.methods.states.boundary_test import BoundaryTest, boundary_test
from dynconn.methods.states.consensus import consensus_change_points
from dynconn.seeds import generator
from dynconn.settings.analyses.states import ChangePointSettings

COLUMNS = (
    *("condition", "measure", "method", "time", "p_value"),
    *("p_adjusted", "significant", "primary", "band"),
)
# What a method leaves for the report to draw, and its axes after condition and measure.
EVIDENCE_AXES = {"similarity": ["time", "other_time"]} | {
    name: ["time"] for name in ("strength", "votes", "matching", "support")
}
_DEFAULT_RANK = 8


def find_change_points(
    group: GroupNetworks, settings: ChangePointSettings, seed: int
) -> tuple[list[dict[str, Any]], xr.Dataset, np.ndarray]:
    """One band's rows, what the methods saw, and the mean waveforms."""
    _check(settings, group)
    # Enough surrogates that a p-value can pass the level that is left for each family.
    n_surrogates = max(settings.surrogates, int(4 * group.n_families / settings.alpha))
    rows, waveforms, shown = [], [], defaultdict(list)
    for condition in group.files:
        by_measure, waveform = group.load(condition)
        waveforms.append(waveform)
        for measure, edges in by_measure.items():
            test = boundary_test(edges, n_surrogates, generator(seed, condition, measure))
            shown["strength"].append(edges.mean(axis=(0, 2)))
            for method in settings.methods:
                rng = generator(seed, condition, measure, method)
                found, drawn = _propose(method, edges, test, group, settings, rng)
                for name, values in drawn.items():
                    shown[name].append(values)
                primary = (measure, method) == (group.measures[0], settings.methods[0])
                for step, p_value in test.assess(found, settings.alpha / group.n_families).items():
                    significant = p_value <= settings.alpha / group.n_families
                    labels = (condition, measure, method, group.times[step])
                    verdict = (p_value, min(1, p_value * group.n_families), significant, primary)
                    rows.append(dict(zip(COLUMNS, (*labels, *verdict, group.band), strict=True)))
    return rows, _evidence(shown, group).assign_attrs(surrogates=n_surrogates), np.array(waveforms)


def _check(settings: ChangePointSettings, group: GroupNetworks) -> None:
    if settings.max_rank and settings.max_rank > len(group.channels):
        raise InputError(
            f"`states.max_rank` is {settings.max_rank}, but the networks have only "
            f"{len(group.channels)} channels. Lower it or leave it out."
        )
    if 2 * settings.min_duration > (span := len(group.times) * group.step):
        raise InputError(
            f"Two states of {settings.min_duration:g} s do not fit in the {span:.3g} s that can be "
            "analysed. Lower `states.min_duration` or lengthen `epochs.window`."
        )


def _propose(
    method: str,
    edges: np.ndarray,
    test: BoundaryTest,
    group: GroupNetworks,
    settings: ChangePointSettings,
    rng: np.random.Generator,
) -> tuple[list[int], dict[str, np.ndarray]]:
    """A method's candidate boundaries, as time steps, and its evidence."""
    limits = max(1, round(settings.min_duration / group.step)), settings.max_states
    if method == "similarity":
        cosines = similarity.network_similarity(edges, settings.energy)
        affinity = similarity.with_closeness(
            cosines, group.times, settings.time_weight, settings.time_scale
        )
        return similarity.spectral_change_points(affinity, *limits, rng), {"similarity": affinity}
    if method == "subspace":
        samples = subspace.draw_samples(len(edges), settings.bootstraps, rng)
        distances = subspace.subspace_distances(edges, samples, settings.max_rank or _DEFAULT_RANK)
        votes = subspace.count_votes(distances)
        return subspace.vote_peaks(votes, *limits), {"votes": votes}
    if method == "innovation":
        separation = separation_of(group, settings)
        support = innovation.supports(edges, separation, settings.support_threshold)
        matching = innovation.simple_matching(support)
        drawn = {"matching": matching, "support": support.mean(axis=1)}
        return innovation.matching_dips(matching, *limits), drawn
    level = settings.alpha / group.n_families
    return consensus_change_points(test, level, *limits, settings.min_share), {}


def _evidence(shown: dict[str, list[np.ndarray]], group: GroupNetworks) -> xr.Dataset:
    outer = (len(group.files), len(group.measures))
    arrays = {
        name: (
            ["condition", "measure", *EVIDENCE_AXES[name]],
            np.reshape(each, outer + each[0].shape),
        )
        for name, each in shown.items()
    }
    return xr.Dataset(arrays, group.coords() | {"other_time": group.times})


def described(evidence: xr.Dataset, waveforms: np.ndarray, group: GroupNetworks) -> xr.Dataset:
    """With all that the report says of the signals, whatever the band."""
    header = group.header.attrs
    units = {"units": "µV/cm²" if header["csd_input"] else "µV"}
    return (
        evidence.assign(waveform=(["condition", "channel", "epoch_time"], waveforms, units))
        .assign_coords(epoch_time=group.header["epoch_time"].to_numpy())
        .assign(cycles=group.header["cycles"])
        .assign_attrs(reference="csd" if header["csd_input"] else header["reference"])
        .assign_attrs(consecutive=header["consecutive"], trials_per_block=_block_sizes(group))
    )


def _block_sizes(group: GroupNetworks) -> list[int]:
    """The fewest and the most trials across which any network was computed."""
    sizes = []
    for condition, files in group.files.items():
        for file in files:
            with open_arrays(file) as arrays:
                sizes.append(int(arrays["trials_per_block"].sel(condition=condition)))
    return [min(sizes), max(sizes)]
