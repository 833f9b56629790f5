"""The EEG-informed GLM of one subject."""

from pathlib import Path

import numpy as np
import xarray as xr

from dynconn.analyses.fusion.aligned import Aligned, read_aligned
from dynconn.errors import InputError
from dynconn.io.results import write_arrays, write_table
from dynconn.methods.fusion.glm import informed_glm, power_regressor, prominent_bins
from dynconn.methods.fusion.peaks import region_name
from dynconn.settings.analyses.fusion import GlmSettings

ALPHA_BAND = (8.0, 12.0)


def run(aligned: Path, maps: Path, peak: Path, label: str, settings: GlmSettings) -> None:
    data = read_aligned(aligned)
    coords, spectrum = data.coords(), data.spectrum[..., data.good].mean(axis=0)
    bins = _bins(data, spectrum.mean(axis=1), settings.glm_band, label)
    regressor = power_regressor(data.by_run(spectrum[bins].mean(axis=0)), data.tr)
    z, adjusted = informed_glm(data.bold[:, data.good], regressor)
    arrays = {"z_score": ("site", z), "p_adjusted": ("site", adjusted)}
    write_arrays(maps, xr.Dataset(arrays, {axis: coords[axis] for axis in "xyz"}))

    site, band = np.abs(z).argmax(), coords["frequency"][1][bins]
    row = {"subject": label, "low": band.min(), "high": band.max()}
    row |= dict(zip("xyz", data.positions[site].round(1), strict=True))
    row |= {"region": region_name(data.positions[site]), "z_score": z[site]}
    row |= {"p_adjusted": adjusted[site], "n_significant": np.sum(adjusted <= settings.alpha)}
    write_table(peak, [row])


def _bins(
    data: Aligned, mean: np.ndarray, band: tuple[float, float] | None, label: str
) -> np.ndarray | slice:
    low, high = band or ALPHA_BAND
    frequencies = np.zeros(0) if data.frequencies is None else data.frequencies
    if (inside := (low <= frequencies) & (frequencies <= high)).any():
        return inside
    if band:
        raise InputError(
            f"Subject {label}: the spectrum has no frequency within `glm_band`, {low:g}–{high:g} "
            "Hz. Change the band, or add `frequencies` to the prepared arrays."
        )
    return prominent_bins(mean)
