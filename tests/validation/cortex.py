"""Whether the strongest changed edge between regions lies where two sources began to lock."""

import numpy as np

from coupled_dipoles import locking_pair, random_pair
from dynconn.connectivity.cortex import region_filters
from dynconn.io.channels import channel_positions
from dynconn.methods.connectivity.estimates import Grid, across_trials
from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.wavelets import wavelet_bank
from dynconn.settings.space import HeadSettings
from dynconn.steps.head import template
from validation import background
from validation.row import Row, share, typical

DRAWS, SUBJECTS, TRIALS, MICROVOLTS, NEAR_MM = 50, 12, 60, 8, 35
BEFORE, DURING = (-0.6, -0.45, -0.3), (0.1, 0.22, 0.35)


def frontal_and_parietal(rng):
    """Left frontal and right parietal, moved by about 5 mm in each draw."""
    places, positions = [(-40, 25, 40), (38, -60, 50)], template_cortex(20484).positions
    moved = places + rng.normal(0, 3, (2, 3))
    return positions[np.linalg.norm(positions - moved[:, None], axis=2).argmin(axis=1)]


def miss(places, minutes, info, regions, rng):
    """How far the edge's worse end lies from its source, counted from the region's centre."""
    times, change = np.arange(minutes[0].shape[2]) / info["sfreq"] - 1, 0
    grid = Grid(info["sfreq"], wavelet_bank((4, 7), 2, None), times.searchsorted(BEFORE + DURING))
    for number in rng.choice(len(minutes), SUBJECTS, replace=False):
        minute = np.hstack(list(minutes[number]))
        starts = rng.integers(minute.shape[1] - len(times), size=TRIALS)
        trials = np.array([minute[:, start : start + len(times)] for start in starts])
        trials += MICROVOLTS * locking_pair(places, channel_positions(info), times, TRIALS, rng)
        networks = across_trials("dwpli", regions.weights @ trials, grid, locked=True)
        change += networks[len(BEFORE) :].mean(axis=0) - networks[: len(BEFORE)].mean(axis=0)
    ends = regions.centres[list(np.unravel_index(np.abs(change).argmax(), change.shape))]
    return min(np.linalg.norm(own - places, axis=1).max() for own in (ends, ends[::-1]))


def rows(data, work):
    template.run(head := work / "head.nc")
    (info, minutes), rng, found = background.minutes(data), np.random.default_rng(0), []
    regions = region_filters(info, HeadSettings(), "", [head])
    for where, pair in (
        ("left frontal and right parietal", frontal_and_parietal),
        ("anywhere near the surface", random_pair),
    ):
        misses = np.array([miss(pair(rng), minutes, info, regions, rng) for _ in range(DRAWS)])
        found.append(
            Row(
                f"The strongest change of `dwpli` joins regions centred within {NEAR_MM} mm of "
                f"both sources, {where}",
                f"Simulated: theta dipoles of {MICROVOLTS} µV in another head, added to "
                f"{SUBJECTS} × {TRIALS} overlapping trials of {background.CREDIT} of 4 people",
                f"{share((misses <= NEAR_MM).sum(), DRAWS)}; the worse end's median miss is "
                + typical(misses, " mm", 0, np.median),
                "None",
                "The filters were chosen on two other people",
            )
        )
    return found
