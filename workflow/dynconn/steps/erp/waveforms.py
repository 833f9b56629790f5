"""Learns the dictionaries, extracts every subject's waveforms, and scores them."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.erp.neighbourhood import Neighbourhood, load_neighbourhood
from dynconn.analyses.erp.tables import OVERLAP_COLUMNS, Tables, overlap_rows
from dynconn.errors import InputError
from dynconn.io.results import write_arrays, write_table
from dynconn.io.stored.axes import channel_coords
from dynconn.methods.erp.extraction import Extractor, extract_waveforms
from dynconn.methods.erp.overlap import split_half_overlap
from dynconn.methods.sparse.ksvd import Dictionaries
from dynconn.preprocess.epochs.inventory import is_consecutive
from dynconn.seeds import generator
from dynconn.settings.analyses.erp import ErpSettings
from dynconn.settings.preprocess import Reference

_MOST_ATOMS = 16


def run(
    epochs: list[Path],
    cohort: Path,
    components: Path,
    peaks: Path,
    held_out: Path,
    comparison: Path,
    overlap: Path,
    waveforms: Path,
    reference: Reference | None,
    settings: ErpSettings,
    seed: int,
) -> None:
    data = load_neighbourhood(epochs, cohort, reference, settings)
    methods, extractor = _methods(data, settings), _extractor(data, settings)
    tables, learned, split = [], {}, {}
    for name, own in data.trials.items():
        subjects, rng = list(own.values()), generator(seed, name)
        extracted = extract_waveforms(subjects, methods, extractor, settings.folds, rng)
        tables.append(Tables(name, list(own), methods, data.times, extracted))
        if "learned" in methods:
            learned[name] = extractor.learn(subjects, generator(seed, name, "all"))
    if learned:
        split = split_half_overlap(data.trials, extractor, generator(seed, "overlap"))

    write_table(components, pd.concat(each.components() for each in tables))
    write_table(peaks, pd.concat(each.peaks() for each in tables))
    write_table(held_out, pd.concat(each.held_out() for each in tables))
    tests = (each.comparison(len(tables), generator(seed, each.condition, "p")) for each in tables)
    write_table(comparison, pd.concat(tests))
    write_table(overlap, overlap_rows(learned, split), OVERLAP_COLUMNS)
    arrays = _arrays(data, tables, learned, extractor)
    write_arrays(waveforms, arrays.assign_attrs(consecutive=int(any(map(is_consecutive, epochs)))))


def _methods(data: Neighbourhood, settings: ErpSettings) -> list[str]:
    """The average is always among them: the others are measured against it."""
    methods: list[str] = list(dict.fromkeys([*settings.methods, "average"]))
    scarce = [name for name, own in data.trials.items() if sum(map(len, own.values())) < 2]
    if scarce and settings.methods == ["learned"]:
        raise InputError(
            f"'{scarce[0]}' has one average, which is too little to learn a dictionary from. Add "
            "subjects or single trials, or set `erp.methods: [dct, average]`."
        )
    return [name for name in methods if not (scarce and name == "learned")]


def _extractor(data: Neighbourhood, settings: ErpSettings) -> Extractor:
    n_samples = len(data.times)
    if settings.sparsity and settings.sparsity > n_samples:
        raise InputError(
            f"`erp.sparsity` is {settings.sparsity}, but the window has only {n_samples} samples. "
            "Lower it or lengthen `erp.window`."
        )
    usual = max(3, round(10 * np.ptp(data.times)))
    sparsity = settings.sparsity or min(usual, n_samples // 2, settings.atoms or usual)
    fewest = min(sum(map(len, own.values())) for own in data.trials.values())
    n_atoms = settings.atoms or max(sparsity, min(_MOST_ATOMS, n_samples, fewest // 3))
    return Extractor(n_atoms, sparsity, settings.iterations)


def _arrays(
    data: Neighbourhood,
    tables: list[Tables],
    learned: dict[str, Dictionaries],
    extractor: Extractor,
) -> xr.Dataset:
    each = [own.extracted.waveforms for own in tables]
    errors = [
        own.std(axis=0, ddof=1) / np.sqrt(len(own)) if len(own) > 1 else np.nan * own[0]
        for own in each
    ]
    # xarray could not select on an axis named `method`, which is a keyword of its `sel`.
    axes, unit = ("condition", "extraction", "time"), {"units": data.unit}
    arrays = {
        "mean": (axes, np.array([own.mean(axis=0) for own in each]), unit),
        "standard_error": (axes, np.array(errors), unit),
        "response": (("channel",), data.response, unit),
        "weight": (("channel",), data.weights, {}),
    }
    for part in ("common", "innovation") if learned else ():
        atoms = np.array([getattr(own, part) for own in learned.values()])
        arrays[f"{part}_atoms"] = (("condition", "atom", "time"), atoms, {})
    labels = {"condition": list(data.trials), "extraction": tables[0].methods, "time": data.times}
    coords = labels | {"electrode": data.electrodes} | channel_coords(data.channels, data.positions)
    attributes = {"reference": data.reference, "sparsity": list(extractor.sizes)}
    return xr.Dataset(arrays, coords, attributes).drop_vars(["source", "target"])
