"""The thesis's seizure detector, under each reading of what its abstract leaves open."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import resample_poly

from dynconn.replication.claim import Claim, Plot, spread
from dynconn.replication.patients import Case

REPEATS = {"quick": 10, "full": 96}
_SECONDS = 600
_AUC, _AGREEMENT = "AUC of windows", "Correlation of the scores at 256 and 128 Hz"
_DEFAULT, _LOW = "σ from the baseline, rise or fall", "eigenvectors 16 and 17 of 18"
_SOURCE = "Only the abstract and captions are at hand, so the detector is a reconstruction."


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    case = Case(_SECONDS, 1, 256, rng)

    def scores(**settings: Any) -> tuple[np.ndarray, np.ndarray]:
        readings = case.read(detectors=["crv"], crv_two_sided=False, **settings)
        return readings.times, readings.scores[:, 0]

    _, at_full_rate = scores()
    case.eeg, case.sfreq = resample_poly(case.eeg, 1, 2, axis=1), 128
    times, by_baseline = scores()
    _, by_window = scores(crv_sigma="window")
    readings = {
        "σ from the baseline, rise": by_baseline,
        _DEFAULT: np.abs(by_baseline),
        "σ per window, rise": by_window,
        "σ per window, rise or fall": np.abs(by_window),
        _LOW: np.abs(scores(crv_eigenvectors=(16, 17))[1]),
    }
    agreement = pd.Series(np.abs(at_full_rate)).corr(pd.Series(np.abs(by_baseline)))
    return [
        {"Reading": name, _AUC: case.auc(times, own), _AGREEMENT: agreement}
        for name, own in readings.items()
    ]


def claims(table: pd.DataFrame) -> list[Claim]:
    auc = table.pivot(index="repeat", columns="Reading", values=_AUC)
    high, default = auc.drop(columns=_LOW), table[table["Reading"] == _DEFAULT]
    bands = table[table["Reading"].isin([_DEFAULT, _LOW])]
    return [
        Claim(
            "Maheshwari 2022",
            "The distance between consecutive CRVs of the Laplacian's 3rd and 4th eigenvectors "
            "detects seizures without training.",
            f"Figures 5.6 and 5.7, on CHB-MIT. {_SOURCE}",
            "AUC on ten simulated minutes with one seizure: "
            f"{'; '.join(f'{name} {spread(own, 2)}' for name, own in high.items())}.",
            "The mean AUC is at least 0.8 under the best of the four readings.",
            bool(high.mean().max() >= 0.8),
            Plot(table[table["Reading"] != _LOW], "Reading", _AUC),
        ),
        Claim(
            "Maheshwari 2022",
            "The high spatial frequencies tell a seizure better than the low ones.",
            f"Figures 5.3 to 5.5. {_SOURCE}",
            f"AUC on simulated seizures, with {_DEFAULT}: eigenvectors 3 and 4 "
            f"{spread(auc[_DEFAULT], 2)}; {_LOW} {spread(auc[_LOW], 2)}.",
            "The mean AUC of eigenvectors 3 and 4 is the higher.",
            bool(auc[_DEFAULT].mean() > auc[_LOW].mean()),
            Plot(bands.replace({_DEFAULT: "eigenvectors 3 and 4"}), "Reading", _AUC),
        ),
        Claim(
            "Maheshwari 2022",
            "The CRV detector does not depend on the sampling rate.",
            "The abstract, without a figure.",
            f"{_AGREEMENT}, on simulated patients: {spread(default[_AGREEMENT], 4)}.",
            "The mean correlation is at least 0.9.",
            bool(default[_AGREEMENT].mean() >= 0.9),
            Plot(default, "Reading", _AGREEMENT),
        ),
        Claim(
            "Maheshwari 2022",
            "On CHB-MIT, the CRV detector does as well as existing seizure detectors.",
            "Tables 5.2 and 5.3, whose figures are not at hand.",
            "Not measured.",
            "It needs the database's signals, which are not part of dynconn. With them, "
            "examples/chbmit.yaml scores the detector.",
            None,
        ),
    ]
