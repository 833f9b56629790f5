"""The tests of whole networks, by each distance."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from dynconn.comparisons.comparison import Comparison
from dynconn.comparisons.verdicts import verdict_of
from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.contrast import distance_tests, effects
from dynconn.methods.contrast.design import Design
from dynconn.methods.design.effects import whole_effect
from dynconn.methods.design.whole import products_of_distances, whole_test
from dynconn.methods.graphs.distances import graph_distance
from dynconn.settings.analyses.contrast import ComparisonSettings


def whole_tests(
    weights: np.ndarray,
    evidence: Evidence,
    distances: dict[str, np.ndarray],
    comparisons: list[Comparison],
    settings: ComparisonSettings,
    seed: int,
) -> pd.DataFrame:
    """Not yet corrected."""
    verdicts = [
        verdict_of(evidence, own, settings.permutations, own.generator(seed, "contrast"))
        for own in comparisons
    ]
    rows = []
    for name, matrix in distances.items():
        for comparison, verdict in zip(comparisons, verdicts, strict=True):
            shared = comparison.description | verdict._asdict() | {"distance": name}
            shared["paired"] = comparison.is_paired
            shared["smallest_p"] = max(comparison.model.smallest_p, 1 / (settings.permutations + 1))
            if sets := _plain_sets(comparison):
                means = [weights[own].mean(axis=0) for own in (sets.a, sets.b)]
                apart = graph_distance(means[0], means[1], name, settings.spectral_order)
                shared["distance_of_means"] = float(apart)
            for test, outcome in _tests(matrix, comparison, settings.permutations, seed):
                primary = name == settings.distances[0] and test == "location"
                rows.append(shared | outcome | {"test": test, "primary": primary})
    return pd.DataFrame(rows)


def _tests(
    distances: np.ndarray, comparison: Comparison, n_permutations: int, seed: int
) -> Iterator[tuple[str, dict[str, Any]]]:
    """The spread among subjects is compared only where nothing is adjusted for."""
    model, sets = comparison.model, _plain_sets(comparison)
    if not model.testable:
        tests = ("location", "dispersion", "anova") if sets else ("location",)
        yield from ((test, {"p_value": np.nan}) for test in tests)
        return
    products = comparison.products(products_of_distances(distances))
    outcome = whole_test(model, products, n_permutations, comparison.generator(seed, "contrast"))
    effect = effects.location_effect(distances, sets) if sets else whole_effect(model, products)
    yield "location", outcome._asdict() | effect.columns
    if sets:
        rng = comparison.generator(seed, "contrast")
        outcome = distance_tests.dispersion_test(distances, sets, n_permutations, rng)
        yield "dispersion", outcome._asdict() | effects.dispersion_effect(distances, sets).columns
        yield "anova", distance_tests.anova_on_distances(distances, sets)._asdict()


def _plain_sets(comparison: Comparison) -> Design | None:
    sides = None if comparison.adjusted_for else comparison.sides
    return Design(*sides, comparison.is_paired) if sides and all(map(len, sides)) else None
