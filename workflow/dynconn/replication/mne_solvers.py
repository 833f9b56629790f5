"""MNE's own solvers, run through its public interface on a given lead field."""

import mne
import numpy as np


class MneSolvers:
    """For a channel × source × 3 lead field. With `normals`, orientations are fixed."""

    def __init__(self, info: mne.Info, lead_field: np.ndarray, normals: np.ndarray | None) -> None:
        self._info, self._fixed, count = info, normals is not None, lead_field.shape[1]
        # The solvers never use the positions, so a sphere supplies the frame for the lead field.
        places = np.linspace((0, 0, 0.01), (0, 0, 0.05), count)
        pointing = np.tile((0.0, 0.0, 1.0), (count, 1)) if normals is None else normals
        with mne.use_log_level("error"):
            space = mne.setup_volume_source_space(pos={"rr": places, "nn": pointing})
            sphere = mne.make_sphere_model((0, 0, 0), 0.1)
            self._forward = mne.make_forward_solution(info, None, space, sphere)
        gain = lead_field.reshape(len(lead_field), -1)
        self._forward["sol"]["data"], self._forward["_orig_sol"] = gain, gain.copy()

    def sloreta(self, data: np.ndarray, snr_db: float) -> np.ndarray:
        """Source × time, regularised for the true signal-to-noise ratio."""
        evoked, noise = self._prepare(data, snr_db)
        with mne.use_log_level("error"):
            operator = mne.minimum_norm.make_inverse_operator(
                evoked.info, self._forward, noise, loose=float(not self._fixed)
            )
            lambda2 = 10 ** (-snr_db / 10)
            return mne.minimum_norm.apply_inverse(evoked, operator, lambda2, "sLORETA").data

    def mixed_norm(self, data: np.ndarray, snr_db: float, fraction: float) -> np.ndarray:
        """Source × time, at λ = `fraction` × λmax and otherwise with MNE's defaults."""
        evoked, noise = self._prepare(data, snr_db)
        with mne.use_log_level("error"):
            found = mne.inverse_sparse.mixed_norm(
                evoked, self._forward, noise, 100 * fraction, loose=float(not self._fixed)
            )
        moments = np.zeros((self._forward["nsource"], data.shape[1]))
        moments[found.vertices[0]] = found.data
        return moments

    def _prepare(self, data: np.ndarray, snr_db: float) -> tuple[mne.Evoked, mne.Covariance]:
        with mne.use_log_level("error"):
            evoked = mne.EvokedArray(data, self._info.copy()).set_eeg_reference(projection=True)
            deviation = float(np.sqrt(np.mean(data**2) / (1 + 10 ** (snr_db / 10))))
            return evoked, mne.make_ad_hoc_cov(evoked.info, {"eeg": deviation})
