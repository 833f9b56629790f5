"""Runs the steps of `seizure` in this process."""

import json

from dynconn.io.results import read_table
from dynconn.settings.config import Study
from dynconn.steps.seizure import detect, evaluate, excerpts, section
from dynconn.wiring.studies import plan_study

TABLES = (
    "performance",
    "events",
    "roc",
    "tradeoff",
    "thresholds",
    "timelines",
    "inventory",
    "quality",
)


class Analysed:
    """The seizure steps, run in this process."""

    def __init__(self, folder, data, **options):
        study = Study.model_validate({"data": data, "analyses": {"seizure": options}})
        self.folder, self.settings = folder, study.analyses["seizure"]
        self.subjects = plan_study("study", study).subjects
        self.scores = [folder / "scores" / subject for subject in self.subjects]
        for scores, recordings in zip(self.scores, self.subjects.values(), strict=True):
            found = folder / "detections" / scores.name
            detect.run(scores, found, recordings, None, None, self.settings, self.settings)
        self.files = {name: folder / f"{name}.tsv" for name in TABLES}
        evaluate.run(
            self.scores,
            **self.files,
            absent=[],
            labels=self.settings.labels,
            most_per_day=self.settings.max_false_alarms_per_day,
        )

    def table(self, name):
        return read_table(self.folder / f"{name}.tsv")

    def finding(self):
        cut, page = self.folder / "excerpts", self.folder / "section.json"
        recordings = list(self.subjects.values())
        excerpts.run(self.files["events"], self.scores, cut, recordings, None, None, self.settings)
        outputs = {"section": page, "figures": self.folder / "figures"}
        section.run(**self.files, excerpts=cut, truth=[], **outputs, settings=self.settings)
        return json.loads(page.read_text(encoding="utf-8"))["finding"]
