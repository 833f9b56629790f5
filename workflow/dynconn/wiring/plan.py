"""The plan of a run, as the rule files see it."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dynconn.errors import InputError
from dynconn.io.config_file import read_config
from dynconn.settings.config import Config
from dynconn.wiring.studies import StudyPlan, plan_study


@dataclass(frozen=True)
class Plan:
    config: Config
    studies: dict[str, StudyPlan]

    def study(self, wildcards: Any) -> StudyPlan:
        return self.studies[wildcards.study]

    def sections(self, analysis: str) -> list[str]:
        """The report sections of one analysis, which need all of its results: its target."""
        return [
            f"results/{name}/{analysis}/section.json"
            for name, study in self.studies.items()
            if analysis in study.settings.analyses
        ]

    def summaries(self) -> list[str]:
        """What the index lists: one summary per page."""
        pages = [*self.studies, *(["replication"] if self.config.replication else [])]
        return [f"results/{name}/summary.json" for name in pages]


def make_plan(paths: list[Path], overrides: dict[str, Any] | None = None) -> Plan:
    config = read_config(paths, overrides)
    return Plan(config, {name: plan_study(name, study) for name, study in config.studies.items()})


def plan_for(workflow: Any, demo: Path) -> Plan:
    """The user's config, or else the demo. Snakemake's own merge would run both."""
    paths = [Path(path) for path in workflow.overwrite_configfiles] or [demo]
    try:
        return make_plan(paths, dict(workflow.config_settings.config or {}))
    except InputError as error:
        sys.exit(f"dynconn: {error}")
