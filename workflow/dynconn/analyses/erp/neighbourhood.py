"""Loads the group's trials at a few neighbouring electrodes, on one time axis."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.interpolate import make_interp_spline

from dynconn.errors import InputError, listing, suggestion
from dynconn.io.channels import montage_positions, standard_name
from dynconn.io.results import read_table
from dynconn.preprocess.eeg.reference import is_csd, reference_matrix
from dynconn.preprocess.epochs.inventory import member_inventories
from dynconn.preprocess.epochs.layout import Layout
from dynconn.preprocess.epochs.trials import Trials, load_trials
from dynconn.settings.analyses.erp import ErpSettings
from dynconn.settings.preprocess import Reference

_DEFAULT_WINDOW, _DEFAULT_CENTRE = (-0.1, 0.5), "FCz"
_FEWEST_SAMPLES = 4
_SCALES = {"µV": 1e6, "µV/cm²": 1e2}


@dataclass(frozen=True)
class Neighbourhood:
    trials: dict[str, dict[str, np.ndarray]]
    """By condition and subject: trial × electrode × time. Averages count as one trial."""
    times: np.ndarray
    channels: list[str]
    """All that the subjects share."""
    positions: np.ndarray
    electrodes: list[str]
    response: np.ndarray
    """Per channel, the root mean square of the conditions' grand averages."""
    weights: np.ndarray
    """The mean of the electrodes, as a weighted sum of the channels in µV as recorded."""
    reference: Reference
    unit: str


def load_neighbourhood(
    epochs: list[Path], cohort: Path, reference: Reference | None, settings: ErpSettings
) -> Neighbourhood:
    """Only one subject's full epochs are in memory at a time. The first sets the time axis."""
    members, used = read_table(cohort), member_inventories(epochs, cohort)
    layout = Layout.shared_by(list(used.values()))
    trials: dict[str, dict[str, np.ndarray]] = {name: {} for name in members["condition"]}
    sums: dict[str, np.ndarray | float] = dict.fromkeys(trials, 0.0)
    first = None
    # Whoever made files of averages has chosen their reference already, unless they disagree.
    agreed = len({name for own in used.values() for name in own.get("references", [None])}) == 1
    for folder, inventory in used.items():
        preferred: Reference = "none" if inventory["averaged"] and agreed else "average"
        own = load_trials(folder, reference, preferred, layout)
        assert own
        if first is None:
            first, channels = own, own.channels
            picks = choose_electrodes(channels, own.positions, settings)
            times = _times(own, *layout.window, settings)
            unit = "µV/cm²" if own.reference == "csd" or is_csd(own.info) else "µV"
        _require_same_reference(own, first)
        rows = [own.channels.index(name) for name in channels]
        for name in members.loc[members["subject"] == own.subject, "condition"]:
            data = _SCALES[unit] * own.of(name)[:, rows]
            mean = _at(times, data.mean(axis=0, keepdims=True), own.times)
            picked = mean[:, picks] if own.averaged else _at(times, data[:, picks], own.times)
            trials[name][own.subject], sums[name] = picked, sums[name] + mean[0]
    assert first
    grand = np.array([sums[name] / len(trials[name]) for name in trials])
    weights = reference_matrix(first.info, first.reference)[picks].mean(axis=0)
    return Neighbourhood(
        *(trials, times, channels, first.positions, [channels[pick] for pick in picks]),
        *(np.sqrt(np.square(grand).mean(axis=(0, 2))), weights * _SCALES[unit] / 1e6),
        *(first.reference, unit),
    )


def choose_electrodes(
    channels: list[str], positions: np.ndarray, settings: ErpSettings
) -> list[int]:
    """The named electrodes, or a centre and its nearest neighbours."""
    named = list(dict.fromkeys(_index(name, channels) for name in settings.channels or []))
    if len(named) > 1:
        return named
    if not np.isfinite(positions).all():
        if len(channels) <= 1 + settings.neighbours:
            return list(dict.fromkeys([*named, *range(len(channels))]))
        raise InputError(
            "`erp` cannot find neighbouring electrodes, as the channels have no positions. List "
            f"two or more in `erp.channels` ({listing(channels)}), or set `preprocess.montage`."
        )
    if not named:
        distances = np.linalg.norm(positions - montage_positions()[_DEFAULT_CENTRE], axis=1)
        nearest = channels[distances.argmin()]
        named = [channels.index(_DEFAULT_CENTRE if _DEFAULT_CENTRE in channels else nearest)]
    distances = np.linalg.norm(positions - positions[named[0]], axis=1)
    return np.argsort(distances, kind="stable")[: 1 + settings.neighbours].tolist()


def _index(name: str, channels: list[str]) -> int:
    for spelling in (name, standard_name(name)):
        if spelling in channels:
            return channels.index(spelling)
    raise InputError(
        f"`erp.channels` names '{name}', which is not among the channels that all subjects have. "
        + suggestion(name, channels)
    )


def _times(trials: Trials, first: float, last: float, settings: ErpSettings) -> np.ndarray:
    start, stop = settings.window or _DEFAULT_WINDOW
    step = 1 / trials.sfreq
    span = f"the epochs share the time from {first:.3g} to {last:.3g} s"
    if settings.window and (start < first - 1.001 * step or stop > last + 1.001 * step):
        raise InputError(
            f"`erp.window` runs from {start:g} to {stop:g} s, but {span}. Shorten it or lengthen "
            "`epochs.window`."
        )
    inside = (trials.times >= max(start, first) - 1e-6) & (trials.times <= min(stop, last) + 1e-6)
    if inside.sum() < _FEWEST_SAMPLES:
        raise InputError(
            f"`erp` needs {_FEWEST_SAMPLES} samples from {start:g} to {stop:g} s, but has "
            f"{inside.sum()}: {span}, at {trials.sfreq:g} Hz. Set a longer `erp.window` inside it."
        )
    return trials.times[inside]


def _at(times: np.ndarray, data: np.ndarray, own_times: np.ndarray) -> np.ndarray:
    nearest = np.searchsorted(own_times, times - 1e-6).clip(max=len(own_times) - 1)
    if np.allclose(own_times[nearest], times, rtol=0, atol=1e-6):
        return data[..., nearest]
    return make_interp_spline(own_times, data, axis=-1)(times)


def _require_same_reference(own: Trials, first: Trials) -> None:
    if own.reference != first.reference:
        raise InputError(
            f"`erp` would use the reference '{first.reference}' for subject {first.subject} and "
            f"'{own.reference}' for {own.subject}. Choose one with `preprocess.reference`."
        )
