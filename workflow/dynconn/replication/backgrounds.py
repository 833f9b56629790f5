"""Ongoing EEG of twelve subjects, on which sources can be planted."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import mne
import numpy as np

from dynconn.preprocess.eeg.reference import reference_matrix
from dynconn.simulate.coupling import source_maps
from dynconn.simulate.scalp import CAP_32, Head, make_head, pink_noise, rhythm

SIMULATED = "Simulated EEG, 32 channels"
REAL = {
    "Real rest, 64 channels (Schalk et al. 2004)": "eegmmidb/*/*R0[12].edf",
    "Real rest, 19 channels (Zyma et al. 2019)": "arithmetic/*_rest.edf",
}
_N_SUBJECTS, _N_MAPS = 12, 40
_OLD_NAMES = {"t3": "T7", "t4": "T8", "t5": "P7", "t6": "P8"}


@dataclass(frozen=True)
class Background:
    """All as current source density, from potentials in µV."""

    sfreq: float
    signals: list[np.ndarray]
    maps: np.ndarray
    """Draws of the two sources' channel × 2 maps, for 1 µV at the nearest electrode."""

    def trials(
        self, subject: int, n_trials: int, n_times: int, rng: np.random.Generator
    ) -> np.ndarray:
        """Cut at random times, so that those of a short recording overlap."""
        signal = self.signals[subject]
        starts = rng.integers(signal.shape[1] - n_times, size=n_trials)
        return np.array([signal[:, start : start + n_times] for start in starts])


@cache
def backgrounds(data: Path | None) -> dict[str, Background]:
    """The real ones in the folder `data`, or else a simulated one."""
    files = {name: sorted(data.glob(pattern)) for name, pattern in REAL.items()} if data else {}
    found = {name: _real(own[-_N_SUBJECTS:]) for name, own in files.items() if own}
    return found or {SIMULATED: _simulated()}


def _real(files: list[Path]) -> Background:
    montage = mne.channels.make_standard_montage("fsaverage_1005")
    known = {name.lower(): name for name in montage.ch_names} | _OLD_NAMES
    signals = []
    for file in files:
        raw = mne.io.read_raw_edf(file, preload=True, verbose="error")
        plain = {name: name.removeprefix("EEG ").strip(".").lower() for name in raw.ch_names}
        names = {name: known[own] for name, own in plain.items() if own in known}
        signals.append(raw.pick(list(names)).filter(1, 40, verbose="error").get_data(units="uV"))
    return _as_csd(make_head(tuple(names.values()), raw.info["sfreq"]), signals)


def _simulated() -> Background:
    """With an alpha rhythm that travels, so that there is true coupling for a source to mask."""
    rng, head, signals = np.random.default_rng(0), make_head(CAP_32, 128.0), []
    for _ in range(_N_SUBJECTS):
        alpha = 10 * rhythm(rng.normal(9.5, 0.7), 1, 120 * 128, 128.0, rng)[0]
        sources = [alpha, np.roll(alpha, 3), *4 * pink_noise(80, len(alpha), 128.0, rng)]
        points = np.vstack([head.below("O1"), head.below("Pz"), head.random_points(80, rng)])
        signals.append(head.topographies(points, 0.5, rng) @ sources)
    return _as_csd(head, signals)


def _as_csd(head: Head, signals: list[np.ndarray]) -> Background:
    with mne.use_log_level("warning"):
        rng, matrix = np.random.default_rng(0), reference_matrix(head.info, "csd")
    maps = np.array([matrix @ source_maps(head, rng) for _ in range(_N_MAPS)], "f4")
    return Background(head.info["sfreq"], [(matrix @ own).astype("f4") for own in signals], maps)
