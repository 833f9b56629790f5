"""Whether PARAFAC finds planted senders and receivers on the cortex, and none in null data."""

from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.granger.estimates import Comparison
from dynconn.methods.granger.lagged import standardised
from dynconn.methods.granger.parafac_search import ParafacSearch
from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.mesh import unit
from dynconn.methods.head.regions import coordinate_regions
from dynconn.replication.claim import Claim, Plot, rate, wilson_interval
from dynconn.simulate.driven_patches import patches, simulate_patches

REPEATS = {"quick": 3, "full": 30}
_EFFECTS, _VOLUMES, _LAGS, _LIKENESS = (0.0, 0.5, 1.0), 400, 4, 0.7
_EFFECT, _FOUND, _HELD = "Planted strength", "Pairs found, of 3", "Atoms that hold"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    cortex, rows = template_cortex(1284 if full else 324), []
    senders, receivers = map(unit, patches(cortex))
    regions, _ = coordinate_regions(cortex.positions, cortex.hemispheres)
    for effect in _EFFECTS:
        series = standardised(simulate_patches(cortex, _VOLUMES, effect, rng))
        comparison = Comparison([series], regions, _LAGS)
        search = ParafacSearch(laplacian=cortex.laplacian(), own_lags=comparison.n_lags)
        atoms = comparison.parafac(search).atoms
        held = [atom for atom, p_value, _ in atoms if p_value * len(atoms) <= 0.05]
        found = sum(
            any(min(sender @ atom.sender, receiver @ atom.receiver) >= _LIKENESS for atom in held)
            for sender, receiver in zip(senders, receivers, strict=True)
        )
        rows.append({_EFFECT: effect, _FOUND: found, _HELD: len(held), "sites": len(series)})
    return rows


def claims(table: pd.DataFrame) -> list[Claim]:
    found = {
        effect: np.arange(3 * len(counts)) < counts.sum()
        for effect, counts in table.groupby(_EFFECT)[_FOUND]
    }
    false = table.loc[table[_EFFECT] == 0, _HELD].to_numpy() > 0
    return [
        Claim(
            "Karahan 2015",
            "PARAFAC separates patches that send from the patches that receive.",
            "Sections 5.5 and 5.6, with no test on a known network.",
            f"Pairs found among {table['sites'].iloc[0]:,} sites in {_VOLUMES} volumes: "
            f"{rate(found[1.0])} at the demo's strength, and {rate(found[0.5])} at half of it. "
            "Our model also gives each site its own lags.",
            "At the demo's strength, 90% of the planted pairs have an atom that holds on unseen "
            f"volumes and whose two maps have cosines of {_LIKENESS} or more with them, in order.",
            bool(found[1.0].mean() >= 0.9),
            Plot(table, _EFFECT, _FOUND, marks=(3,)),
        ),
        Claim(
            "dynconn",
            "The held-out test rejects PARAFAC's atoms where no patch drives another.",
            "None. The thesis does not test its atoms.",
            f"Null recordings with an atom that holds: {rate(false)}.",
            "The 95% interval reaches down to 5% or less.",
            bool(wilson_interval(false)[0] <= 0.05),
            Plot(table, _EFFECT, _HELD),
        ),
        Claim(
            "Karahan 2015",
            "In a visuomotor task, influence flows mainly from visual and parietal cortex.",
            "Figure 5.7.",
            "Nothing.",
            "The author's example has no names or positions for its voxels.",
            None,
        ),
    ]
