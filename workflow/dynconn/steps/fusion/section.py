"""Draws the fusion section of the report."""

import json
from pathlib import Path

import pandas as pd

from dynconn.io.results import open_arrays, read_arrays, read_json, read_table
from dynconn.report.fusion.results import MOST_SUBJECTS, FusionResults, SubjectArrays
from dynconn.report.fusion.section import fusion_section
from dynconn.settings.analyses.fusion import FusionSettings
from dynconn.settings.preprocess import PreprocessSettings
from dynconn.simulate.eeg_fmri_scoring import score_atoms


def run(
    atoms: Path,
    orders: Path,
    penalties: Path,
    pairings: Path,
    glm: Path,
    group: Path,
    maps: Path,
    quality: Path,
    fits: list[Path],
    glm_maps: list[Path],
    truth: list[Path],
    section: Path,
    figures: Path,
    settings: FusionSettings,
    cleaning: PreprocessSettings,
) -> None:
    table = read_table(atoms)
    subjects = list(table["subject"].unique())
    shown = zip(subjects[:MOST_SUBJECTS], fits, glm_maps, strict=False)
    results = FusionResults(
        atoms=table,
        orders=read_table(orders),
        penalties=read_table(penalties),
        pairings=read_table(pairings),
        glm=read_table(glm),
        group=read_table(group),
        quality=read_table(quality),
        group_maps=read_arrays(maps),
        shown=[
            SubjectArrays(label, read_arrays(fit / "atoms.nc"), read_arrays(z_map))
            for label, fit, z_map in shown
        ],
        applied={label: _applied(fit) for label, fit in zip(subjects, fits, strict=True)},
        recovery=_recovery(table, truth),
        settings=settings,
        cleaning=cleaning,
    )
    fusion_section(results, figures).write(section)


def _applied(fit: Path) -> dict:
    with open_arrays(fit / "atoms.nc") as arrays:
        return json.loads(arrays.attrs["applied"])


def _recovery(atoms: pd.DataFrame, truth: list[Path]) -> pd.DataFrame | None:
    planted = [read_json(folder / "truth.json") for folder in truth]
    scores = [
        score_atoms(each["fusion_sources"], atoms[atoms["subject"] == each["subject"]]).assign(
            subject=each["subject"]
        )
        for each in planted
    ]
    return pd.concat(scores, ignore_index=True) if scores else None
