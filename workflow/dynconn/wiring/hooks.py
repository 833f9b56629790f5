"""What happens around a run."""

import math
import sys
from importlib.util import find_spec
from typing import Any

from dynconn.jobs.keeper import keep_warm
from dynconn.jobs.presence import announce_presence
from dynconn.wiring import messages
from dynconn.wiring.frozen import freeze
from dynconn.wiring.plan import Plan
from dynconn.wiring.terminal import show_progress


class Hooks:
    def __init__(self, workflow: Any, plan: Plan) -> None:
        self._workflow, self._plan = workflow, plan
        self._progress = show_progress(workflow)
        announce_presence(clear_stale_lock=workflow.is_main_process)

    def start(self) -> None:
        """Refuse impossible settings and oversized jobs before the first job."""
        messages.forget_problems()
        if self._workflow.local_exec and self._workflow.is_main_process:
            keep_warm()
        elif self._workflow.is_main_process:
            freeze(self._plan)
        if not find_spec("mne"):  # Only the rules' environments have it; the jobs check too.
            return
        from dynconn.wiring.preflight import machine_memory_mb, preflight

        memory = machine_memory_mb() if self._workflow.local_exec else math.inf
        jobs = [job.wildcards_dict for job in self._workflow.dag.needrun_jobs()]
        for name, study in self._plan.studies.items():
            own = {job.get("subject") for job in jobs if job.get("study") == name}
            # Where only group steps rerun, one subject shows what the data are like.
            subjects = [each for each in study.subjects if each in own] or list(study.subjects)[:1]
            if not own:
                continue
            findings = preflight(study, memory, only=subjects)
            if findings.refusals:
                sys.exit("\n".join(f"dynconn: {refusal}" for refusal in findings.refusals))
            for note in (*study.notes, *findings.doubts()):
                print(f"dynconn: Study '{name}': {note}", file=sys.stderr)

    def success(self) -> None:
        self._progress.clear()
        messages.print_report_path()

    def error(self) -> None:
        self._progress.clear()
        messages.print_problems()
