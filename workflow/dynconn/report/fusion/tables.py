"""The tables of the fusion section."""

import pandas as pd

from dynconn.report import words
from dynconn.report.fusion.results import KINDS, FusionResults
from dynconn.report.section import Column, Section
from dynconn.report.words import number, place


def add_tables(section: Section, results: FusionResults) -> None:
    labels: dict[str, Column] = {"subject": "Subject", "atom": "Atom"}
    section.table(
        results.atoms[results.atoms["kind"] == "common"],
        labels | _coupling(results),
        "The correlation of each common atom's two time courses. The corrected p allows for the "
        "search over lags and for the subject's number of common atoms.",
    )
    if (recovery := results.recovery) is not None:
        section.table(
            recovery,
            {
                "subject": "Subject",
                "kind": ("Planted", KINDS.__getitem__),
                "frequency": "Planted (Hz)",
                "found_kind": ("Found", KINDS.__getitem__),
                "found_frequency": "Found (Hz)",
                "distance": ("Distance (mm)", _whole),
                "recovered": "Recovered",
            },
            "The simulated truth. A source counts as recovered with the right kind, within 20 mm "
            "and 1 Hz.",
        )
    with section.folded("Every atom"):
        section.table(
            _named(results.atoms),
            {
                **labels,
                **_identity(results),
                "region": "Region",
                "stability": ("Stability", _percent),
            },
            "Stability is the share of restarts that found it. From fusion/atoms.tsv.",
        )
    with section.folded("The alternatives: every pairing that was weighed"):
        _pairings(section, results)
    with section.folded("Model orders and penalties"):
        _model(section, results)
    with section.folded("The EEG-informed GLM"):
        section.table(
            _placed(results.glm),
            {
                "subject": "Subject",
                "region": "Region",
                "place": "Peak (mm)",
                "z_score": "z",
                "p_adjusted": ("Corrected p", words.p_value),
                "n_significant": "Significant sources",
            },
            "From fusion/glm.tsv.",
        )


def add_group_table(section: Section, results: FusionResults, rows: pd.DataFrame) -> None:
    section.table(
        _named(rows),
        {"group_atom": "Group atom", "n_subjects": "Subjects", **_identity(results)}
        | _coupling(results),
        "Atoms that recur, matched by map and spectrum. The tests flip the signs of the subjects' "
        "correlations; the corrected p allows for the search over lags. From fusion/group.tsv.",
    )


def _pairings(section: Section, results: FusionResults) -> None:
    section.table(
        _placed(results.pairings),
        {
            "subject": "Subject",
            "peak_frequency": f"EEG peak ({results.frequency_unit})",
            "place": "fMRI peak (mm)",
            "agreement": ("Agreement", _two),
            "chance": ("Chance", words.p_value),
            "chosen": "Common",
            **_EXPLAINED,
            "bic_change": ("Change in BIC", _whole),
        },
        "Each atom of the EEG alone against each of the fMRI alone. Chance is the share of the "
        "cortex from which the fMRI map would agree as well. The two best pairs that were not "
        "chosen were fitted too. Such a fit is often as good or better, which is why the maps' "
        "agreement decides. From fusion/pairings.tsv.",
    )


def _model(section: Section, results: FusionResults) -> None:
    section.table(
        results.orders,
        {
            "subject": "Subject",
            "modality": ("Data", {"eeg": "EEG", "fmri": "fMRI"}.__getitem__),
            "n_atoms": "Atoms",
            "explained": ("Explained", _fine_percent),
            "core_consistency": ("Core consistency", _two),
            "split": "Splits a rhythm",
            "chosen": "Chosen",
        },
        "Each modality decomposed alone. From fusion/orders.tsv.",
    )
    section.table(
        results.penalties,
        {
            "subject": "Subject",
            "sparsity": "Sparsity",
            "smoothness": "Smoothness",
            "fmri_weight": "Weight of fMRI",
            **_EXPLAINED,
            "bic": "BIC",
            "chosen": "Chosen",
        },
        "The coupled fits. From fusion/penalties.tsv.",
    )


def _identity(results: FusionResults) -> dict[str, Column]:
    return {
        "kind_name": "Kind",
        "peak_frequency": f"Peak ({results.frequency_unit})",
        "place": "Peak (mm)",
    }


def _coupling(results: FusionResults) -> dict[str, Column]:
    return {
        "correlation": ("r at lag 0", _two),
        "p_value": ("p", words.p_value),
        "peak_lag": f"Best lag ({results.lag_unit})",
        "peak_correlation": ("r there", _two),
        "p_adjusted": ("Corrected p", words.p_value),
    }


def _placed(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(place=[place(row).replace(" ", "\u00a0") for row in rows.itertuples()])


def _named(atoms: pd.DataFrame) -> pd.DataFrame:
    names = [
        "background" if row.background and row.kind == "eeg" else KINDS[str(row.kind)]
        for row in atoms.itertuples()
    ]
    return _placed(atoms).assign(kind_name=[name.replace(" ", "\u00a0") for name in names])


def _two(value: float) -> str:
    return f"{value:z.2f}".replace("-", "−")


def _whole(value: float) -> str:
    return number(round(value))


def _percent(value: float) -> str:
    return f"{value:.0%}"


def _fine_percent(value: float) -> str:
    return f"{value:.1%}"


_EXPLAINED: dict[str, Column] = {
    "eeg_explained": ("EEG explained", _fine_percent),
    "fmri_explained": ("fMRI explained", _fine_percent),
}
