"""Tests conditions, sessions and groups against each other, within states and over time."""

from pathlib import Path

import pandas as pd

from dynconn.analyses.states.differences import find_differences
from dynconn.analyses.states.group import read_group_networks
from dynconn.comparisons.comparison import COMPARISON
from dynconn.comparisons.edges import COMPONENT, component_edges
from dynconn.comparisons.tables import DESCRIPTION, RESULTS, SUBJECTS, bonferroni
from dynconn.comparisons.verdicts import with_kinds
from dynconn.io.results import read_table, write_table
from dynconn.settings.analyses.states import DifferenceSettings
from dynconn.settings.design import StudyDesign

_WHERE, _P = ["band", "start", "stop"], ["p_value", "p_adjusted", "significant"]
_TESTS = [
    *(*DESCRIPTION, *_WHERE, "statistic", *_P, "effect", "effect_low", "effect_high"),
    *("p_coupling", "p_activity", "kind"),
]
_CLUSTERS = [*DESCRIPTION, *_WHERE, "mass", *_P]
_EDGES = [*DESCRIPTION, *_WHERE, "source", "target", *RESULTS]
_COURSES = [*COMPARISON, "band", "time", "statistic", "limit"]


def run(
    networks: list[Path],
    cohort: Path,
    change_points: Path,
    tests: Path,
    clusters: Path,
    courses: Path,
    differences: Path,
    components: Path,
    expression: Path,
    settings: DifferenceSettings,
    design: StudyDesign,
    seed: int,
    aligned: Path | None = None,
) -> None:
    group, alpha = read_group_networks(networks, aligned, cohort), settings.alpha
    cuts = read_table(change_points).query("significant and primary")
    found = find_differences(group, cuts, design, settings, seed)
    states, family = pd.DataFrame(found.states, columns=_TESTS), found.family
    write_table(tests, with_kinds(bonferroni(states, family, alpha), ["comparison"], alpha))
    write_table(
        clusters, bonferroni(pd.DataFrame(found.clusters, columns=_CLUSTERS), family, alpha)
    )
    edges = bonferroni(_stacked(found.edges, [*_EDGES, "component", "p_component"]), family, alpha)
    write_table(differences, edges[edges["significant"]], _EDGES)
    write_table(components, component_edges(edges, _WHERE, alpha), [*COMPONENT, *_WHERE])
    write_table(courses, _stacked(found.courses, _COURSES))
    write_table(expression, _stacked(found.expression, [*SUBJECTS, *_WHERE]))


def _stacked(tables: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    return pd.concat(tables or [pd.DataFrame()], ignore_index=True).reindex(columns=columns)
