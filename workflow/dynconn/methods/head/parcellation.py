"""The 68 regions of Desikan et al. (2006) and their lobes. `labels/LICENSE` has the credit."""

from functools import cache
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from dynconn.methods.head.cortex import SIDES, fsaverage5

SUFFIXES = ("lh", "rh")
MEDIAL_WALL = "unknown"
# The cingulate and the insula go to the lobes that cover them, which EEG cannot tell from them.
_LOBES = {
    "frontal": "frontal pole, medial orbitofrontal, lateral orbitofrontal, pars orbitalis, "
    "pars triangularis, pars opercularis, rostral middle frontal, caudal middle frontal, "
    "superior frontal, rostral anterior cingulate, caudal anterior cingulate",
    "central": "precentral, paracentral, postcentral",
    "temporal": "insula, temporal pole, entorhinal, parahippocampal, fusiform, inferior temporal, "
    "middle temporal, superior temporal, transverse temporal, banks STS",
    "parietal": "supramarginal, inferior parietal, superior parietal, posterior cingulate, "
    "isthmus cingulate, precuneus",
    "occipital": "lateral occipital, cuneus, pericalcarine, lingual",
}
_REGIONS = {
    words.replace(" ", "").lower(): (lobe, words)
    for lobe, own in _LOBES.items()
    for words in own.split(", ")
}
LOBES = tuple(_LOBES)


def on_cortex(positions: np.ndarray) -> bool:
    """Whether nodes are regions, in MNI millimetres, and not electrodes, in metres."""
    return bool((np.abs(positions) > 1).any())


@cache
def template_labels(coarse: bool = False) -> tuple[np.ndarray, np.ndarray]:
    """The positions of fsaverage5's vertices, and their regions, such as `precuneus-rh`.

    `coarse` gives lobes instead, such as `parietal-rh`.
    """
    from nibabel.gifti import GiftiImage

    labels = []
    for side, suffix in zip(SIDES, SUFFIXES, strict=True):
        image = GiftiImage.from_filename(Path(__file__).parent / f"labels/{side}.label.gii.gz")
        names = image.labeltable.get_labels_as_dict()
        if coarse:
            names = {key: _REGIONS.get(name, [name])[0] for key, name in names.items()}
        labels += [f"{names[number]}-{suffix}" for number in image.darrays[0].data]
    return np.concatenate([fsaverage5("white", side)[0] for side in SIDES]), np.array(labels)


def labels_at(
    positions: np.ndarray, hemispheres: np.ndarray, coarse: bool = False, with_wall: bool = False
) -> np.ndarray:
    """The nearest region in the same hemisphere, 0 being the left; the medial wall counts as one
    only `with_wall`."""
    found = []
    for points, labels in zip(*(np.split(own, 2) for own in template_labels(coarse)), strict=True):
        usable = with_wall | ~np.char.startswith(labels, MEDIAL_WALL)
        found.append(labels[usable][KDTree(points[usable]).query(positions)[1]])
    return np.where(hemispheres, found[1], found[0])


def region_lobes(names: list[str], centres: np.ndarray) -> list[str]:
    """By name, or for another atlas by the labelled cortex that is nearest to the centre."""
    nearest = labels_at(centres, centres[:, 0] > 0, coarse=True)
    known = {name: lobe for name, (lobe, _) in _REGIONS.items()} | {own: own for own in LOBES}
    return [known.get(name[:-3], str(lobe[:-3])) for name, lobe in zip(names, nearest, strict=True)]


def in_words(region: str, with_side: bool = True) -> str:
    """`superiorfrontal-lh` gives `left superior frontal`; a name without a side stays."""
    name, _, suffix = region.rpartition("-")
    if suffix not in SUFFIXES:
        return region
    words = _REGIONS.get(name, [name])[-1]
    return f"{SIDES[SUFFIXES.index(suffix)]} {words}" if with_side else words
