"""Turns Snakemake's account of a run into one line of progress.

The full account stays in `.snakemake/log`. Dry runs, `--verbose`, `--printshellcmds` and `--quiet`
are left as Snakemake prints them.
"""

import logging
import shutil
import sys
from typing import Any

from dynconn.errors import problem_file
from dynconn.wiring.messages import print_report_path

_WORTH_SHOWING = ("Creating conda environment", "Terminating processes", "Will exit after")
# What follows a failed job, whose own message the run ends with.
_ECHOES = (
    "CalledProcessError",
    "Exiting because a job execution failed",
    "At least one job did not complete",
)


class Progress(logging.Filter):
    """A filter on Snakemake's terminal output that prints the progress in its place."""

    def __init__(self) -> None:
        super().__init__()
        self.started = False
        self.done = self.total = 0
        self.running: dict[int, str] = {}

    def filter(self, record: Any) -> bool:
        event = str(getattr(record, "event", "")).lower()
        self.started |= event == "workflow_started"
        if not self.started:  # Such as --dag, --lint and --report, which run no job.
            return True
        if handle := getattr(self, f"_on_{event}", None):
            handle(record)
            return False
        text = str(record.msg)
        if text.startswith("Nothing to be done"):
            print("Everything is up to date.", file=sys.stderr)
            print_report_path()
        shown = record.levelno >= logging.WARNING or text.startswith(_WORTH_SHOWING)
        if shown := shown and not any(echo in text for echo in _ECHOES):
            self.clear()
        return shown

    def clear(self) -> None:
        if sys.stderr.isatty():
            print("\r\033[K", end="", file=sys.stderr, flush=True)

    def _on_run_info(self, record: Any) -> None:
        self.total = getattr(record, "stats", {}).get("total", self.total)

    def _on_job_info(self, record: Any) -> None:
        if record.log:  # The other rules only name targets.
            labels = " ".join(map(str, record.wildcards.values()))
            name = record.rule_name.replace("_", " ") + (f" ({labels})" if labels else "")
            self.running[record.jobid] = name
            self._draw(name)

    def _on_job_finished(self, record: Any) -> None:
        self.running.pop(record.job_id, None)

    def _on_progress(self, record: Any) -> None:
        self.done, self.total = record.done, record.total
        self._draw()

    def _on_job_error(self, record: Any) -> None:
        name = self.running.pop(record.jobid, record.rule_name)
        problems = [problem_file(log) for log in record.log]
        if getattr(record, "indent", False) and not any(file.exists() for file in problems):
            return  # It fell with another job of its group.
        self.clear()
        print(f"Failed: {name}", file=sys.stderr)
        if problems and not problems[0].exists():
            self._explain_silence(record.log[0], name, record.log)

    def _on_group_error(self, record: Any) -> None:
        logs = [log for job in record.job_error_info for log in job["log"]]
        if logs and not any(problem_file(log).exists() for log in logs):
            name = ", ".join(job["rule_name"].replace("_", " ") for job in record.job_error_info)
            self._explain_silence(logs[0], name, record.aux_logs or logs)

    def _explain_silence(self, log: str, name: str, details: list[str]) -> None:
        problem_file(log).parent.mkdir(parents=True, exist_ok=True)
        problem_file(log).write_text(
            f"The step {name} was stopped from outside, as happens when memory or time runs out. "
            f"Run again with fewer jobs at once. Details: {', '.join(map(str, details))}",
            encoding="utf-8",
        )

    def _draw(self, new_job: str = "") -> None:
        """A terminal gets one line that is rewritten; a file gets a line per job."""
        count = f"[{self.done:>{len(str(self.total))}}/{self.total}]"
        if sys.stderr.isatty():
            line = f"{count} {', '.join(self.running.values())}"
            width = shutil.get_terminal_size().columns - 1
            print(f"\r\033[K{line[:width]}", end="", file=sys.stderr, flush=True)
        elif new_job:
            print(count, new_job, file=sys.stderr, flush=True)


def show_progress(workflow: Any) -> Progress:
    progress, output = Progress(), workflow.output_settings
    wants_snakemakes = output.dryrun or output.verbose or output.printshellcmds or output.quiet
    if workflow.is_main_process and not wants_snakemakes:
        for handler in logging.getLogger("snakemake.logging").handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(progress)
    return progress
