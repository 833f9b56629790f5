"""Finds bad channels, and interpolates or drops them and absent ones."""

from dataclasses import dataclass

import mne
import numpy as np

from dynconn.errors import InputError, listing
from dynconn.io.channels import STANDARD_MONTAGE, eeg_info, is_bipolar, montage_positions
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.artefacts import find_bad_channels
from dynconn.methods.electrodes import find_bridges
from dynconn.settings.overrides import OVERRULED
from dynconn.settings.preprocess import CleaningSettings

FEWEST_TO_INTERPOLATE = 8
WITHOUT_SIGNAL = ("flat", "missing samples")
_CHUNK = 20_000


@dataclass(frozen=True)
class Mixture:
    """Channels as weighted sums of those that were loaded, so that the data are mixed only once."""

    names: list[str]
    weights: np.ndarray
    """Channel × loaded channel."""
    positions: dict[str, np.ndarray]

    def rows(self, names: list[str]) -> np.ndarray:
        return self.weights[[self.names.index(name) for name in names]]

    def apply(self, data: np.ndarray) -> np.ndarray:
        """Mixes … × loaded channel × time data, which it may overwrite."""
        count = len(self.names)
        if count > data.shape[-2]:
            return self.weights @ data
        result = data[..., :count, :]
        if not np.array_equal(self.weights, np.eye(*self.weights.shape)):
            # In place and in chunks, so that a long recording is never in memory twice.
            for at in range(0, data.shape[-1], _CHUNK):
                result[..., at : at + _CHUNK] = self.weights @ data[..., at : at + _CHUNK]
        return result


def find_faulty(
    windows: np.ndarray, names: list[str], known: dict[str, str], averaged: bool
) -> dict[str, str]:
    """The bad channels with the reason for each: the `known`, and those that the signals show."""
    found = {names[index]: reason for index, reason in find_bad_channels(windows).items()}
    if averaged:  # A focal response is no sign of a bad electrode, nor a smooth one of a bridge.
        found = {name: reason for name, reason in found.items() if reason == "flat"}
    bad = known | found | {name: why for name, why in known.items() if not why.startswith("marked")}
    if not (averaged or is_bipolar(names)):
        good = [index for index, name in enumerate(names) if name not in bad]
        for twin, first in find_bridges(windows[:, good]).items():
            bad[names[good[twin]]] = f"bridged to {names[good[first]]}"
    return bad


def to_replace(bad: dict[str, str], settings: CleaningSettings, log: QualityLog) -> dict[str, str]:
    """The bad channels whose own signal is not used. The others are logged as kept."""
    if settings.bad_channels != "keep":
        return bad
    replaced = {name: why for name, why in bad.items() if why in (*WITHOUT_SIGNAL, OVERRULED)}
    for name in (name for name in bad if name not in replaced):
        log.add("channel", name, "kept", bad[name])
    return replaced


def require_enough(names: list[str], bad: dict[str, str], wanted: list[str] | None) -> None:
    """Half of the cap must be good, or else half of the `wanted`: other inputs may be unused."""

    def is_enough(part: list[str]) -> bool:
        return len(set(part).intersection(names).difference(bad)) >= max(2, len(part) / 2)

    if len(names) == 1:
        raise InputError(
            f"it has one scalp channel, {names[0]}, and a network needs two or more. "
            "Check the channels' names and types, or leave the recording out."
        )
    if not (is_enough(names) or is_enough(wanted or [])):
        raise InputError(
            f"only {len(names) - len(bad)} of its {len(names)} channels are usable "
            f"({listing(f'{name}: {why}' for name, why in bad.items())}). Leave the recording out; "
            "if those inputs had no electrode, list the others in `preprocess.channels`."
        )


def known_places(cap: Mixture, settings: CleaningSettings) -> dict[str, np.ndarray]:
    """Where any channel lies that the cap has or could have; nothing if the cap is not placed."""
    sites = montage_positions(settings.montage or STANDARD_MONTAGE)
    return sites | cap.positions if cap.positions else {}


def repaired(
    cap: Mixture, bad: dict[str, str], settings: CleaningSettings, log: QualityLog
) -> Mixture:
    """The whole cap and any absent `settings.channels`, with the bad interpolated or dropped."""
    good = [name for name in cap.names if name not in bad]
    wanted = settings.channels or cap.names
    absent = {name: "not in the recording" for name in wanted if name not in cap.names}
    places = known_places(cap, settings)
    can_interpolate = places and len(good) >= FEWEST_TO_INTERPOLATE and not is_bipolar(cap.names)
    if unplaced := [name for name in absent if not (can_interpolate and name in places)]:
        raise InputError(
            f"it lacks {listing(unplaced)}, which cannot be interpolated. "
            "Remove them from `preprocess.channels`."
        )
    interpolate = can_interpolate and settings.bad_channels != "drop"
    for name, why in (bad | absent).items():
        if name in wanted or why == OVERRULED:
            log.add(
                "channel", name, "interpolated" if interpolate or name in absent else "dropped", why
            )
    kept = [name for name in [*cap.names, *absent] if interpolate or name not in bad]
    weights = spline_weights(good, kept, places) @ cap.rows(good)
    return Mixture(kept, weights, {name: places[name] for name in kept} if places else {})


def spline_weights(good: list[str], wanted: list[str], places: dict[str, np.ndarray]) -> np.ndarray:
    """Wanted × good weights: a copy of each good channel, a spherical spline for the others."""
    rebuilt = [name for name in wanted if name not in good]
    every = good + rebuilt
    weights = np.eye(len(every), len(good))
    if rebuilt:
        impulses = mne.EvokedArray(weights, eeg_info(every, 1.0, places))
        impulses.info["bads"] = rebuilt
        weights = impulses.interpolate_bads().data
    return weights[[every.index(name) for name in wanted]]
