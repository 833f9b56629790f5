"""From electrodes to the regions of the cortex."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path

import mne
import numpy as np

from dynconn import limits
from dynconn.errors import InputError
from dynconn.io.head.atlas import source_regions
from dynconn.io.head.forward import read_head
from dynconn.methods.head.cortex import SIDES, Cortex
from dynconn.methods.head.parcellation import LOBES, SUFFIXES, region_lobes
from dynconn.methods.sources.region_filters import region_weights
from dynconn.preprocess.epochs.trials import Trials
from dynconn.settings.space import FEWEST_FOR_REGIONS, HeadSettings, require_dense_cap

_NO_CORTEX = re.compile(r"unknown|unlabelled|medial.?wall|corpus.?callosum|\?\?\?", re.IGNORECASE)


@dataclass(frozen=True)
class RegionFilters:
    names: list[str]
    """By hemisphere, and in each by lobe."""
    centres: np.ndarray
    """Region × 3, in MNI millimetres."""
    weights: np.ndarray
    """Region × channel, for potentials in any reference."""


@dataclass(frozen=True)
class RegionTrials(Trials):
    """Trials whose rows are regions. `info` still describes the electrodes."""

    regions: RegionFilters

    @property
    def channels(self) -> list[str]:
        return self.regions.names

    @property
    def positions(self) -> np.ndarray:
        return self.regions.centres


def region_trials(
    recorded: Trials, settings: HeadSettings, template: Sequence[Path]
) -> RegionTrials:
    """In µV."""
    regions = region_filters(recorded.info, settings, recorded.subject, template)
    values = {field.name: getattr(recorded, field.name) for field in fields(Trials)}
    values |= {"data": 1e6 * regions.weights @ recorded.data, "reference": "cortex"}
    return RegionTrials(**values, regions=regions)


def region_filters(
    info: mne.Info, settings: HeadSettings, subject: str, template: Sequence[Path]
) -> RegionFilters:
    """`template` holds the stored template head, or nothing where `settings` name a `forward`."""
    n_channels = len(info.ch_names)
    require_dense_cap(n_channels)
    head = read_head(info, settings.forward_files(subject), template, settings.subjects_dir)
    usual = "desikan_killiany" if n_channels >= FEWEST_FOR_REGIONS else "lobes"
    built_in = settings.built_in_atlas or usual
    members = _members(settings.atlas_files(subject), built_in, head.cortex)
    if not 2 <= len(members) <= limits.REGIONS:
        raise InputError(
            f"{settings.atlas} has {len(members):,} regions on the cortex, and a network takes 2 "
            f"to {limits.REGIONS}. Choose another `atlas`."
        )
    require_dense_cap(n_channels, len(members))
    names = list(members)
    centres = np.array([head.cortex.positions[own].mean(axis=0) for own in members.values()])
    lobes = np.array([LOBES.index(lobe) for lobe in region_lobes(names, centres)])
    order = np.lexsort((-centres[:, 1], lobes, centres[:, 0] > 0))
    weights = region_weights(head.lead_field, head.cortex, list(members.values()))
    return RegionFilters([names[index] for index in order], centres[order], weights[order])


def _members(files: list[Path], built_in: str, cortex: Cortex) -> dict[str, np.ndarray]:
    """Each region's sources, by a name such as `precuneus-rh`."""
    regions, names = source_regions(files, cortex, built_in, with_wall=True)
    suffixes, members = dict(zip(SIDES, SUFFIXES, strict=True)), {}
    for number, name in enumerate(names):
        side, _, rest = name.partition(" ")
        if not _NO_CORTEX.search(name):
            name = f"{rest}-{suffixes[side]}" if side in suffixes else name
            members[name] = np.flatnonzero(regions == number)
    return members
