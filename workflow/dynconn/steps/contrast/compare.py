"""Measures the distances among all networks, and tests conditions and groups against each other."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dynconn.analyses.contrast.study import (
    COMPARISON,
    Comparison,
    comparisons_of,
    load_networks,
    network_labels,
)
from dynconn.io.results import write_arrays, write_table
from dynconn.io.stored.axes import channels_of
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
    *("distance_of_means", "smallest_p", "primary"),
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
    study = load_networks(networks, aligned, cohort)
    weights, labels = study["weight"].to_numpy(), network_labels(study)
    comparisons = comparisons_of(labels)
    distances: dict[str, np.ndarray] = {
        name: pairwise_distances(weights, name, settings.spectral_order)
        for name in settings.distances
    }
    write_table(tests, _test_table(weights, distances, comparisons, settings, seed), _TESTS)

    channels = np.array(channels_of(study)[0])
    ends = list(zip(*(channels[nodes] for nodes in edge_nodes(len(channels))), strict=True))
    changes = _changes(to_edges(weights), ends, comparisons, settings, seed)
    write_table(edges, changes[changes["significant"]], _CHANGES)
    by_lobe = lobe_connectivity(weights, study["lobe"].to_numpy().tolist())
    tables = [labels.assign(source=a, target=b, weight=own) for (a, b), own in by_lobe.items()]
    write_table(lobes, pd.concat(tables) if tables else [], _LOBES)
    values = np.transpose(list(by_lobe.values()))
    rows = _changes(values, list(by_lobe), comparisons, settings, seed) if by_lobe else []
    write_table(lobe_tests, rows, [*_CHANGES, "significant"])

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
    write_arrays(arrays, study)


def _test_table(
    weights: np.ndarray,
    distances: dict[str, np.ndarray],
    comparisons: list[Comparison],
    settings: ComparisonSettings,
    seed: int,
) -> pd.DataFrame:
    rows = []
    for name, matrix in distances.items():
        for comparison in comparisons:
            design = comparison.design
            means = [weights[own].mean(axis=0) for own in (design.a, design.b)]
            apart = float(graph_distance(means[0], means[1], name, settings.spectral_order))
            shared = {"distance": name, "distance_of_means": apart, "paired": design.paired}
            shared |= {"n_a": len(design.a), "n_b": len(design.b)}
            shared |= {"smallest_p": max(design.smallest_p, 1 / (settings.permutations + 1))}
            for test in ("location", "dispersion", "anova"):
                primary = name == settings.distances[0] and test == "location"
                outcome = _test(test, matrix, comparison, settings.permutations, seed)
                rows.append(
                    comparison.labels | shared | outcome | {"test": test, "primary": primary}
                )
    table = pd.DataFrame(rows)
    families = table.groupby(["distance", "test", "comparison"])["p_value"]
    table["p_adjusted"] = families.transform(lambda own: holm(own.to_numpy()))
    return table.assign(significant=table["p_adjusted"] <= settings.alpha)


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
        family = tested.count(comparison.labels["comparison"])
        tables.append(table.assign(p_adjusted=(table["p_value"] * family).clip(upper=1)))
    changes = pd.concat(tables, ignore_index=True)
    return changes.assign(significant=changes["p_adjusted"] <= settings.alpha)


def _generator(seed: int, comparison: Comparison) -> np.random.Generator:
    return generator(seed, "contrast", *map(str, comparison.labels.values()))
