"""Gathers the subjects' links and lagged models into tables, and tests them across subjects."""

from pathlib import Path
from typing import Any

import xarray as xr

from dynconn.analyses.granger import design as comparing
from dynconn.analyses.granger import edges as edging
from dynconn.analyses.granger import links as linking
from dynconn.analyses.granger import models as summaries
from dynconn.io.results import read_arrays, read_tables, write_table, write_tables
from dynconn.seeds import generator
from dynconn.settings.analyses.granger import GroupSettings, Method
from dynconn.settings.design import StudyDesign


def run(
    models: list[Path],
    bold: list[Path],
    links: Path,
    group_links: Path,
    link_tests: Path,
    link_subjects: Path,
    edges: Path,
    group_edges: Path,
    prediction: Path,
    atoms: Path,
    quality: Path,
    settings: GroupSettings,
    design: StudyDesign,
    seed: int,
) -> None:
    linked: dict[str, xr.Dataset] = {}
    lagged: dict[str, dict[Method, xr.Dataset]] = {}
    cells: dict[str, xr.Dataset] = {}
    errors: list[dict[str, Any]] = []
    atom_rows: list[dict[str, Any]] = []
    comparable = True
    for model in map(read_arrays, models):
        subject = model.attrs["subject"]
        own = {m: edging.subject_edges(model, m, settings.alpha) for m in settings.methods}
        lagged[subject] = own
        linked[subject] = linking.subject_links(model, own.get("ridge"), settings.alpha)
        cells[subject] = model[comparing.CELL_VARIABLES]
        errors += summaries.prediction_rows(model) if own else []
        atom_rows += summaries.atom_rows(model, settings.alpha)
        # One subject's cluster 3 is not another's.
        comparable &= model.attrs["grouping"] != "clusters" or len(models) == 1

    rng = generator(seed, "granger")
    labels = {m: {"method": m, "primary": m == settings.methods[0]} for m in settings.methods}
    across = {m: edging.group_edges([e[m] for e in lagged.values()], settings, rng) for m in labels}
    shared = linking.group_links(list(linked.values()), across.get("ridge"), settings, rng)
    write_tables(
        links,
        (linking.link_rows(each, subject=s) for s, each in linked.items()),
        ("subject", "a", "b", *linking.SUBJECT_VALUES),
    )
    write_table(group_links, linking.link_rows(shared)[: None if comparable else 0])
    write_tables(
        edges,
        (edging.edge_rows(lagged[s][m], subject=s, **labels[m]) for s in lagged for m in labels),
        ("subject", *edging.LABELS, *edging.SUBJECT_VALUES),
    )
    write_tables(
        group_edges,
        (edging.edge_rows(across[m], **labels[m]) for m in labels if comparable),
        (*edging.LABELS, *edging.GROUP_VALUES),
    )
    tests, dots = comparing.link_tests(cells if comparable else {}, design, settings, seed)
    write_table(link_tests, tests, comparing.TEST_COLUMNS)
    write_table(link_subjects, dots, comparing.DOT_COLUMNS)
    write_table(prediction, errors, summaries.PREDICTION_COLUMNS)
    write_table(atoms, atom_rows, summaries.ATOM_COLUMNS)
    write_table(quality, read_tables(folder / "quality.tsv" for folder in bold))
