"""The plan of a run, as the rule files see it."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from dynconn.errors import InputError
from dynconn.io.tables.config_file import read_config
from dynconn.settings.config import Config
from dynconn.settings.recording import Download
from dynconn.wiring.frozen import frozen_plan
from dynconn.wiring.studies import StudyPlan, plan_study

# How `dynconn run` names the config. Snakemake's own reader would fail on UTF-16 before ours ran.
CONFIG_VARIABLE = "DYNCONN_CONFIG"


@dataclass(frozen=True)
class Plan:
    config: Config
    studies: dict[str, StudyPlan]

    def study(self, wildcards: Any) -> StudyPlan:
        return self.studies[wildcards.study]

    def download(self, wildcards: Any) -> Download:
        return self._downloads[wildcards.folder, wildcards.file]

    @cached_property
    def _downloads(self) -> dict[tuple[str, ...], Download]:
        return {
            download.path.parts[-2:]: download
            for study in self.studies.values()
            for recordings in study.subjects.values()
            for recording in recordings
            for download in recording.downloads
        }

    def sections(self, analysis: str) -> Callable[[Any], list[str]]:
        """The input of an analysis's target: its report sections, which need all of its results."""

        @cache
        def files() -> list[str]:
            names = [
                name for name, own in self.studies.items() if analysis in own.settings.analyses
            ]
            if not names:
                note = f"No study has `{analysis}`. Add `{analysis}: {{}}` under `analyses`."
                print(f"dynconn: {note}", file=sys.stderr)
            return [f"results/{name}/{analysis}/section.json" for name in names]

        return lambda wildcards: files()

    def summaries(self) -> list[str]:
        """What the index lists: one summary per page."""
        pages = [*self.studies, *(["replication"] if self.config.replication else [])]
        return [f"results/{name}/summary.json" for name in pages]


def make_plan(paths: list[Path], overrides: dict[str, Any] | None = None) -> Plan:
    config = read_config(paths, overrides)
    return Plan(config, {name: plan_study(name, study) for name, study in config.studies.items()})


def plan_for(workflow: Any, demo: Path) -> Plan:
    """The user's config, or else the demo. Snakemake's own merge would run both."""
    if not workflow.is_main_process and (plan := frozen_plan()):
        return plan
    named = filter(None, [os.environ.get(CONFIG_VARIABLE), *workflow.overwrite_configfiles])
    paths = [Path(path) for path in named] or [demo]
    try:
        return make_plan(paths, dict(workflow.config_settings.config or {}))
    except InputError as error:
        sys.exit(f"dynconn: {error}")
