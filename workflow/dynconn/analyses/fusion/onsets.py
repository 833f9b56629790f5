"""Finds when each fMRI volume began, on the clock of the EEG."""

import numpy as np

from dynconn.errors import InputError, listing, suggestion
from dynconn.io.eeg.events import Event
from dynconn.settings.analyses.fusion import AlignmentSettings

_TOLERANCE = 0.02


def volume_onsets(
    events: list[Event], duration: float, n_volumes: int, tr: float, settings: AlignmentSettings
) -> tuple[np.ndarray, str | None]:
    """Seconds from the start of an EEG of this duration, and the marker that gave them, if any."""
    trains: dict[str, list[float]] = {}
    for event in events:
        if not event.is_bad:
            trains.setdefault(event.name, []).append(event.onset)
    times = {name: np.unique(train) for name, train in trains.items()}
    marker = None if settings.offset is not None else _marker(times, n_volumes, tr, settings)
    if marker:
        onsets = _from_markers(times[marker], marker, n_volumes, tr, settings.skip_markers)
    else:
        if settings.offset is None and abs(duration - n_volumes * tr) > tr:
            has = f" Its events are {listing(times, 6)}." if times else ""
            raise InputError(
                f"the EEG and the fMRI differ in length: the EEG lasts {duration:.1f} s, the fMRI "
                f"{n_volumes * tr:.1f} s ({n_volumes} volumes at a TR of {tr:g} s), and no event "
                f"recurs every TR.{has} Check the TR, name the `volume_marker`, or give the "
                "`offset` of the first volume."
            )
        onsets = (settings.offset or 0) + tr * np.arange(n_volumes)
    # A recording is often stopped during the last volume, whose segment then moves inside.
    if onsets[0] < 0 or onsets[-1] > duration:
        raise InputError(
            f"the EEG and the fMRI differ in length: the volumes run from {onsets[0]:.1f} to "
            f"{onsets[-1] + tr:.1f} s, but the EEG from 0 to {duration:.1f} s. Check the TR and "
            "the `offset`, or cut the fMRI to the time that the EEG covers."
        )
    return onsets, marker


def _marker(
    times: dict[str, np.ndarray], n_volumes: int, tr: float, settings: AlignmentSettings
) -> str | None:
    if name := settings.volume_marker:
        # BrainVision files put the marker's type in front of its name.
        named = [each for each in times if name in (each, each.rpartition("/")[2])]
        if not named:
            hint = suggestion(name, times) if times else "It has no events; give `offset` instead."
            raise InputError(f"it has no event '{name}' for `volume_marker`. {hint}")
        return named[0]
    regular = [
        name
        for name, train in times.items()
        if len(train) > 2 and abs(np.median(np.diff(train)) - tr) < _TOLERANCE * tr
    ]
    if not regular and settings.skip_markers is not None:
        raise InputError(
            f"`skip_markers` is set, but no event recurs every {tr:g} s. Name the `volume_marker`."
        )
    return min(regular, key=lambda name: abs(len(times[name]) - n_volumes), default=None)


def _from_markers(
    times: np.ndarray, name: str, n_volumes: int, tr: float, skip: int | None
) -> np.ndarray:
    gaps = np.diff(times)
    if len(gaps) and np.median(gaps) < 0.6 * tr:
        n_slices = np.searchsorted(times, times[0] + tr - np.median(gaps) / 2)
        times = times[:: int(n_slices)]
    onsets = times[skip or 0 :][:n_volumes]
    if len(onsets) < n_volumes or (skip is None and len(times) > n_volumes):
        fix = (
            "Set `skip_markers` to the number of them that come before the first stored volume."
            if skip is None and len(times) > n_volumes
            else "Check that the two files are of one run, mend the markers, or give `offset`."
        )
        skipped = f", of which {skip} are skipped" if skip else ""
        raise InputError(
            f"the EEG and the fMRI differ in length: '{name}' marks {len(times)} volumes"
            f"{skipped}, but the fMRI has {n_volumes}. {fix}"
        )
    if (irregular := np.abs(np.diff(onsets) - tr) > max(_TOLERANCE * tr, 0.02)).any():
        at = irregular.argmax()
        raise InputError(
            f"the markers '{name}' at {onsets[at]:.2f} s and {onsets[at + 1]:.2f} s are not one "
            f"TR of {tr:g} s apart. Check the TR, mend the markers, or give `offset`."
        )
    return onsets
