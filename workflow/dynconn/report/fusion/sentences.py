"""The finding, the caveats and the captions that are made from the numbers."""

from typing import Any

import pandas as pd

from dynconn.errors import listing
from dynconn.methods.permutation import smallest_sign_flip_p
from dynconn.report import fmri, words
from dynconn.report.fusion.results import KINDS, FusionResults
from dynconn.report.words import count, number, place

_UNSTABLE = 0.7


def finding(results: FusionResults) -> str:
    common = results.atoms[results.atoms["kind"] == "common"]
    if common.empty:
        who = f" in any of the {results.n_subjects} subjects" if results.n_subjects > 1 else ""
        return f"No source is common to the EEG and the fMRI{who}: each shows only its own."
    if results.n_subjects > 1:
        return _group_finding(results)
    best = next(common.sort_values("p_adjusted", kind="stable").itertuples())
    others = f" (one of {len(common)})" if len(common) > 1 else ""
    return (
        f"EEG and fMRI have a common atom{others} {_where(results, best)}; its two time courses "
        f"{_coupling(results, best)}"
        + ("." if best.significant else ", which does not confirm a shared source.")
    )


def _group_finding(results: FusionResults) -> str:
    common = results.group[results.group["kind"] == "common"]
    best = next(common.nlargest(1, ["n_significant", "n_subjects"]).itertuples())
    who = f"{best.n_subjects} of {results.n_subjects} subjects"
    if not (best.n_significant > best.n_subjects / 2 or best.p_adjusted <= results.settings.alpha):
        return (
            f"No shared source is confirmed: in {who} an EEG and an fMRI map agree "
            f"{_where(results, best)}, but their time courses are significantly coupled neither "
            "in the group nor in most of them."
        )
    return (
        f"In {who}, EEG and fMRI have a common atom {_where(results, best)}; its time courses "
        f"correlate most at a BOLD delay of {results.lag(best.peak_lag)} (mean r = "
        f"{number(best.peak_correlation, 2)}, significant in {best.n_significant:.0f} of them)."
    )


def _where(results: FusionResults, row: Any) -> str:
    rhythm = (
        "with a broadband spectrum"
        if row.background
        else f"with its peak at {results.frequency(row.peak_frequency)}"
    )
    return f"in the {row.region} cortex, {rhythm}"


def _p(value: float) -> str:
    text = words.p_value(value)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def _coupling(results: FusionResults, atom: Any) -> str:
    text = f"correlate at r = {number(atom.correlation, 2)} without delay ({_p(atom.p_value)})"
    if not atom.peak_lag:
        return f"{text}, and no more at any lag (corrected {_p(atom.p_adjusted)})"
    return (
        f"{text} and most at a BOLD delay of {results.lag(atom.peak_lag)} "
        f"(r = {number(atom.peak_correlation, 2)}, corrected {_p(atom.p_adjusted)})"
    )


def atom_title(row: Any, label: str) -> str:
    return f"{label}: {KINDS[row.kind]}" + (", background" if row.background else "")


def atom_caption(results: FusionResults, atom: Any, planted: pd.DataFrame | None) -> str:
    text = f"Atom {atom.atom} peaks at {place(atom)} mm, {atom.region}"
    if atom.kind != "fmri" and not atom.background:
        text += f", and at {results.frequency(atom.peak_frequency)}"
    text += "."
    if atom.background:
        text += (
            " Its spectrum is largest at the lowest frequency, as the EEG's background is. Do not "
            "read its map: activity from everywhere looks like one deep source."
        )
    if pd.notna(atom.stability):
        restarts = results.settings.restarts
        text += f" It came back in {atom.stability * restarts:.0f} of {count(restarts, 'restart')}."
    if atom.kind == "common":
        text += (
            f" Its time courses {_coupling(results, atom)}. Correlations outside the grey band are "
            "significant."
        )
    if planted is not None and len(planted):
        text += " The ring" + (" marks" if atom.kind == "fmri" else " and the dashed line mark")
        text += " the planted source."
    return text


def caveats(results: FusionResults) -> list[str]:
    real = results.runs if results.recovery is None else []  # A simulated head does not move.
    found, settings = list(fmri.warnings([run["fmri"] for run in real])), results.settings
    eeg_runs = [run for run in results.runs if run["eeg"]]
    if left := [run for run in eeg_runs if run["eeg"]["artefact_left"]]:
        signs = listing(
            (f"subject {run['subject']}: {run['eeg']['artefact_left']}" for run in left), 4
        )
        fix = "remove them beforehand" if left[0]["eeg"]["subtracted"] else "set `scanner_artefact`"
        found.append(
            f"Scanner artefacts seem to be still in the EEG ({signs}). They can form atoms of "
            f"their own. Check the volume markers, or {fix}."
        )
    untreated = [run for run in eeg_runs if run["eeg"].get("pulse", "unknown") == "unknown"]
    if any(run["eeg"]["subtracted"] for run in untreated) and results.recovery is None:
        found.append(
            f"The pulse artefact was not subtracted in {count(len(untreated), 'run')} without "
            "usable heartbeats. Unless it was removed beforehand, it adds power below about 12 Hz. "
            "Name the ECG channel or the beats' marker in `heartbeats`."
        )
    common = results.atoms[results.atoms["kind"] == "common"]
    if n_unstable := int((common["stability"] < _UNSTABLE).sum()):
        found.append(
            f"{n_unstable} of {count(len(common), 'common atom')} came back in under "
            f"{_UNSTABLE:.0%} of the restarts. Do not rely on such an atom."
        )
    if settings.common_atoms:
        found.append("`common_atoms` forced the pairing, so a common atom is no finding in itself.")
    if not settings.square_lead_field:
        found.append("The lead field was not squared, so the model cannot fit power topographies.")
    if results.n_subjects > 1 and smallest_sign_flip_p(results.n_subjects) > settings.alpha:
        found.append(
            f"With {results.n_subjects} subjects no group test can be significant. Each subject's "
            "own test still holds."
        )
    return found
