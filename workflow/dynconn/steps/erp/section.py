"""Draws the section on event-related waveforms."""

from pathlib import Path

import numpy as np
import xarray as xr

from dynconn.io.results import read_arrays, read_json, read_table
from dynconn.io.stored.axes import channels_of
from dynconn.report.erp.results import ErpResults
from dynconn.report.erp.section import erp_section
from dynconn.settings.analyses.erp import ErpSettings


def run(
    held_out: Path,
    comparison: Path,
    overlap: Path,
    waveforms: Path,
    truth: list[Path],
    section: Path,
    figures: Path,
    settings: ErpSettings,
) -> None:
    arrays, errors = read_arrays(waveforms), read_table(held_out)
    subjects = {f"sub-{subject}" for subject in errors["subject"]}
    files = [folder / "evoked.json" for folder in truth if folder.name in subjects]
    planted = _planted([read_json(file) for file in files if file.exists()], arrays)
    tables = errors, read_table(comparison), read_table(overlap)
    results = ErpResults(*tables, arrays, *channels_of(arrays), planted, settings)
    erp_section(results, figures).write(section)


def _planted(subjects: list[dict], arrays: xr.Dataset) -> dict[str, np.ndarray]:
    """The simulated group's waveforms without background, referenced as the estimates are."""
    if not subjects:
        return {}
    first, planted = subjects[0], {}
    weights = arrays["weight"].reindex(channel=first["channels"], fill_value=0).to_numpy()
    for name in first["microvolts"]:
        mean = weights @ np.mean([own["microvolts"][name] for own in subjects], axis=0)
        planted[name] = np.interp(arrays["time"], first["times"], mean, np.nan, np.nan)
    return planted
