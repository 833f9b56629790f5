"""Studies with planted states, and the steps of `recurrence` in this process."""

import json

import mne
import numpy as np

from dynconn.io.results import read_table
from dynconn.settings.config import Study
from dynconn.simulate import recurring
from dynconn.simulate.recurring import CAP_16, SFREQ
from dynconn.steps.fmri import clean as clean_fmri
from dynconn.steps.preprocess import clean
from dynconn.steps.recurrence import dynamics, search, section, states
from dynconn.steps.recurrence.cut import eeg, fmri
from dynconn.wiring.studies import plan_study


def planted_eeg(rng, patterns, dwells, seconds=90, channels=CAP_16):
    """A recording and its timeline for each dwell time."""
    (info, positions), n_times = recurring.cap(channels), round(seconds * SFREQ)
    for dwell in dwells:
        values = recurring.mixed_noise(positions, n_times, SFREQ, rng)
        timeline = np.zeros(n_times, int)
        if patterns:
            timeline = recurring.draw_timeline(len(patterns), n_times, SFREQ, dwell, rng)
        values = recurring.with_states(values, positions, SFREQ, patterns, timeline, 1.0, rng)
        yield mne.io.RawArray(5e-6 * values, info), timeline


class Recurrence:
    """Runs the analysis on a study that is given as in a config."""

    def __init__(self, folder, options=None, template=(), **study):
        study = Study.model_validate(study | {"analyses": {"recurrence": options or {}}})
        self.template = list(template)
        self.folder, self.plan = folder, plan_study("study", study)
        self.settings, design = self.plan.analysis("recurrence"), self.plan.design
        self.cut = [self._cut(subject) for subject in self.plan.subjects]
        found = self._tables("windows", "stationarity")
        common = {"settings": self.settings, "seed": 0}
        search.run(self.cut, **found, **self._tables("selection"), alpha=0.05, **common)
        self.described = self._tables("states") | {"networks": folder / "networks.nc"}
        is_eeg = self.settings.signal == "eeg"
        states.run(self.cut, **found, **self.described, is_eeg=is_eeg, **common)
        self.compared = self._tables(
            "visits", "kmeans_visits", "dynamics", "probabilities", "tests"
        )
        dynamics.run(**found, **self.compared, design=design, **common)

    def table(self, name):
        return read_table(self.folder / f"{name}.tsv")

    def text(self):
        """Draws the section, and gives its finding, caveats and methods."""
        section.run(
            self.cut,
            [],
            [],
            **self._tables("windows", "stationarity", "selection", "quality"),
            **self.described | self.compared,
            section=self.folder / "section.json",
            figures=self.folder / "figures",
            simulated=False,
            design=self.plan.design,
            settings=self.settings,
        )
        record = json.loads((self.folder / "section.json").read_text(encoding="utf-8"))
        caveats = [block["text"] for block in record["blocks"] if block["kind"] == "caveat"]
        return " ".join([record["finding"], *caveats, record["methods"]])

    def _cut(self, subject):
        cleaned, cut = self.folder / subject / "cleaned", self.folder / subject / "cut"
        recordings, study = self.plan.subjects[subject], self.plan.settings
        if self.settings.signal == "fmri":
            clean_fmri.run(cleaned, recordings, True, self.settings)
            fmri.run(cleaned, cut, recordings, self.settings)
        else:
            clean.run(cleaned, recordings, study.preprocess, 0)
            eeg.run(cleaned, self.template, cut, None, study.epochs, *[self.settings] * 2)
        return cut

    def _tables(self, *names):
        return {name: self.folder / f"{name}.tsv" for name in names}
