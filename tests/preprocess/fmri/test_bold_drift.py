import numpy as np
import pandas as pd

from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.fmri.cleaning import RawBold, clean_bold
from dynconn.settings.fmri import FmriSettings


def test_slow_drift_goes_even_when_a_confound_looks_like_a_cosine(rng):
    phases = np.pi * (np.arange(300) + 0.5) / 300
    drift, sinking_head = np.cos(4 * phases), np.cos(phases) + 0.05 * rng.standard_normal(300)
    series = 5 * drift + rng.standard_normal((3, 300))
    raw = RawBold(
        "regions", series, list("abc"), 2.0, pd.DataFrame({"trans_z": sinking_head}), "table"
    )
    settings = FmriSettings(high_pass=0.008, confounds=["trans_z"])
    cleaned = clean_bold(raw, settings, QualityLog("01"))
    assert np.abs(np.corrcoef(cleaned.series, drift)[-1, :-1]).max() < 0.01
