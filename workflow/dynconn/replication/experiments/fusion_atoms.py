"""Recovery of common and separate atoms from simulated EEG and fMRI, at random places."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from tensorly.decomposition._cmtf_als import coupled_matrix_tensor_3d_factorization

from dynconn.methods.fusion.bic import search_penalties
from dynconn.methods.fusion.coupling import lagged_coupling
from dynconn.methods.fusion.fuse import Choices, Fusion, fuse
from dynconn.methods.fusion.model import Atoms, FusionData
from dynconn.methods.fusion.pairing import starting_atoms
from dynconn.methods.fusion.peaks import describe_atoms
from dynconn.methods.fusion.rhythms import unit_columns
from dynconn.replication.claim import Claim, Plot, rate, spread, wilson_interval
from dynconn.simulate.eeg_fmri import random_sources, simulate_session
from dynconn.simulate.eeg_fmri_arrays import FREQUENCIES, session_arrays
from dynconn.simulate.eeg_fmri_scoring import score_atoms

REPEATS = {"quick": 4, "full": 16}
SQUARED, PLAIN, PEER, NULL = (
    "Squared lead field",
    "Plain lead field",
    "tensorly CMTF",
    "None shared",
)
DISTANCE, AGREEMENT = "Distance to the planted source (mm)", "Best agreement of two maps"
_ALPHA, _ENOUGH, _SEEN = 0.05, 0.8, 0.25


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    n_sites, choices = 5124 if full else 1284, Choices(restarts=0)
    session = simulate_session(random_sources(True, rng), 150, rng, n_sites)
    data, field = session_arrays(session)
    fusion = fuse(data, rng, choices)
    # The thesis pairs atoms by eye, so its model is given the pairs that ours found.
    plain = replace(data, gain=field)
    start = starting_atoms(plain, fusion.rhythms, fusion.networks, fusion.pairs)
    plain_fit = search_penalties(plain, start, choices.penalties)[0][0]
    explained = {SQUARED: fusion.fit.eeg_explained, PLAIN: plain_fit.eeg_explained}
    fits = {
        SQUARED: fusion.fit.atoms,
        PLAIN: plain_fit.atoms,
        PEER: _tensorly_atoms(data, len(session.sources) + 1),
    }
    rows = []
    for method, atoms in fits.items():
        found = pd.DataFrame(describe_atoms(atoms, data.positions, FREQUENCIES))
        scores = score_atoms((source._asdict() for source in session.sources), found)
        rows += [
            {"Method": method, "kind": row.kind, "recovered": bool(row.recovered)}
            | {"explained": explained.get(method)}
            | {DISTANCE: None if np.isnan(row.distance) else float(row.distance)}
            for row in scores.itertuples()
        ]
    unshared = session_arrays(simulate_session(random_sources(False, rng), 150, rng, n_sites))[0]
    return [
        *rows,
        _sharing("One shared", fusion, rng),
        _sharing(NULL, fuse(unshared, rng, choices), rng),
    ]


def _sharing(study: str, fusion: Fusion, rng: np.random.Generator) -> dict[str, Any]:
    atoms, n_common = fusion.fit.atoms, len(fusion.pairs)
    p_values = [
        lagged_coupling(
            [atoms.eeg_courses[:, atom]], [atoms.bold_courses[:, atom]], 6, 499, rng
        ).p_peak
        for atom in range(n_common)
    ]
    return {
        "Sources": study,
        AGREEMENT: float(fusion.agreement.concordance.max()),
        "paired": n_common > 0,
        "confirmed": any(p_value * n_common <= _ALPHA for p_value in p_values),
    }


def _tensorly_atoms(data: FusionData, rank: int) -> Atoms:
    """tensorly has no lead field, so BOLD is projected to the channels, and it is told the rank.

    A modality sees an atom that has a quarter of the size of its largest. The map is BOLD's
    regression on the atom's time course, or else the sources' likeness to its topography.
    """
    projected = data.gain @ data.bold
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        (_, (topographies, spectra, courses)), (_, (_, bold_courses)), _ = (
            coupled_matrix_tensor_3d_factorization(
                data.spectrum / np.linalg.norm(data.spectrum),
                projected / np.linalg.norm(projected),
                rank,
                n_iter_max=50,
            )
        )
    norms = [
        np.linalg.norm(each, axis=0) for each in (topographies, spectra, courses, bold_courses)
    ]
    eeg, bold = norms[0] * norms[1] * norms[2], norms[0] * norms[3]
    in_eeg, in_bold = eeg >= _SEEN * eeg.max(), bold >= _SEEN * bold.max()
    kinds = np.where(in_eeg & in_bold, "common", np.where(in_bold, "fmri", "eeg"))
    from_scalp = unit_columns(data.gain).T @ topographies
    maps = np.abs(np.where(in_bold, data.bold @ np.linalg.pinv(bold_courses).T, from_scalp))
    return Atoms(tuple(kinds.tolist()), maps, np.abs(spectra), courses, bold_courses)


def claims(table: pd.DataFrame) -> list[Claim]:
    sources, studies = table.dropna(subset="Method"), table.dropna(subset="Sources")
    return [
        _recovery(sources, PLAIN, "as printed (and the pairing given)"),
        _recovery(sources, SQUARED, "squared entry by entry, as in its author's example"),
        _comparison(sources, PLAIN, "the printed model with the plain lead field"),
        _comparison(sources, PEER, "tensorly's CMTF"),
        _no_false_claim(studies),
    ]


def _recovered(sources: pd.DataFrame, method: str) -> pd.Series:
    return sources.loc[sources["Method"] == method, "recovered"].astype(bool)


def _recovery(sources: pd.DataFrame, method: str, reading: str) -> Claim:
    own = sources[sources["Method"] == method]
    names = {"common": "Common", "eeg": "EEG only", "fmri": "fMRI only"}
    drawn = own.assign(Source=own["kind"].map(names)).dropna(subset=DISTANCE)
    return Claim(
        "Karahan 2015",
        f"The model finds common and separate sources, with the lead field {reading}.",
        "No simulation; one real recording (section 4.6)",
        f"{rate(_recovered(sources, method))} sources, at {spread(drawn[DISTANCE], 2, ' mm')}, "
        f"with {spread(100 * own['explained'], 2, '%')} of the EEG spectrum explained",
        f"At least {_ENOUGH:.0%} of planted sources come back with the right kind, within 20 mm "
        "and 1 Hz.",
        bool(_recovered(sources, method).mean() >= _ENOUGH),
        Plot(drawn, "Source", DISTANCE, marks=(20,)),
    )


def _comparison(sources: pd.DataFrame, other: str, name: str) -> Claim:
    ours, theirs = _recovered(sources, SQUARED), _recovered(sources, other)
    drawn = sources[sources["Method"].isin([SQUARED, other])].dropna(subset=DISTANCE)
    return Claim(
        "dynconn",
        f"The default fusion recovers more planted sources than {name}.",
        "None",
        f"{rate(ours)} against {rate(theirs)}",
        "More sources come back with the right kind, within 20 mm and 1 Hz.",
        bool(ours.sum() > theirs.sum()),
        Plot(drawn, "Method", DISTANCE, marks=(20,)),
    )


def _no_false_claim(studies: pd.DataFrame) -> Claim:
    null, shared = (studies[(studies["Sources"] == NULL) == is_null] for is_null in (True, False))
    false, true = null["confirmed"].astype(bool), shared["confirmed"].astype(bool)
    return Claim(
        "dynconn",
        "The fusion confirms a shared source where there is one, and not where there is none.",
        "None",
        f"Confirmed in {rate(true)} with one and {rate(false)} without, where maps alone were "
        f"paired in {rate(null['paired'].astype(bool))}",
        "Most shared sources are confirmed, and the 95% interval of false ones reaches 5% or less.",
        bool(true.mean() > 0.5 and wilson_interval(false)[0] <= _ALPHA),
        Plot(studies, "Sources", AGREEMENT, marks=(Choices().min_agreement,)),
    )
