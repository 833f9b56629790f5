"""Learns the dictionaries, extracts every subject's waveforms, and scores them."""

from pathlib import Path

import pandas as pd

from dynconn.analyses.erp.choices import sized_extractor, usable_methods
from dynconn.analyses.erp.neighbourhood import load_neighbourhood
from dynconn.analyses.erp.tables import OVERLAP_COLUMNS, Tables, overlap_rows, waveform_arrays
from dynconn.io.results import write_arrays, write_table
from dynconn.methods.erp.extraction import extract_waveforms
from dynconn.methods.erp.overlap import split_half_overlap
from dynconn.preprocess.epochs.inventory import is_consecutive
from dynconn.seeds import generator
from dynconn.settings.analyses.erp import ErpSettings
from dynconn.settings.preprocess import Reference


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
    methods, extractor = usable_methods(data, settings), sized_extractor(data, settings)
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
    arrays = waveform_arrays(data, tables, learned, extractor)
    write_arrays(waveforms, arrays.assign_attrs(consecutive=int(any(map(is_consecutive, epochs)))))
