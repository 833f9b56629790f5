"""The tables of the event-related waveform analysis."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from dynconn.analyses.erp.neighbourhood import Neighbourhood
from dynconn.io.stored.axes import channel_coords
from dynconn.methods.erp.extraction import Extracted, Extractor
from dynconn.methods.erp.overlap import CLOSE
from dynconn.methods.permutation import sign_flip_test
from dynconn.methods.sparse.ksvd import Dictionaries, atom_distances

OVERLAP_COLUMNS = ("a", "b", "n_atoms", "n_shared", "split_share", "split_similarity")
_PERMUTATIONS = 4999


@dataclass(frozen=True)
class Tables:
    """One condition's rows. `methods` labels the axis of `extracted`, and includes the average."""

    condition: str
    subjects: list[str]
    methods: list[str]
    times: np.ndarray
    extracted: Extracted

    def components(self) -> pd.DataFrame:
        values = self.extracted.waveforms
        return self._rows(time=self.times).assign(amplitude=values.ravel()).pipe(self._marked)

    def peaks(self) -> pd.DataFrame:
        waveforms = self.extracted.waveforms.reshape(-1, len(self.times))
        return self._rows().assign(**_peaks(waveforms, self.times)).pipe(self._marked)

    def held_out(self) -> pd.DataFrame:
        scores = {"held_out": self.extracted.held_out, "error": self.extracted.errors.ravel()}
        return self._rows().assign(**scores).pipe(self._marked)

    def comparison(self, n_conditions: int, rng: np.random.Generator) -> pd.DataFrame:
        """The group's peaks, and each method's held-out error against the average's."""
        errors = self.extracted.errors
        tested = np.array(self.methods) != "average"
        differences = errors - errors[:, ~tested]
        p_value = np.full(len(self.methods), np.nan)
        if len(errors) > 1 and tested.any():
            p_value[tested] = sign_flip_test(differences[:, tested], _PERMUTATIONS, rng)
        labels = {"condition": self.condition, "method": self.methods, "n_subjects": len(errors)}
        scores = {
            "held_out": self.extracted.held_out,
            "error": errors.mean(axis=0),
            "n_better": np.where(tested, (differences < 0).sum(axis=0), np.nan),
            "p_value": p_value,
            "p_adjusted": np.minimum(1, p_value * n_conditions),
        }
        peaks = _peaks(self.extracted.waveforms.mean(axis=0), self.times)
        return self._marked(pd.DataFrame(labels | peaks | scores))

    def _rows(self, **inner: Any) -> pd.DataFrame:
        axes = {"subject": self.subjects, "condition": [self.condition], "method": self.methods}
        axes |= inner
        return pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False)

    def _marked(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(primary=table["method"] == self.methods[0])


def overlap_rows(
    learned: dict[str, Dictionaries], split: dict[tuple[str, str], np.ndarray]
) -> list[dict[str, Any]]:
    rows = []
    for a, own in learned.items():
        for b, other in learned.items():
            shared = (atom_distances(own.common, other.common) < CLOSE).sum() if a != b else np.nan
            row = {"a": a, "b": b, "n_atoms": len(own.common), "n_shared": shared}
            if (a, b) in split:
                row["split_share"] = np.mean(split[a, b] < CLOSE)
                row["split_similarity"] = 1 - split[a, b].mean()
            rows.append(row)
    return rows


def _peaks(waveforms: np.ndarray, times: np.ndarray) -> dict[str, np.ndarray]:
    """The lowest and highest value from the event on, or in a window that ends before it."""
    searched = times >= (0 if times[-1] > 0 else times[0])
    values, times = waveforms[:, searched], times[searched]
    return {
        "negative_time": times[values.argmin(axis=1)],
        "negative_amplitude": values.min(axis=1),
        "positive_time": times[values.argmax(axis=1)],
        "positive_amplitude": values.max(axis=1),
    }


def waveform_arrays(
    data: Neighbourhood,
    tables: list[Tables],
    learned: dict[str, Dictionaries],
    extractor: Extractor,
) -> xr.Dataset:
    each = [own.extracted.waveforms for own in tables]
    errors = [
        own.std(axis=0, ddof=1) / np.sqrt(len(own)) if len(own) > 1 else np.nan * own[0]
        for own in each
    ]
    # xarray could not select on an axis named `method`, which is a keyword of its `sel`.
    axes, unit = ("condition", "extraction", "time"), {"units": data.unit}
    arrays = {
        "mean": (axes, np.array([own.mean(axis=0) for own in each]), unit),
        "standard_error": (axes, np.array(errors), unit),
        "response": (("channel",), data.response, unit),
        "weight": (("channel",), data.weights, {}),
    }
    for part in ("common", "innovation") if learned else ():
        atoms = np.array([getattr(own, part) for own in learned.values()])
        arrays[f"{part}_atoms"] = (("condition", "atom", "time"), atoms, {})
    labels = {"condition": list(data.trials), "extraction": tables[0].methods, "time": data.times}
    coords = labels | {"electrode": data.electrodes} | channel_coords(data.channels, data.positions)
    attributes = {"reference": data.reference, "sparsity": list(extractor.sizes)}
    return xr.Dataset(arrays, coords, attributes).drop_vars(["source", "target"])
