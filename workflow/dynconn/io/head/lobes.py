"""The lobe over which each channel lies, or in which each region does."""

import re
from collections.abc import Sequence

import numpy as np

from dynconn.io.channels import montage_positions
from dynconn.methods.head.parcellation import on_cortex, region_lobes

_ROWS = {
    "frontal": "Fp|AFp?|FFC|FFT|F",
    "central": "FCC?|CCP|C",
    "temporal": "FTT?|TTP|TPP?|T",
    "parietal": "CPP?|PPO|P",
    "occipital": "POO?|OI?|I",
}
_LOBE = re.compile(
    rf"(?:{'|'.join(f'(?P<{lobe}>{rows})' for lobe, rows in _ROWS.items())})(z|\d+h?)"
)


def channel_lobes(names: Sequence[str], positions: np.ndarray) -> list[str]:
    """By the row of each 10-05 name, or else of the nearest 10-05 site; empty where unplaced."""
    if on_cortex(positions):
        return region_lobes(list(names), positions)
    if not np.isfinite(positions).all():
        return [""] * len(names)
    sites = {name: place for name, place in montage_positions().items() if _LOBE.fullmatch(name)}
    # Other caps reuse a few of these names, such as BioSemi's C3, for other places.
    if not set(names) <= set(sites):
        gaps = np.linalg.norm(positions[:, None] - np.array(list(sites.values())), axis=2)
        names = [list(sites)[index] for index in gaps.argmin(axis=1)]
    matches = [match for name in names if (match := _LOBE.fullmatch(name))]
    return [next(lobe for lobe in _ROWS if match[lobe]) for match in matches]
