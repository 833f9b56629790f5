"""A small study as a lab would bring it: files, a table and a config in one folder."""

import edfio
import mne
import numpy as np
import yaml

from dynconn.cli.main import main
from dynconn.io.eeg.events import recording_events
from dynconn.io.eeg.opening import open_eeg
from dynconn.io.tables.config_file import read_config
from dynconn.settings.recording import Recording
from dynconn.wiring.studies import plan_study
from recordings import cleaned

SITES = ["F3", "F4", "C3", "Cz", "C4", "Pz", "O1", "O2"]
RATE, SECONDS = 128, 44
ONSETS = 1 + 1.375 * np.arange(30)
WINDOW = (-0.2, 0.8)


def background(n_channels=8, size=1.0, rate=RATE, seed=0):
    """Microvolts of which neighbouring channels share a half."""
    noise = np.random.default_rng(seed).normal(size=(n_channels + 1, SECONDS * rate))
    return size * (noise[1:] + noise[0]) / np.sqrt(2)


def responses(onsets, rate=RATE):
    """A wave that peaks at 1, a quarter of a second after each onset."""
    lags = np.arange(SECONDS * rate)[:, None] / rate - np.asarray(onsets) - 0.25
    return np.exp(-((lags / 0.04) ** 2) / 2).sum(axis=1)


def pulses(codes, onsets=ONSETS, length=5, rate=RATE):
    line = np.zeros(SECONDS * rate, int)
    for code, onset in zip(np.resize(codes, len(onsets)), onsets, strict=True):
        line[round(onset * rate) :][:length] = code
    return line


def as_raw(microvolts, names=SITES, events=None):
    raw = mne.io.RawArray(1e-6 * microvolts, mne.create_info(list(names), RATE, "eeg"))
    return raw.set_annotations(
        mne.Annotations(ONSETS, 0, np.resize(events, 30)) if events else None
    )


def signal(name, values, unit="uV", **fields):
    values = np.asarray(values, float)
    return edfio.EdfSignal(
        values, len(values) / SECONDS, label=name, physical_dimension=unit, **fields
    )


def write_edf(path, microvolts, *others, names=SITES, unit="uV", events=(), **fields):
    own = [signal(name, row, unit, **fields) for name, row in zip(names, microvolts, strict=True)]
    notes = [edfio.EdfAnnotation(*event) for event in events]
    edfio.Edf([*own, *others], annotations=notes).write(path)
    return path


def write_bdf(path, microvolts, status, names=SITES):
    rate, whole = len(status) // SECONDS, (-(2**23), 2**23 - 1)
    own = [
        edfio.BdfSignal(row, rate, label=name, physical_dimension="uV")
        for name, row in zip(names, microvolts, strict=True)
    ]
    port = edfio.BdfSignal(1.0 * status, rate, label="Status", physical_range=whole)
    edfio.Bdf([*own, port]).write(path)
    return path


def write_events(path, rows, header="onset\ttrial_type"):
    path.write_text("\n".join([header, *("\t".join(map(str, row)) for row in rows)]), "utf-8")
    return path


def opened(path, **columns):
    """The recording and its events."""
    recording = Recording(subject="1", path=path, **columns)
    eeg = open_eeg(recording)
    return eeg, recording_events(recording, eeg) if isinstance(eeg, mne.io.BaseRaw) else None


class Lab:
    """One subject's recording, with further cells of its row and sections of the config."""

    def __init__(self, path, row=None, data=None, **sections):
        self.folder, cells = path.parent, {"subject": "01", "path": path.name} | (row or {})
        table = self.folder / "recordings.tsv"
        write_events(table, [cells.values()], "\t".join(cells))
        self.config = self.folder / "config.yaml"
        study = {"data": {"table": table.name} | (data or {})} | sections
        study["epochs"] = {"window": list(WINDOW)} | study.get("epochs", {})
        self.config.write_text(yaml.safe_dump({"studies": {"s": study}}, sort_keys=False), "utf-8")

    def plan(self):
        return plan_study("s", read_config([self.config]).studies["s"])

    def check(self, capsys, *options):
        return main(["check", str(self.config), *options]), capsys.readouterr().out

    def clean(self):
        plan = self.plan()
        settings = plan.settings.preprocess.model_dump(exclude_defaults=True)
        return cleaned(self.folder, *plan.subjects["01"], **{"band": (None, None)} | settings)

    def trials(self):
        """The trials, and the log of those that were dropped."""
        return self.clean().cut(**self.plan().settings.epochs.model_dump(exclude_defaults=True))


def peak(trials, condition, channel="Pz"):
    """The condition's average a quarter of a second after the event, in µV."""
    at = np.abs(trials.times - 0.25).argmin()
    return 1e6 * trials.of(condition)[:, trials.channels.index(channel), at].mean()
