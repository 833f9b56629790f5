"""Measures the distances among all networks, and tests conditions and groups against each other."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.contrast.study import (
    COMPARISON,
    Comparison,
    comparisons_of,
    load_networks,
    network_labels,
    read_members,
)
from dynconn.analyses.contrast.verdicts import verdict_maps, verdict_of, with_kinds
from dynconn.io.results import write_arrays, write_table
from dynconn.io.stored.axes import channels_of
from dynconn.io.stored.bands import band_names, join_bands
from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.contrast import distance_tests, effects
from dynconn.methods.contrast.design import holm
from dynconn.methods.contrast.edge_tests import column_test, lobe_connectivity
from dynconn.methods.edges import edge_nodes, to_edges
from dynconn.methods.graphs.distances import graph_distance, pairwise_distances
from dynconn.seeds import generator
from dynconn.settings.analyses.contrast import ComparisonSettings

_TESTS = [
    *("distance", "test", *COMPARISON, "paired", "n_a", "n_b", "statistic", "p_value"),
    *("p_adjusted", "significant", "effect", "effect_low", "effect_high"),
    *("distance_of_means", "smallest_p", "primary", "p_coupling", "p_activity", "kind", "band"),
]
_CHANGES = [*COMPARISON, "source", "target", "mean_a", "mean_b", "change", "p_value", "p_adjusted"]
_LOBES = ["subject", "group", "condition", "block", "source", "target", "weight"]


def run(
    networks: list[Path],
    cohort: Path,
    tests: Path,
    edges: Path,
    lobes: Path,
    lobe_tests: Path,
    arrays: Path,
    settings: ComparisonSettings,
    seed: int,
    aligned: Path | None = None,
) -> None:
    stored = read_members(networks, aligned, cohort)
    first = next(iter(stored.values()))
    bands = band_names(first)
    found = {band: _compare(stored, cohort, band, len(bands), settings, seed) for band in bands}

    def table(name: str) -> pd.DataFrame:
        each = (own[name].assign(band=band) for band, (own, _) in found.items())
        return pd.concat(each, ignore_index=True)

    rows, family = table("tests"), ["distance", "test", "comparison"]
    rows["p_adjusted"] = rows.groupby(family)["p_value"].transform(lambda own: holm(own.to_numpy()))
    rows["significant"] = rows["p_adjusted"] <= settings.alpha
    write_table(tests, with_kinds(rows, family, settings.alpha), _TESTS)
    write_table(edges, table("edges"), [*_CHANGES, "band"])
    write_table(lobes, table("lobes"), [*_LOBES, "band"])
    write_table(lobe_tests, table("lobe_tests"), [*_CHANGES, "significant", "band"])
    by_band = {band: own for band, (_, own) in found.items()}
    write_arrays(arrays, join_bands(by_band, "band" in first.dims))


def _compare(
    stored: dict[str, xr.Dataset],
    cohort: Path,
    band: str,
    n_bands: int,
    settings: ComparisonSettings,
    seed: int,
) -> tuple[dict[str, pd.DataFrame], xr.Dataset]:
    """One band's tables and arrays."""
    study, evidence, rhythms = load_networks(stored, cohort, band)
    weights, labels = study["weight"].to_numpy(), network_labels(study)
    comparisons = comparisons_of(labels)
    distances: dict[str, np.ndarray] = {
        name: pairwise_distances(weights, name, settings.spectral_order)
        for name in settings.distances
    }
    tests = _test_table(weights, evidence, distances, comparisons, settings, seed)

    channels = np.array(channels_of(study)[0])
    ends = list(zip(*(channels[nodes] for nodes in edge_nodes(len(channels))), strict=True))
    changes = _changes(to_edges(weights), ends, comparisons, n_bands, settings, seed)
    tables = {"tests": tests, "edges": changes[changes["significant"]]}
    tables |= {"lobes": pd.DataFrame(), "lobe_tests": pd.DataFrame()}
    if by_lobe := lobe_connectivity(weights, study["lobe"].to_numpy().tolist()):
        each = [labels.assign(source=a, target=b, weight=own) for (a, b), own in by_lobe.items()]
        values = np.transpose(list(by_lobe.values()))
        tables["lobes"] = pd.concat(each)
        tables["lobe_tests"] = _changes(values, list(by_lobe), comparisons, n_bands, settings, seed)

    means = [[weights[own].mean(axis=0) for own in (c.design.a, c.design.b)] for c in comparisons]
    sets = labels.groupby(["condition", "group"], sort=False).indices
    study = study.assign(
        separation=(("distance", "network", "other_network"), np.array(list(distances.values()))),
        mean=(("set", "source", "target"), [weights[own].mean(axis=0) for own in sets.values()]),
        change=(("comparison", "source", "target"), np.diff(means, axis=1)[:, 0]),
    ).assign_coords(
        distance=list(distances),
        set_condition=("set", [condition for condition, _ in sets]),
        set_group=("set", [group for _, group in sets]),
    )
    return tables, study.assign(verdict_maps(evidence, [c.design for c in comparisons], rhythms))


def _test_table(
    weights: np.ndarray,
    evidence: Evidence,
    distances: dict[str, np.ndarray],
    comparisons: list[Comparison],
    settings: ComparisonSettings,
    seed: int,
) -> pd.DataFrame:
    verdicts = [
        verdict_of(evidence, own.design, settings.permutations, _generator(seed, own))
        for own in comparisons
    ]
    rows = []
    for name, matrix in distances.items():
        for comparison, verdict in zip(comparisons, verdicts, strict=True):
            design = comparison.design
            means = [weights[own].mean(axis=0) for own in (design.a, design.b)]
            apart = float(graph_distance(means[0], means[1], name, settings.spectral_order))
            shared = {"distance": name, "distance_of_means": apart, "paired": design.paired}
            shared |= {"n_a": len(design.a), "n_b": len(design.b)} | verdict._asdict()
            shared |= {"smallest_p": max(design.smallest_p, 1 / (settings.permutations + 1))}
            for test in ("location", "dispersion", "anova"):
                primary = name == settings.distances[0] and test == "location"
                outcome = _test(test, matrix, comparison, settings.permutations, seed)
                rows.append(
                    comparison.labels | shared | outcome | {"test": test, "primary": primary}
                )
    return pd.DataFrame(rows)


def _test(
    test: str, distances: np.ndarray, comparison: Comparison, n_permutations: int, seed: int
) -> dict[str, Any]:
    design, rng = comparison.design, _generator(seed, comparison)
    if design.fewest < 2:
        return {"p_value": np.nan}
    if test == "anova":
        return distance_tests.anova_on_distances(distances, design)._asdict()
    perform, measure = {
        "location": (distance_tests.location_test, effects.location_effect),
        "dispersion": (distance_tests.dispersion_test, effects.dispersion_effect),
    }[test]
    size, low, high = measure(distances, design)
    outcome = perform(distances, design, n_permutations, rng)
    return outcome._asdict() | {"effect": size, "effect_low": low, "effect_high": high}


def _changes(
    values: np.ndarray,
    ends: list[tuple[str, str]],
    comparisons: list[Comparison],
    n_bands: int,
    settings: ComparisonSettings,
    seed: int,
) -> pd.DataFrame:
    """Each comparison's test of each column, with Bonferroni's correction over its family."""
    tables, tested = [], [own.labels["comparison"] for own in comparisons if own.design.fewest > 1]
    for comparison in comparisons:
        design, rng = comparison.design, _generator(seed, comparison)
        table = pd.DataFrame(ends, columns=["source", "target"]).assign(**comparison.labels)
        table["mean_a"], table["mean_b"] = (
            values[own].mean(axis=0) for own in (design.a, design.b)
        )
        table["change"], table["p_value"] = table["mean_b"] - table["mean_a"], np.nan
        if design.fewest > 1:
            table["p_value"] = column_test(values, design, settings.permutations, rng)
        family = n_bands * tested.count(comparison.labels["comparison"])
        tables.append(table.assign(p_adjusted=(table["p_value"] * family).clip(upper=1)))
    changes = pd.concat(tables, ignore_index=True)
    return changes.assign(significant=changes["p_adjusted"] <= settings.alpha)


def _generator(seed: int, comparison: Comparison) -> np.random.Generator:
    return generator(seed, "contrast", *map(str, comparison.labels.values()))
