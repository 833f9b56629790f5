"""The alpha atom of the recording that comes with Karahan's code, where that is at hand."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dynconn.analyses.fusion.assembly import align_subject
from dynconn.analyses.fusion.fit_results import atom_rows
from dynconn.analyses.fusion.fitting import fit_subject
from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.fmri.cleaning import clean_bold
from dynconn.preprocess.fmri.reading import read_run
from dynconn.replication.claim import Claim, Plot, spread
from dynconn.settings.analyses.fusion import FusionSettings
from dynconn.settings.preprocess import CleaningSettings
from dynconn.settings.recording import Recording

REPEATS = {"quick": 2, "full": 10}
FILE = "karahan-fusion/arrays.mat"
PUBLISHED_R = -0.3346
# The file has no frequency axis. Its mean spectrum has one peak, the thesis's 10 Hz.
ALPHA_BINS = (21, 25)
_CORRELATION = "Correlation of the two time courses"
_KEPT = ("x", "y", "z", "region", "peak_frequency", "correlation", "p_value", "p_adjusted")


def repeat(rng: np.random.Generator, full: bool, data: Path | None = None) -> list[dict[str, Any]]:
    """One fit with the defaults, from this generator's starts; restarts only if `full`."""
    if not (data and (data / FILE).is_file()):
        return [{"at_hand": False}]
    row, log = Recording(subject="01", name="rest", arrays=data / FILE), QualityLog("01")
    settings = FusionSettings() if full else FusionSettings(restarts=0)
    bold = clean_bold(read_run(row, settings, settings.needs_tr, log), settings, log)
    own = align_subject([row], [bold], settings, CleaningSettings(), rng, log)
    _, fusion, couplings = fit_subject(own, settings, rng)
    common = atom_rows(own, fusion, couplings, settings.alpha)[: len(couplings)]
    first = common[0] if common else {}
    measured = {name: np.asarray(first.get(name)).item() for name in (*_KEPT, "stability")}
    return [{"at_hand": True, "n_common": len(common)} | measured]


def is_alpha_atom(table: pd.DataFrame) -> pd.Series:
    occipital = table["region"].astype(str).str.contains("occipital")
    return occipital & table["peak_frequency"].astype(float).between(*ALPHA_BINS)


def claims(table: pd.DataFrame) -> list[Claim]:
    place = (
        "At rest, EEG and fMRI share an occipital alpha atom.",
        "Occipital, with a peak at 10 Hz, in one subject (section 4.6)",
    )
    coupling = (
        "That atom's EEG and fMRI time courses are opposed.",
        "r = −0.3346, p = 0.04 (section 4.6)",
    )
    if not table["at_hand"].all():
        reason = f"It needs the author's recording, as {FILE} in the folder `validation_data`."
        return [
            Claim("Karahan 2015", *own, "Not measured here", reason, None)
            for own in (place, coupling)
        ]
    found = table[is_alpha_atom(table)]
    where = f"On the real recording, from {len(found)} of {len(table)} random starts"
    size, plot = "No such atom", None
    if len(found):
        at = ", ".join(f"{found[axis].median():.0f}".replace("-", "−") for axis in "xyz")
        where += f": at ({at}) mm, peaking in bin {found['peak_frequency'].median():.0f}"
        size = (
            f"On the real recording, r = {spread(found['correlation'], 2)}, p = "
            f"{spread(found['p_value'], 2)}; corrected for a search over lags, p = "
            f"{spread(found['p_adjusted'], 2)}"
        )
        drawn = pd.DataFrame({"Atom": "Common", _CORRELATION: found["correlation"]})
        plot = Plot(drawn, "Atom", _CORRELATION, marks=(PUBLISHED_R, 0))
    opposed = ((found["correlation"] - PUBLISHED_R).abs() < 0.1) & (found["p_value"] <= 0.05)
    return [
        Claim(
            *("Karahan 2015", *place, where),
            "From most starts, the first common atom is occipital and peaks within two bins of "
            "bin 23, the alpha peak. The defaults were set with this recording in view.",
            bool(len(found) > len(table) / 2),
        ),
        Claim(
            *("Karahan 2015", *coupling, size),
            "From most starts, r without delay is within 0.1 of the published one, and p ≤ 0.05 "
            "against surrogates that keep the autocorrelation.",
            bool(opposed.sum() > len(table) / 2),
            plot,
        ),
    ]
