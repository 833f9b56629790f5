"""The clearest difference between cortical regions."""

from dynconn.report.comparisons.wording import comparison_name, rows_of
from dynconn.report.contrast.results import ContrastResults
from dynconn.report.regions import edge_mask, region_figures
from dynconn.report.section import Section


def contrast_regions(section: Section, results: ContrastResults) -> None:
    if results.settings.space != "cortex":
        return
    row = next(results.leading.sort_values(["p_value", "p_coupling"], kind="stable").itertuples())
    own, title = results.arrays.isel(comparison=row.Index), comparison_name(row)
    region_figures(
        section,
        f"The difference of {results.weight_label}, {title}",
        results.channels,
        results.positions,
        own["change"].to_numpy(),
        edge_mask(results.channels, rows_of(results.edges, row)),
        own["power_change"].to_numpy(),
    )
