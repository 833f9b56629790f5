"""Draws the source-imaging section of the report."""

from collections.abc import Sequence
from pathlib import Path

import xarray as xr

from dynconn.io.results import open_arrays, read_arrays, read_json, read_table
from dynconn.report.sources.results import MOST_SUBJECTS, SourcesResults
from dynconn.report.sources.section import sources_section
from dynconn.settings.analyses.sources import DEFAULT_BANDS, SourcesSettings


def run(
    peaks: Path,
    fits: Path,
    validation: Path,
    group_peaks: Path,
    accuracy: Path,
    maps: Path,
    band_power: Path,
    power_tests: Path,
    power_maps: Path,
    folders: list[Path],
    truth: list[Path],
    section: Path,
    figures: Path,
    settings: SourcesSettings,
    window: Sequence[Path] = (),
) -> None:
    fitted = read_table(fits)
    measured = set(read_table(band_power, ["band"])["band"])
    examples: dict[str, xr.Dataset] = {}
    for file in (folder / "estimates.nc" for folder in folders):
        if len(examples) < MOST_SUBJECTS and file.exists():
            with open_arrays(file) as arrays:
                if arrays.attrs["subject"] in set(fitted["subject"]):
                    examples[arrays.attrs["subject"]] = arrays.load()
    results = SourcesResults(
        peaks=read_table(peaks),
        fits=fitted,
        validation=read_table(validation),
        group_peaks=read_table(group_peaks),
        accuracy=read_table(accuracy),
        maps=read_arrays(maps),
        bands=[band for band in settings.bands or DEFAULT_BANDS if band in measured],
        power_tests=read_table(power_tests, ["band"]),
        power_maps=read_arrays(power_maps),
        examples=examples,
        truth=read_json(truth[0] / "truth.json") if truth else {},
        settings=settings,
        response_found=any(read_json(file)["window"] for file in window),
    )
    sources_section(results, figures).write(section)
