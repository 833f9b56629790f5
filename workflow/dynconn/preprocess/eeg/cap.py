"""Decides what a recording's channels become: which are bad, and what they are referred to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dynconn.errors import InputError
from dynconn.io.channels import STANDARD_MONTAGE, ChannelChoice, is_bipolar, standard_name
from dynconn.io.eeg.opening import Eeg
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.artefacts import FLAT_BELOW
from dynconn.preprocess.eeg import recorded_reference as recorded
from dynconn.preprocess.eeg import repair
from dynconn.preprocess.eeg.named_reference import against, find_electrodes
from dynconn.preprocess.eeg.overrides import overruled_channels
from dynconn.preprocess.eeg.repair import Mixture
from dynconn.settings.overrides import Override
from dynconn.settings.preprocess import CleaningSettings, FixedReference
from dynconn.settings.recording import Recording


@dataclass(frozen=True)
class Cap:
    mixture: Mixture
    """The whole cap, from which ICA learns."""
    final: list[str]
    """The channels that are analysed."""
    measured: list[str]
    """Those of the whole cap that are not interpolated."""
    replaced: dict[str, str]
    used: list[str]
    """The file's labels whose broken stretches spoil the final channels."""
    reference: dict[str, str | None]
    """`now`: what the cleaned signals are referred to, if known; `restored`; `named`."""


class CapPlan:
    """Says which of a file's channels to `load`, and then, from their signals, makes the cap."""

    def __init__(
        self,
        eeg: Eeg,
        recording: Recording,
        choice: ChannelChoice,
        settings: CleaningSettings,
        reference: FixedReference,
    ) -> None:
        self._choice, self._settings = choice, settings
        self._labels, self._names = list(choice.names), list(choice.names.values())
        self._referential = not (is_bipolar(self._names) or "csd" in eeg.get_channel_types())
        self._mends = self._referential and settings.online_reference != "none"
        self._as_recorded = reference == "none"
        given, self._given = settings.online_reference, None
        if self._mends and given != "auto":
            self._given = standard_name(given, settings.montage or STANDARD_MONTAGE) or given
        self._declared = self._given or recorded.declared_reference(self._labels, recording)
        others = [label for label in eeg.ch_names if label not in choice.names]
        self._named: dict[str, str | None] = {}
        if self._referential and reference and reference != "none":
            self._named = find_electrodes(reference, self._names, others, self._declared)
        link = recorded.ear_link(self._labels, others) if self._mends else []
        self.load = list(dict.fromkeys([*self._labels, *link, *filter(None, self._named.values())]))

    def cap(
        self,
        windows: np.ndarray,
        known: dict[str, str],
        averaged: bool,
        overrides: Sequence[Override],
        log: QualityLog,
    ) -> Cap:
        """`windows` are window × loaded channel × time; `known` has faults by the file's labels."""
        names, settings, scalp = self._names, self._settings, windows[:, : len(self._names)]
        cap = Mixture(names, np.eye(len(names), len(self.load)), self._choice.positions)
        places = repair.known_places(cap, settings)
        faults = {new: known[old] for old, new in self._choice.names.items() if old in known}
        bad = repair.find_faulty(scalp, names, faults, averaged)
        online = self._online(scalp, bad, places)
        bad.pop(online or "", None)
        bad = overruled_channels(bad, self._choice.names, overrides, log)
        bad = repair.to_replace(bad, settings, log)
        repair.require_enough(names, bad, settings.channels)
        now = online or recorded.describe_reference(scalp, names) or self._declared
        if self._mends and (one := recorded.with_one_ear(cap, self._labels, self.load, bad, log)):
            cap, now = one, "both ears"
        if online:
            cap = recorded.with_reference(cap, online, places)
        measured = [name for name in cap.names if name not in bad]
        cap = repair.repaired(cap, bad, settings, log)
        self._check_named(windows, known, {n: why for n, why in bad.items() if n not in cap.names})
        leaving = list(self._named) or ([online] if online and self._as_recorded else [])
        if self._named:
            cap, now = against(cap, self._named, self.load), "+".join(self._named)
        elif online and not (averaged or leaving):  # A channel of zeros has no phase.
            cap, now = replace(cap, weights=cap.weights - cap.weights.mean(axis=0)), "average"
        for name in (name for name in leaving if name in cap.names):
            log.add("channel", name, "left out", "the reference")
        if restored := online if online not in leaving else None:
            log.add("channel", restored, "restored", "the online reference")
        final = [n for n in settings.channels or cap.names if n in cap.names and n not in leaving]
        counted = {*final, *self._named} - {*bad, online}
        used = [old for old, new in self._choice.names.items() if new in counted]
        record = {"now": now, "restored": restored, "named": "+".join(self._named) or None}
        return Cap(cap, final, measured, bad, used + self.load[len(names) :], record)

    def _online(
        self, windows: np.ndarray, bad: dict[str, str], places: dict[str, np.ndarray]
    ) -> str | None:
        """The scalp electrode to restore."""
        if name := self._given:
            if name in self._names and bad.get(name) != "flat":
                raise InputError(
                    f"`preprocess.online_reference` is {name}, but that channel carries a signal, "
                    "so the recording has another reference. Correct the setting, or remove it."
                )
            if name in self._names or name in places:
                return name
            if name not in self._named:
                raise InputError(
                    f"`preprocess.online_reference` is {name}, which has no position on the cap. "
                    "Set `preprocess.montage`, or remove the setting."
                )
        if self._given or not self._mends:
            return None
        expected = [self._declared or "", *(self._settings.channels or [])]
        return recorded.infer_reference(windows, self._names, bad, expected, places)

    def _check_named(
        self, windows: np.ndarray, known: dict[str, str], dropped: dict[str, str]
    ) -> None:
        """A bad reference that was not interpolated would spoil every channel."""
        sizes = np.median(windows.std(axis=2), axis=0)
        for name, label in self._named.items():
            size = sizes[self.load.index(label)] if label else None
            fault = known.get(label) if label else dropped.get(name)
            if size is not None and not FLAT_BELOW < size < 4 * np.median(sizes):
                fault = "flat" if size <= FLAT_BELOW else "far larger than the other channels"
            if fault:
                raise InputError(
                    f"the reference {name} is a bad channel ({fault}). Choose another "
                    "`preprocess.reference`, or leave the recording out. If it is flat as the "
                    "recording's own reference, name it in `preprocess.online_reference`."
                )
