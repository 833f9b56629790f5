"""The stored results of the waveform analysis, and the names that readers see."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.settings.analyses.erp import ErpSettings

METHODS = {"learned": "Learned atoms", "dct": "Cosines (DCT)", "average": "Plain average"}


@dataclass(frozen=True)
class ErpResults:
    held_out: pd.DataFrame
    comparison: pd.DataFrame
    overlap: pd.DataFrame
    arrays: xr.Dataset
    channels: list[str]
    positions: np.ndarray
    planted: dict[str, np.ndarray]
    settings: ErpSettings

    def labels(self, axis: str) -> list[str]:
        """The conditions, the methods (`extraction`) or the electrodes."""
        return [str(label) for label in self.arrays[axis].to_numpy()]

    @property
    def milliseconds(self) -> np.ndarray:
        return 1000 * self.arrays["time"].to_numpy()

    @property
    def unit(self) -> str:
        return str(self.arrays["mean"].attrs["units"])

    @property
    def has_atoms(self) -> bool:
        return "common_atoms" in self.arrays

    @property
    def fewest_subjects(self) -> int:
        return int(self.comparison["n_subjects"].min())

    @property
    def unseen(self) -> list[str]:
        """What was held out: `trials`, `electrodes`, or each in some conditions."""
        return list(self.comparison["held_out"].unique())
