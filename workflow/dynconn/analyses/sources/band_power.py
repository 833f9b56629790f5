"""One subject's band power on the cortex."""

from pathlib import Path

import numpy as np
import xarray as xr

from dynconn.analyses.sources.responses import Responses
from dynconn.errors import InputError
from dynconn.io.results import write_arrays
from dynconn.methods.sources import power
from dynconn.methods.sources.inverse import Inverse
from dynconn.preprocess.epochs.trials import Trials
from dynconn.settings.analyses.sources import DEFAULT_BANDS, HIGHEST_SHARE_OF_RATE

Bands = dict[str, tuple[float, float]]
# A sparse fit to the average says nothing of activity that is not locked to the event, so power
# goes through a linear inverse. With 64 channels this λ is near the customary one for an SNR of 3.
_FRACTION = 0.005
_FEWEST_CYCLES = 1.5


def choose_bands(wanted: Bands | None, trials: Trials) -> Bands:
    lowest = _FEWEST_CYCLES / (2 * np.pi * power.wavelet_spread(np.ptp(trials.times)))
    highest, bands = (
        HIGHEST_SHARE_OF_RATE * trials.sfreq,
        DEFAULT_BANDS if wanted is None else wanted,
    )
    fitting = {name: band for name, band in bands.items() if lowest <= band[0] < band[1] <= highest}
    if wanted and (unfit := [name for name in wanted if name not in fitting]):
        raise InputError(
            f"its epochs resolve {lowest:.1f} to {highest:.1f} Hz, which leaves out part of "
            f"'{unfit[0]}'. Narrow that band in `sources.bands`."
        )
    return fitting


def write_band_power(
    folder: Path,
    trials: Trials,
    responses: Responses,
    inverse: Inverse,
    bands: Bands,
    regions: np.ndarray,
    region_names: list[str],
) -> None:
    """Power over time by region; in the window by source; and both in dB of their reference.

    A condition's reference is the time before the event, and a difference's its second condition.
    """
    kernel, samples = (
        1e9 * inverse.kernel("minimum_norm", _FRACTION),
        power.power_samples(trials.times),
    )
    forms, times = power.region_forms(kernel, regions, len(region_names)), trials.times[samples]
    off = np.abs(times - times.clip(*responses.power_span))
    before = times <= -2 * power.wavelet_spread(np.ptp(trials.times))
    covariances = {
        name: np.array(
            [power.band_covariances(own, trials.sfreq, band, samples) for band in bands.values()]
        )
        for name, own in responses.trials.items()
    }

    def measure(own: np.ndarray, during: np.ndarray) -> xr.Dataset:
        mean = own[:, during].mean(axis=1)
        return xr.Dataset(
            {
                "course": (
                    ("band", "region", "time"),
                    np.einsum("rcd,btcd->brt", forms, own, optimize=True),
                ),
                "power": (("band", "region"), np.einsum("rcd,bcd->br", forms, mean)),
                "map": (("band", "site"), [power.source_power(kernel, each) for each in mean]),
            }
        )

    levels = {name: measure(own, off == off.min()) for name, own in covariances.items()}
    ratios = {}
    if before.any() and not responses.ongoing:
        for name, own in covariances.items():
            baseline = measure(own, before)
            ratios[name] = levels[name] / baseline.assign(course=baseline["power"])
    ratios |= {name: levels[a] / levels[b] for name, (a, b) in responses.differences.items()}
    stored = _stack(levels, "condition", "", "nAm²")
    if ratios:
        decibels = {name: 10 * ratio.map(np.log10) for name, ratio in ratios.items()}
        stored = stored.merge(_stack(decibels, "comparison", "_change", "dB"))
    lows, highs = zip(*bands.values(), strict=True)
    stored = stored.assign_coords(band=list(bands), region=region_names, time=times)
    write_arrays(
        folder / "power.nc", stored.assign(low=("band", list(lows)), high=("band", list(highs)))
    )


def _stack(parts: dict[str, xr.Dataset], axis: str, suffix: str, unit: str) -> xr.Dataset:
    stacked = xr.concat(list(parts.values()), axis).assign_coords({axis: list(parts)})
    return xr.Dataset(
        {
            f"{name}{suffix}": array.astype(np.float32).assign_attrs(units=unit)
            for name, array in stacked.items()
        }
    )
