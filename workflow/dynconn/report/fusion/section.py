"""Puts the fusion section together."""

from pathlib import Path

import pandas as pd

from dynconn.report.fusion import figures as draw
from dynconn.report.fusion import sentences, tables
from dynconn.report.fusion.methods_text import methods_text
from dynconn.report.fusion.results import FusionResults, SubjectArrays
from dynconn.report.section import Section
from dynconn.report.words import count, number, place

_MOST_GROUP_ATOMS = 6


def fusion_section(results: FusionResults, figures: Path) -> Section:
    section = Section("fusion", "EEG–fMRI fusion", sentences.finding(results), figures)
    for caveat in sentences.caveats(results):
        section.caveat(caveat)
    section.text(
        "An atom is a map on the cortex, with a spectrum and a time course in the EEG, a time "
        "course in the fMRI, or both. It is common where the two modalities agree on the map. The "
        "time courses play no part in that choice, so their correlation is a separate test."
    )
    if results.n_subjects > 1:
        _group(section, results)
    for index, subject in enumerate(results.shown):
        title = f"Subject {subject.label}"
        with section.folded(title, when=index > 0):
            if not index:
                section.heading(title if results.n_subjects > 1 else "The atoms")
            _subject(section, results, subject)
    section.heading("Tables")
    tables.add_tables(section, results)
    section.methods(methods_text(results))
    return section


def _group(section: Section, results: FusionResults) -> None:
    section.heading("Across subjects")
    recurring = results.group[results.group["n_subjects"] > 1]
    if recurring.empty:
        section.text("No atom recurs in two subjects.")
    tables.add_group_table(section, results, recurring)
    rhythmic = recurring[~recurring["background"].astype(bool)]
    for row in rhythmic[:_MOST_GROUP_ATOMS].itertuples():
        title = sentences.atom_title(row, f"Group atom {row.group_atom}")
        ticks = "" if row.kind == "fmri" else " Ticks are the subjects' peak frequencies."
        ring = "" if results.recovery is None else " The ring marks the planted source."
        with section.folded(title, when=row.kind != "common"):
            section.gallery(
                f"group atom {row.group_atom}",
                draw.group_figures(results, row, title),
                f"The mean over {count(row.n_subjects, 'subject')}, which peaks at {place(row)} "
                f"mm.{ticks}{ring}",
            )


def _subject(section: Section, results: FusionResults, subject: SubjectArrays) -> None:
    atoms = results.atoms[results.atoms["subject"] == subject.label]
    common = atoms["kind"] == "common"
    _atoms(section, results, subject, atoms[common])
    others = f"{count(int((~common).sum()), 'atom')} of the EEG or the fMRI alone"
    with section.folded(others, when=bool(common.any())):
        _atoms(section, results, subject, atoms[~common])
    with section.folded("The usual method, for comparison: an EEG-informed GLM"):
        _glm(section, results, subject, results.planted(atoms[common]))


def _atoms(
    section: Section, results: FusionResults, subject: SubjectArrays, atoms: pd.DataFrame
) -> None:
    for atom in atoms.itertuples():
        arrays = subject.atoms.sel(atom=atom.atom)
        planted = results.planted(atoms.loc[[atom.Index]])
        figures = [
            draw.map_figure(arrays, sentences.atom_title(atom, f"Atom {atom.atom}"), planted),
            draw.profile_figure(arrays, atom, planted),
        ]
        caption = sentences.atom_caption(results, atom, planted)
        section.gallery(f"subject {subject.label} atom {atom.atom}", figures, caption)


def _glm(
    section: Section, results: FusionResults, subject: SubjectArrays, planted: pd.DataFrame | None
) -> None:
    glm = next(results.glm[results.glm["subject"] == subject.label].itertuples())
    passed = (
        f"{count(glm.n_significant, 'source')} passed"
        if glm.n_significant
        else "The stronger half of the scale is drawn, though no source passed"
    )
    response = "" if subject.atoms.attrs["tr"] else " (undelayed, as the TR is unknown)"
    section.figure(
        f"subject {subject.label} GLM",
        draw.glm_figure(subject, results.settings.alpha, planted),
        f"Where BOLD follows the EEG's power from {results.frequency(glm.low)} "
        f"to {results.frequency(glm.high)}{response}. {passed} a false discovery rate of "
        f"{number(results.settings.alpha)}. The peak is z = {number(glm.z_score, 2)} at "
        f"{place(glm)} mm, {glm.region}.",
    )
