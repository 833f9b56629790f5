"""What source imaging fits for each of a subject's conditions."""

from dataclasses import dataclass

import numpy as np

from dynconn.errors import InputError
from dynconn.io.head.template import HeadModel
from dynconn.methods.sources.whitening import N_FOLDS, noise_covariance
from dynconn.preprocess.epochs.trials import Trials
from dynconn.settings.analyses.sources import EstimateSettings

FEWEST_CHANNELS = 8


@dataclass(frozen=True)
class Responses:
    signals: dict[str, np.ndarray]
    """Channel × time averages. For ongoing activity, columns with the data's covariance."""
    times: np.ndarray
    ongoing: bool
    noise: np.ndarray | None
    """The covariance of the trials around their averages, where that is the noise."""
    trials: dict[str, np.ndarray]
    """Whole epochs for band power, less their average where there are several."""
    differences: dict[str, tuple[str, str]]
    """Those of which the subject has both conditions."""
    power_span: np.ndarray
    """The first and last time of band power."""


def responses_of(
    trials: Trials,
    ongoing: bool,
    settings: EstimateSettings,
    found: tuple[float, float] | None,
    min_trials: int,
) -> Responses:
    """`found` is the window of the group's response, which band power is too slow to follow."""
    differences = settings.differences
    by_name = {str(name): trials.of(name) for name in dict.fromkeys(trials.conditions)}
    by_name = {
        name: own for name, own in by_name.items() if trials.averaged or len(own) >= min_trials
    }
    if taken := set(differences) & set(by_name):
        raise InputError(f"'{min(taken)}' in `sources.differences` names a condition. Rename it.")
    pairs = {name: pair for name, pair in differences.items() if set(pair) <= set(by_name)}
    given = _inside(trials.times, settings.window if isinstance(settings.window, tuple) else None)
    inside, span = given, trials.times[given][[0, -1]]
    if found:  # With slack for other sampling rates, and a sample for each component asked for.
        off = np.abs(trials.times - trials.times.clip(*found))
        inside = off <= max(0.501 / trials.sfreq, np.sort(off)[: settings.components or 1].max())
    if ongoing:
        signals = {name: _covariance_root(own[..., inside]) for name, own in by_name.items()}
        return Responses(signals, trials.times[inside], True, None, by_name, pairs, span)
    averages = {name: own.mean(axis=0) for name, own in by_name.items()}
    signals = {name: average[:, inside] for name, average in averages.items()}
    signals |= {name: signals[first] - signals[second] for name, (first, second) in pairs.items()}
    several = [] if trials.averaged else [name for name, own in by_name.items() if len(own) > 1]
    rests = {name: by_name[name] - averages[name] for name in several}
    noise = noise_covariance(np.concatenate(list(rests.values()))) if rests else None
    return Responses(signals, trials.times[inside], False, noise, by_name | rests, pairs, span)


def _inside(times: np.ndarray, window: tuple[float, float] | None) -> np.ndarray:
    if window is None:
        return times >= (-1e-9 if (times >= 0).sum() > 1 else times[0])
    inside, slack = (
        (times >= window[0] - 1e-9) & (times <= window[1] + 1e-9),
        1.5 * np.ptp(times[:2]),
    )
    if not inside.any() or window[0] < times[0] - slack or window[1] > times[-1] + slack:
        raise InputError(
            f"`sources.window` asks for {window[0]:g} to {window[1]:g} s, but the epochs' samples "
            f"run from {times[0]:g} to {times[-1]:g} s, {times[1] - times[0]:.3g} s apart. "
            "Choose a window inside them."
        )
    return inside


def _covariance_root(trials: np.ndarray) -> np.ndarray:
    samples = np.hstack(list(trials - trials.mean(axis=2, keepdims=True)))
    variances, patterns = np.linalg.eigh(samples @ samples.T / samples.shape[1])
    return patterns * np.sqrt(variances.clip(0) * len(variances))


def check_responses(
    trials: Trials, responses: Responses, model: HeadModel, settings: EstimateSettings
) -> None:
    count = len(trials.channels)
    if count < FEWEST_CHANNELS:
        raise InputError(
            f"it has {count} channels, and locating sources takes {FEWEST_CHANNELS} or more. "
            "Take `sources` out of this study."
        )
    most = count - 1 - (0 if settings.lambda_fraction else -(-count // N_FOLDS))
    most = min(most, count if responses.ongoing else len(responses.times))
    if (settings.components or 0) > most:
        raise InputError(f"its channels and samples allow {most} `components` at most. Lower it.")
    if settings.orientation == "fixed" and not model.surface:
        raise InputError("its forward solution has no cortical surface. Use `orientation: free`.")
    if responses.ongoing and {"lasso", "sparse_group_lasso"} & set(settings.solvers):
        raise InputError(
            "`lasso` and `sparse_group_lasso` need a response in time, but its recordings have "
            "no events to average on. Take them out of `solvers`."
        )
    for condition, signal in responses.signals.items():
        if not signal.any():
            raise InputError(f"'{condition}' is zero on every channel. Leave that condition out.")
