"""A simulated session as the arrays that the fusion takes, without files or cleaning."""

import numpy as np
from scipy.signal import detrend

from dynconn.methods.fusion.model import FusionData
from dynconn.methods.fusion.spectrum import multitaper_power
from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.template import along, template_lead_field
from dynconn.methods.windows import sliding_windows, to_samples
from dynconn.simulate.eeg_fmri import LEAD_IN, SFREQ, TR, Session

FREQUENCIES = np.arange(2, 30.5, 0.5)


def session_arrays(session: Session) -> tuple[FusionData, np.ndarray]:
    """The data, and the lead field before it was squared. The session must have no artefact."""
    cortex, length = template_cortex(len(session.bold)), to_samples(TR, SFREQ)
    signals = 1e6 * session.eeg.get_data(start=to_samples(LEAD_IN, SFREQ))
    segments = sliding_windows(signals - signals.mean(axis=0), length, length).signals
    spectrum = multitaper_power(segments[: session.bold.shape[1]], SFREQ, FREQUENCIES, 2.0)
    electrodes = np.array([channel["loc"][:3] for channel in session.eeg.info["chs"]])
    field = along(template_lead_field(electrodes, cortex.positions), cortex.normals)
    field -= field.mean(axis=0)
    bold = detrend(session.bold)
    bold /= bold.std(axis=1, keepdims=True)
    return FusionData(spectrum, bold, field**2, cortex.laplacian(), cortex.positions), field
