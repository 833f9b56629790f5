"""Makes the study's comparisons: of whole networks, edges, lobes and graph metrics."""

from pathlib import Path

import pandas as pd

from dynconn.analyses.contrast.bands import compare_band
from dynconn.analyses.contrast.metrics import with_notes
from dynconn.analyses.contrast.study import load_networks, read_members
from dynconn.comparisons.edges import COMPONENT, component_edges
from dynconn.comparisons.tables import DESCRIPTION, RESULTS, SUBJECTS, joined, with_holm
from dynconn.comparisons.verdicts import with_kinds
from dynconn.io.results import write_arrays, write_table
from dynconn.methods.connectivity.bands import band_names, join_bands
from dynconn.settings.analyses.contrast import ComparisonSettings
from dynconn.settings.design import StudyDesign

_NAME, _DESIGN = ("comparison", "condition", "a", "b"), ("band", "session", "adjusted_for")
_TESTS = [
    *("distance", "test", *_NAME, "paired", "n_a", "n_b", "statistic", "p_value", "p_adjusted"),
    *("significant", "effect", "effect_low", "effect_high", "distance_of_means", "smallest_p"),
    *("primary", "p_coupling", "p_activity", "kind", *_DESIGN),
]
_CHANGES = [*_NAME, "source", "target", "mean_a", "mean_b", "change", "p_value", "p_adjusted"]
_SIZES = [*_DESIGN, "change_low", "change_high", "effect", "statistic"]
_LOBES = ["subject", "group", "condition", "block", "source", "target", "weight", "band"]
_MEASURES = ["subject", "group", "session", "condition", "block", "band", "metric", "node", "value"]
_METRIC = [*DESCRIPTION, "band", "metric", "node", *RESULTS, "p_beyond_strength", "note"]


def run(
    networks: list[Path],
    cohort: Path,
    tests: Path,
    edges: Path,
    components: Path,
    expression: Path,
    lobes: Path,
    lobe_tests: Path,
    measures: Path,
    measure_tests: Path,
    arrays: Path,
    settings: ComparisonSettings,
    design: StudyDesign,
    seed: int,
    aligned: Path | None = None,
) -> None:
    stored, alpha = read_members(networks, aligned, cohort), settings.alpha
    first = next(iter(stored.values()))
    found = {
        band: compare_band(load_networks(stored, cohort, band), design, settings, seed)
        for band in band_names(first)
    }

    def parts(name: str) -> list[pd.DataFrame]:
        return [part.assign(band=band) for band, own in found.items() for part in own.tables[name]]

    def table(name: str) -> pd.DataFrame:
        return pd.concat(parts(name) or [pd.DataFrame()], ignore_index=True)

    family = ["distance", "test", "comparison"]
    write_table(tests, with_kinds(with_holm(table("tests"), family, alpha), family, alpha), _TESTS)
    changes = joined(parts("edges"), alpha)
    write_table(edges, changes[changes["significant"]], [*_CHANGES, *_SIZES])
    write_table(components, component_edges(changes, ["band"], alpha), [*COMPONENT, "band"])
    write_table(expression, table("expression"), [*SUBJECTS, "band"])
    write_table(lobes, table("lobes"), _LOBES)
    write_table(lobe_tests, joined(parts("lobe_tests"), alpha), [*_CHANGES, "significant", *_SIZES])
    write_table(measures, table("measures").replace("", None), _MEASURES)
    families = [joined(parts(name), alpha) for name in ("network_metrics", "node_metrics")]
    write_table(measure_tests, with_notes(pd.concat(families, ignore_index=True), alpha), _METRIC)
    by_band = {band: own.arrays for band, own in found.items()}
    write_arrays(arrays, join_bands(by_band, "band" in first.dims))
