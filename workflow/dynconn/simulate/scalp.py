"""Building blocks of simulated scalp EEG: a cap, a head, background activity and blinks."""

from dataclasses import dataclass

import mne
import numpy as np
from scipy import fft

from dynconn.methods.head.mesh import unit

CAP_32 = (
    *("Fp1", "Fp2", "AF3", "AF4", "F7", "F3", "Fz", "F4", "F8", "FC5", "FC1", "FCz", "FC2", "FC6"),
    *("T7", "C3", "Cz", "C4", "T8", "CP5", "CP1", "CP2", "CP6", "P7", "P3", "Pz", "P4", "P8"),
    *("POz", "O1", "Oz", "O2"),
)


@dataclass(frozen=True)
class Head:
    """A layered spherical head under a cap. Positions are head coordinates in metres."""

    info: mne.Info
    electrodes: np.ndarray
    centre: np.ndarray
    radius: float
    sphere: mne.bem.ConductorModel

    def below(self, channel: str, depth: float = 0.75) -> np.ndarray:
        """The point under an electrode, at `depth` times the head's radius from its centre."""
        direction = self.electrodes[self.info.ch_names.index(channel)] - self.centre
        return self.centre + depth * self.radius * direction / np.linalg.norm(direction)

    def random_points(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Points in the upper part of a shell that stands for the cortex."""
        directions = rng.standard_normal((count, 3))
        directions[:, 2] = np.abs(directions[:, 2]) - 0.3
        depths = rng.uniform(0.55, 0.8, (count, 1))
        return self.centre + depths * self.radius * unit(directions)

    def topographies(
        self, points: np.ndarray, tilt: float | np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        """Channel × source potentials of dipoles that lean from the radial by about `tilt` rad.

        They are scaled so that a typical source peaks at 1.
        """
        normals = unit(unit(points - self.centre) + tilt * rng.standard_normal(points.shape))
        space = mne.setup_volume_source_space(pos={"rr": points, "nn": normals}, verbose="error")
        forward = mne.make_forward_solution(self.info, None, space, self.sphere, verbose="error")
        gain = np.einsum("csk,sk->cs", forward["sol"]["data"].reshape(-1, len(points), 3), normals)
        return gain / np.median(np.abs(gain).max(axis=0))


def make_head(channels: tuple[str, ...], sfreq: float) -> Head:
    info = mne.create_info(list(channels), sfreq, "eeg").set_montage("fsaverage_1005")
    electrodes = np.array([channel["loc"][:3] for channel in info["chs"]])
    centre, radius = np.array([0.0, 0.012, 0.04]), 0.095
    sphere = mne.make_sphere_model(centre, radius, verbose="error")
    return Head(info, electrodes, centre, radius, sphere)


def pink_noise(n_signals: int, n_times: int, sfreq: float, rng: np.random.Generator) -> np.ndarray:
    """Unit-variance noise whose power falls as 1/f above 0.5 Hz."""
    frequencies = fft.rfftfreq(fft.next_fast_len(n_times, real=True), 1 / sfreq)
    return shaped_noise(np.maximum(frequencies, 0.5) ** -0.5, n_signals, n_times, rng)


def rhythm(
    frequency: float, n_signals: int, n_times: int, sfreq: float, rng: np.random.Generator
) -> np.ndarray:
    """Unit-variance oscillations that wax and wane, about 2 Hz wide."""
    frequencies = fft.rfftfreq(fft.next_fast_len(n_times, real=True), 1 / sfreq)
    return shaped_noise(np.exp(-((frequencies - frequency) ** 2) / 2), n_signals, n_times, rng)


def shaped_noise(
    amplitudes: np.ndarray, n_signals: int, n_times: int, rng: np.random.Generator
) -> np.ndarray:
    spectrum = rng.standard_normal((n_signals, 2 * len(amplitudes)), np.float32).view(np.complex64)
    size = fft.next_fast_len(n_times, real=True)
    noise = fft.irfft(spectrum * amplitudes.astype(np.float32), size)[:, :n_times]
    return noise / noise.std(axis=1, keepdims=True)


def blinks(n_times: int, sfreq: float, rng: np.random.Generator, every: float = 5.0) -> np.ndarray:
    """A train of blinks of about unit height, on average `every` seconds apart."""
    onsets = (rng.random(n_times) < 1 / (every * sfreq)) * rng.uniform(0.7, 1.3, n_times)
    return np.convolve(onsets, np.hanning(round(0.35 * sfreq)) ** 2, "same")


def blink_topography(head: Head) -> np.ndarray:
    """Peaks at 1 above the eyes, and falls with the square of the distance from them."""
    distances = np.linalg.norm(head.electrodes - np.array([0.0, 0.1, -0.01]), axis=1)
    return (distances.min() / distances) ** 2
