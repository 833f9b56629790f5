"""Interpolates or drops bad and absent channels."""

import mne
import numpy as np

from dynconn.errors import InputError, listing
from dynconn.io.channels import STANDARD_MONTAGE, eeg_info, is_bipolar, montage_positions
from dynconn.io.stored.quality import QualityLog
from dynconn.settings.preprocess import CleaningSettings

_FEWEST_TO_INTERPOLATE = 8
_CHUNK = 20_000


def to_replace(bad: dict[str, str], settings: CleaningSettings) -> dict[str, str]:
    """The bad channels whose own signal is not used."""
    if settings.bad_channels != "keep":
        return bad
    return {name: why for name, why in bad.items() if why in ("flat", "missing samples")}


def repair_channels(
    data: np.ndarray,
    names: list[str],
    positions: dict[str, np.ndarray],
    bad: dict[str, str],
    settings: CleaningSettings,
    log: QualityLog,
) -> tuple[np.ndarray, list[str], dict[str, np.ndarray]]:
    """Data (… × channel × time), names and positions after repair. May overwrite `data`."""
    if len(names) == 1:
        raise InputError(
            f"it has one scalp channel, {names[0]}, and a network needs two or more. "
            "Check the channels' names and types, or leave the recording out."
        )
    for name in [name for name in bad if name not in to_replace(bad, settings)]:
        log.add("channel", name, "kept", bad[name])
    bad = to_replace(bad, settings)
    good = [name for name in names if name not in bad]
    if len(good) < max(2, len(names) / 2):
        raise InputError(
            f"only {len(good)} of its {len(names)} channels are usable "
            f"({listing(f'{name}: {why}' for name, why in bad.items())}). Leave the recording out."
        )
    wanted = settings.channels or names
    absent = {name: "not in the recording" for name in wanted if name not in names}
    places = montage_positions(settings.montage or STANDARD_MONTAGE) | positions
    can_interpolate = positions and len(good) >= _FEWEST_TO_INTERPOLATE and not is_bipolar(names)
    if unplaced := [name for name in absent if not (can_interpolate and name in places)]:
        raise InputError(
            f"it lacks {listing(unplaced)}, which cannot be interpolated. "
            "Remove them from `preprocess.channels`."
        )
    interpolate = can_interpolate and settings.bad_channels != "drop"
    for name, why in (bad | absent).items():
        if name in wanted:
            log.add(
                "channel", name, "interpolated" if interpolate or name in absent else "dropped", why
            )
    kept = [name for name in wanted if interpolate or name not in bad]
    if kept != names or bad:
        data = _mix(_mixing_matrix(names, good, kept, places), data)
    return data, kept, {name: places[name] for name in kept} if positions else {}


def _mixing_matrix(
    names: list[str], good: list[str], kept: list[str], places: dict[str, np.ndarray]
) -> np.ndarray:
    """Kept × recorded weights: a copy of each good channel, a spherical spline for the others."""
    rebuilt = [name for name in kept if name not in good]
    every = good + rebuilt
    weights = np.array([[float(row == column) for column in names] for row in every])
    if rebuilt:
        impulses = mne.EvokedArray(weights, eeg_info(every, 1.0, places))
        impulses.info["bads"] = rebuilt
        weights = impulses.interpolate_bads().data
    return weights[[every.index(name) for name in kept]]


def _mix(weights: np.ndarray, data: np.ndarray) -> np.ndarray:
    if len(weights) > data.shape[-2]:
        return weights @ data
    # In place and in chunks, so that a long recording is never in memory twice.
    result = data[..., : len(weights), :]
    for start in range(0, data.shape[-1], _CHUNK):
        result[..., start : start + _CHUNK] = weights @ data[..., start : start + _CHUNK]
    return result
