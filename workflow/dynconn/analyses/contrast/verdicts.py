"""For each comparison: coupling or activity, and the maps of both."""

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.methods.connectivity.evidence import Evidence
from dynconn.methods.connectivity.verdict import Verdict, judge, kind_of, lagged_coherence
from dynconn.methods.contrast.design import Design, holm
from dynconn.methods.contrast.distance_tests import location_test
from dynconn.methods.edges import to_matrices


def verdict_of(
    evidence: Evidence, design: Design, n_permutations: int, rng: np.random.Generator
) -> Verdict:
    if design.fewest < 2:
        return Verdict(np.nan, np.nan)
    n_a, units = len(design.a), np.concatenate([design.a, design.b])
    own = Design(np.arange(n_a), np.arange(n_a, len(units)), design.paired)

    def test(values: np.ndarray) -> float:
        products = values @ values.T
        squares = np.diag(products)[:, None] + np.diag(products) - 2 * products
        return location_test(np.sqrt(np.maximum(squares, 0)), own, n_permutations, rng).p_value

    return judge(evidence.take(units), test, np.tile(own.a, 2) if design.paired else None)


def with_kinds(tests: pd.DataFrame, family: list[str], alpha: float) -> pd.DataFrame:
    """Corrects the verdicts' p-values within each family of rows, and names their kind."""
    columns = list(Verdict._fields)
    corrected = tests.groupby(family)[columns].transform(lambda own: holm(own.to_numpy()))
    kinds = [kind_of(coupling, activity, alpha) for coupling, activity in corrected.to_numpy()]
    return tests.assign(**corrected, kind=kinds)


def verdict_maps(evidence: Evidence, designs: list[Design], rhythms: np.ndarray) -> xr.Dataset:
    """The changes of power and of lagged coherence, each in the rhythm where it is largest."""
    arrays = {}
    for name, values in {"power": evidence.power, "coupling": lagged_coherence(evidence)}.items():
        changes = np.array([values[own.b].mean(0) - values[own.a].mean(0) for own in designs])
        largest = np.nan_to_num(np.linalg.norm(changes, axis=-1)).argmax(axis=1)
        maps = changes[np.arange(len(designs)), largest]
        arrays[f"{name}_rhythm"] = (["comparison", "end"], rhythms[largest])
        arrays[f"{name}_change"] = (
            (["comparison", "channel"], maps)
            if name == "power"
            else (["comparison", "source", "target"], to_matrices(maps))
        )
    return xr.Dataset(arrays)
