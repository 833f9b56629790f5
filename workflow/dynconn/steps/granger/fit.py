"""Finds one subject's links, and estimates directed influence by each lagged method."""

from pathlib import Path

from dynconn.analyses.granger.sites import shared_sites
from dynconn.analyses.granger.subject import lagged_arrays, link_arrays
from dynconn.errors import concerning
from dynconn.io.results import write_arrays
from dynconn.io.stored.bold import read_bold
from dynconn.seeds import generator
from dynconn.settings.analyses.granger import ModelSettings


def run(
    bold: Path,
    arrays: list[Path],
    model: Path,
    subject: str,
    settings: ModelSettings,
    seed: int = 0,
    cells: list[tuple[str, str]] | None = None,
) -> None:
    with concerning(f"`granger`, subject {subject}"):
        sites = shared_sites(read_bold(bold), arrays[0] if arrays else None)
        most_lags = sites.most_lags(settings.lag or settings.max_lag) if settings.methods else 0
    stored = link_arrays(sites, cells or [("", "")] * len(sites.runs), settings.leak)
    if most_lags:
        lagged = lagged_arrays(sites, most_lags, settings, generator(seed, "granger", subject))
        stored = stored.merge(lagged, combine_attrs="no_conflicts")
    write_arrays(model, stored.assign_attrs(subject=subject))
