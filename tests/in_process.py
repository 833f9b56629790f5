"""Runs a study's steps in this process, which spares every job its imports."""

import json
from contextlib import chdir

from dynconn.io.results import read_table
from dynconn.settings.config import Study
from dynconn.settings.connectivity import Connectivity
from dynconn.settings.design import StudyDesign
from dynconn.steps.connectivity import networks
from dynconn.steps.contrast import compare
from dynconn.steps.contrast import section as contrast_section
from dynconn.steps.preprocess import clean, cohort, epochs
from dynconn.steps.simulate import faces
from dynconn.steps.states import change_points, summaries
from dynconn.steps.states import compare as states_compare
from dynconn.steps.states import section as states_section
from dynconn.steps.transitions import detect, score
from dynconn.steps.transitions import section as transitions_section
from dynconn.wiring.studies import plan_study


def stage(settings, min_trials=5):
    """The connectivity stage's settings for an analysis's."""
    return Connectivity(networks=settings, min_trials=min_trials)


def states(folder, trials, members, settings):
    """All steps of `states` on subjects' epochs; gives the section. Tables go into `folder`."""

    def tables(*names):
        return {name: folder / f"{name}.tsv" for name in names}

    stored, alone = [folder / f"{index}.nc" for index in range(len(trials))], len(trials) == 1
    for cut, file in zip(trials, stored, strict=True):
        networks.run(cut, file, alone, stage(settings))
    shared = {"networks": stored, "cohort": members, "settings": settings, "seed": 0}
    points, evidence = tables("change_points"), folder / "evidence.nc"
    own = tables("states", "edges", "hubs", "episodes") | {"maps": folder / "maps.nc"}
    compared = tables("tests", "clusters", "courses", "differences", "components", "expression")
    compared["design"] = StudyDesign()
    change_points.run(**shared, **points, evidence=evidence)
    summaries.run(**shared, **points, **own, methods=settings.methods)
    states_compare.run(**shared, **points, **compared)
    drawn = {"section": folder / "section.json", "figures": folder / "figures", "truth": []}
    files = points | own | compared | drawn
    states_section.run(**files, evidence=evidence, lone_subject=alone, settings=settings)
    return json.loads(drawn["section"].read_bytes())


class Run:
    """Cleans a study, given as in a config. Each analysis can then run with any settings."""

    def __init__(self, folder, **study):
        self.folder, self.study = folder, study
        self.settings = Study.model_validate(study)
        plan = plan_study("study", self.settings)
        self.subjects, self.design = plan.subjects, plan.design
        with chdir(folder):
            for subject, recordings in self.subjects.items():
                if simulation := self.settings.data.simulate:
                    faces.run(folder / "truth", recordings, simulation, seed=0)
                clean.run(folder / subject / "cleaned", recordings, self.settings.preprocess, 0)

    def each(self, name):
        return [self.folder / subject / name for subject in self.subjects]

    def table(self, name):
        return read_table(self.folder / f"{name}.tsv")

    def contrast(self, **options):
        settings, trials = self._analysis("contrast", options), self.settings.epochs
        members, alone = self.folder / "cohort.tsv", len(self.subjects) == 1
        if not members.exists():
            for cleaned, cut in zip(self.each("cleaned"), self.each("epochs"), strict=True):
                epochs.run(cleaned, cut, trials, by_session=bool(self.design.sessions))
            named = self.design.by_session(trials.conditions or {})
            cohort.run(self.each("epochs"), members, self.folder / "quality.tsv", named, trials)
        for cut, stored in zip(self.each("epochs"), self.each("networks.nc"), strict=True):
            networks.run(cut, stored, alone, stage(settings, trials.min_trials))
        files = self._tables("tests", "edges", "lobes", "lobe_tests", "components", "expression")
        files |= self._tables("measure_tests") | {"design": self.design}
        files["arrays"] = self.folder / "networks.nc"
        compare.run(
            self.each("networks.nc"),
            members,
            **files,
            **self._tables("measures"),
            settings=settings,
            seed=0,
        )
        self._draw = lambda **out: contrast_section.run(**files, **out, truth=[], settings=settings)
        return self.table("tests")

    def transitions(self, **options):
        settings, found = self._analysis("transitions", options), self.each("detected")
        for cleaned, detected in zip(self.each("cleaned"), found, strict=True):
            detect.run(cleaned, detected, None, settings)
        files = self._tables("transitions", "annotated", "performance")
        score.run(found, **files, **self._tables("segments"), settings=settings)
        self._draw = lambda **out: transitions_section.run(
            found, **files, **out, simulated=False, settings=settings
        )
        return self.table("transitions")

    def section(self):
        """Draws the last analysis, and gives its finding and its caveats as one text."""
        self._draw(section=self.folder / "section.json", figures=self.folder / "figures")
        record = json.loads((self.folder / "section.json").read_text(encoding="utf-8"))
        caveats = [block["text"] for block in record["blocks"] if block["kind"] == "caveat"]
        return " ".join([record["finding"], *caveats])

    def _analysis(self, name, options):
        return Study.model_validate(self.study | {"analyses": {name: options}}).analyses[name]

    def _tables(self, *names):
        return {name: self.folder / f"{name}.tsv" for name in names}


def write_recordings(folder, rows):
    """A `data` section for rows whose `raw` is saved as FIF."""
    lines = ["\t".join(["path", *(key for key in rows[0] if key != "raw")])]
    for number, row in enumerate(rows):
        row["raw"].save(folder / f"r{number}_raw.fif")
        cells = [value for key, value in row.items() if key != "raw"]
        lines.append("\t".join([f"r{number}_raw.fif", *cells]))
    (folder / "recordings.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return {"table": folder / "recordings.tsv"}


def eye_state(folder, real_data):
    path = real_data / "eye-state/eye_state.csv"
    (folder / "recordings.tsv").write_text(f"subject\tpath\tsfreq\tunit\n1\t{path}\t128\tuV\n")
    return {"table": folder / "recordings.tsv"}
