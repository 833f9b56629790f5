"""One superficial dipole from another head and mesh, located with the default settings."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import template_lead_field
from dynconn.methods.sources.inverse import Inverse
from dynconn.replication.claim import Claim, Plot
from dynconn.replication.mne_solvers import MneSolvers
from dynconn.simulate.dipoles import cap_info, dipole_scene, electrodes_of

REPEATS = {"quick": 4, "full": 20}
ERROR, _AIM_MM = "Localisation error (mm)", 20


@cache
def _solvers() -> tuple[np.ndarray, Inverse, MneSolvers]:
    info = cap_info("biosemi64")
    field = template_lead_field(electrodes_of(info), template_cortex().positions)
    return electrodes_of(info), Inverse(field), MneSolvers(info, field, None)


def repeat(rng: np.random.Generator, full: bool) -> Iterator[dict[str, Any]]:
    (electrodes, inverse, peers), positions = _solvers(), template_cortex().positions
    scene = dipole_scene(electrodes, rng)
    maps = {
        "sLORETA": inverse.solve(scene.data, rng, "sloreta").amplitudes(len(positions)),
        "Factorisation": inverse.solve(scene.data, rng).amplitudes(len(positions)),
        "MNE sLORETA": np.linalg.norm(peers.sloreta(scene.data, 10), axis=1),
    }
    for name, values in maps.items():
        error = np.linalg.norm(positions[values.argmax()] - scene.positions[0])
        yield {"Solver": name, ERROR: float(error)}


def claims(table: pd.DataFrame) -> list[Claim]:
    errors = table.groupby("Solver")[ERROR]
    measured = "; ".join(
        f"{name} {own.median():.1f} mm ({own.min():.0f}–{own.max():.0f})" for name, own in errors
    )
    return [
        Claim(
            "dynconn",
            "With 64 channels at 10 dB and the wrong head, the defaults find a "
            f"superficial dipole within {_AIM_MM} mm.",
            "No figure.",
            f"Median and range of {errors.size().max()} draws: {measured}.",
            f"sLORETA's median error is under {_AIM_MM} mm.",
            bool(errors.median()["sLORETA"] < _AIM_MM),
            Plot(table, "Solver", ERROR, marks=(_AIM_MM,)),
        )
    ]
