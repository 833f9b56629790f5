"""Runs the preprocessing steps on recordings that a test has made."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp

import mne
import pandas as pd

from dynconn.io.results import read_table
from dynconn.io.stored.cleaned import read_cleaned
from dynconn.preprocess.epochs.trials import load_trials
from dynconn.settings.epochs import CuttingSettings
from dynconn.settings.preprocess import PreprocessSettings
from dynconn.settings.recording import Recording
from dynconn.steps.preprocess import clean, epochs


@dataclass
class Cleaned:
    folder: Path
    eeg: mne.io.BaseRaw | mne.BaseEpochs
    """The first recording."""
    applied: dict
    log: pd.DataFrame

    def reasons(self, item, action=None):
        rows = self.log[
            (self.log["item"] == item) & (self.log["action"] == (action or self.log["action"]))
        ]
        return dict(zip(rows["name"], rows["reason"], strict=True))

    def cut(self, reference="none", overrides=(), **settings):
        """The trials, and the log of those that were dropped."""
        folder = Path(mkdtemp(dir=self.folder.parent))
        epochs.run(self.folder, folder, CuttingSettings(**settings), overrides=overrides)
        return load_trials(folder, reference, "none"), read_table(folder / "quality.tsv")


def saved(folder, eeg, **columns):
    """A row of the recordings table for an MNE object."""
    kind = {"Raw": "raw", "Epo": "epo", "Evo": "ave"}[type(eeg).__name__[:3]]
    path = Path(mkdtemp(dir=folder)) / f"eeg-{kind}.fif"
    eeg.save(path)
    return Recording(subject="01", path=path, **columns)


def cleaned(folder, *sources, overrides=(), name=None, **settings):
    """Clean one subject's MNE objects, paths or rows."""
    rows = []
    for number, source in enumerate(sources):
        if isinstance(source, Path):
            source = Recording(subject="01", path=source)
        row = source if isinstance(source, Recording) else saved(folder, source)
        rows.append(row.model_copy(update={"name": name or f"run{number + 1}"}))
    target = Path(mkdtemp(dir=folder))
    chosen = PreprocessSettings(**settings)
    clean.run(target, rows, chosen, 0, overrides, chosen.fixed_reference)
    first = read_cleaned(target)[0]
    return Cleaned(target, first.open(), first.applied, read_table(target / "quality.tsv"))
