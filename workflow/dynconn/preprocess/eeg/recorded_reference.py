"""The reference that a recording was made with: one electrode to restore, or two ears to join."""

import re
from dataclasses import replace

import numpy as np

from dynconn.io.channels import standard_name
from dynconn.io.eeg.sidecars import bids_description
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.artefacts import FLAT_BELOW
from dynconn.methods.electrodes import reference_likeness, summing_to_zero
from dynconn.preprocess.eeg.repair import FEWEST_TO_INTERPOLATE, Mixture, spline_weights
from dynconn.settings.recording import Recording

_USUAL_SITES = ("Cz", "FCz", "CPz", "Fz")
# `EEG A1`, `POL A1` and a chained BioSemi amplifier's `1-A1` are electrodes, with no suffix.
_SUFFIX = re.compile(
    r"(?<=[^\W_])(?<!eeg|pol)(?<!^\d)[\s_-]+([am][12]|a1a2|[a-z]{1,2}z)\W*$", re.IGNORECASE
)
_EARS = re.compile(r"\b[am](1\W+[am]2|2\W+[am]1)\W*$", re.IGNORECASE)
_FEWEST_PER_EAR = 4


def suffix(label: str) -> str | None:
    """The reference that a file's label names: `A1` for `EEG Fp1-A1`."""
    found = _SUFFIX.search(label)
    return (standard_name(found[1]) or found[1].upper()) if found else None


def declared_reference(labels: list[str], recording: Recording) -> str | None:
    """The electrode that all labels end in, or that a BIDS sidecar names."""
    if len(suffixes := set(map(suffix, labels))) == 1 and None not in suffixes:
        return suffixes.pop()
    if recording.bids_root and recording.path:
        named = bids_description(recording.path, recording.bids_root).get("EEGReference")
        sites = set(filter(None, map(standard_name, re.findall(r"\w+", str(named)))))
        return sites.pop() if len(sites) == 1 else None
    return None


def infer_reference(
    windows: np.ndarray,
    names: list[str],
    bad: dict[str, str],
    expected: list[str],
    places: dict[str, np.ndarray],
) -> str | None:
    """The flat channel, or else the `expected` one that is absent, where the signals fade out."""
    good = [name for name in names if name not in bad]
    sites = [name for name, why in bad.items() if why == "flat"]
    absent = [name for name in expected if name in places and name not in names]
    if absent:  # A neighbour of the reference is quiet too, so the usual sites compete.
        sites += [name for name in _USUAL_SITES if name in places and name not in names]
        sites += [name for name in expected[:1] if name in absent and name not in sites]
    if not (sites and places and len(good) >= FEWEST_TO_INTERPOLATE):
        return None
    signals = windows[:, [names.index(name) for name in good]]
    points = np.array([places[name] for name in good])
    likeness = {
        site: reference_likeness(signals, spline, np.linalg.norm(points - places[site], axis=1))
        for site, spline in zip(sites, spline_weights(good, sites, places), strict=True)
    }
    best = max(sites, key=lambda site: likeness[site] + 0.1 * (site in [*names, *absent]))
    return best if likeness[best] and best in [*names, *absent] else None


def with_reference(cap: Mixture, name: str, places: dict[str, np.ndarray]) -> Mixture:
    """The cap with its reference as a channel of zeros, at its place in the montage's order."""
    if name in cap.names:
        return replace(cap, weights=cap.weights * (np.array(cap.names) != name)[:, None])
    order = list(places)
    later = set(order[order.index(name) :]) if name in places else set()
    at = next((index for index, own in enumerate(cap.names) if own in later), len(cap.names))
    return Mixture(
        [*cap.names[:at], name, *cap.names[at:]],
        np.insert(cap.weights, at, 0, axis=0),
        cap.positions | {name: places[name]} if places else {},
    )


def describe_reference(windows: np.ndarray, names: list[str]) -> str | None:
    """`average`, or the channels that are zero or sum to it; None where the signals do not say."""
    live = np.median(windows.std(axis=2), axis=0) >= FLAT_BELOW
    kept = [name for name, alive in zip(names, live, strict=True) if alive]
    summing = summing_to_zero(windows[:, live])
    return "average" if len(summing) == len(kept) else "+".join(kept[i] for i in summing) or None


def ear_link(labels: list[str], others: list[str]) -> list[str]:
    """Among the `others`, a channel from one ear to the other, if the scalp's `labels` use both."""
    return [name for name in others if _EARS.search(name)][:1] if _sides(labels).any() else []


def with_one_ear(
    cap: Mixture, labels: list[str], loaded: list[str], bad: dict[str, str], log: QualityLog
) -> Mixture | None:
    """The cap on one reference, if its `labels` name two ears; otherwise None.

    What lies between the ears is common to each side, and so passes for coupling within it.
    """
    sides = _sides(labels)
    if not sides.any():
        return None
    ears = " and ".join(sorted({str(suffix(labels[i])) for i in np.flatnonzero(sides)}))
    good = np.array([name not in bad for name in cap.names])
    left, right = (cap.weights[good & (sides == side)] for side in (-1, 1))
    if link := ear_link(labels, loaded[len(labels) :]):
        between = np.eye(len(loaded))[loaded.index(link[0])] * _side(link[0])
        how = f"joined through {link[0]}"
    elif min(len(left), len(right)) >= _FEWEST_PER_EAR:
        between, how = right.mean(axis=0) - left.mean(axis=0), "joined by equating the sides' means"
    else:
        reason = (
            f"two references, {ears}, and too few channels to join them; channels on one ear share "
            "its signal, which passes for coupling, so export the file against one reference"
        )
        log.add("recording", "reference", "suspect", reason)
        return None
    log.add("recording", "reference", "corrected", f"two references, {ears}, {how}")
    return replace(cap, weights=cap.weights - np.outer(sides / 2, between))


def _side(label: str) -> int:
    return {"A1": -1, "M1": -1, "A2": 1, "M2": 1}.get(suffix(label) or "", 0)


def _sides(labels: list[str]) -> np.ndarray:
    """−1 or 1 for the ear of each label and 0 for any other; all 0 unless both ears occur."""
    sides = np.array([_side(label) for label in labels])
    return sides * (sides.min() < 0 < sides.max())
