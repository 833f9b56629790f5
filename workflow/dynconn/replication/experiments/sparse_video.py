"""The background of nine video frames (Mahyari 2017, section 4.4.1), on generated frames."""

import time
from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.sparse import recovery
from dynconn.replication.claim import Claim, Plot, spread
from dynconn.simulate.joint_sparse import moving_objects

REPEATS = {"quick": 20, "full": 200}
_SCENE, _AGREEMENT = "PSNR against the true scene (dB)", "PSNR against the exact background (dB)"
_OFF = "Pixels off the median"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    rows = []
    for size in (80, 128):
        scene, frames = moving_objects(size, rng)
        pixels, started = frames.reshape(len(frames), -1), time.process_time()
        exact = recovery.exact_recovery(pixels, "identity", "identity").common
        seconds = time.process_time() - started
        staged = recovery.hierarchical_recovery(
            pixels, "identity", "identity", subset_size=3
        ).common
        labels = {"Frames": f"{size} × {size}", "ms": 1000 * seconds}
        labels |= {
            _AGREEMENT: _psnr(staged, exact),
            _OFF: int(np.sum(exact != np.median(pixels, 0))),
        }
        for name, found in (("Exact", exact), ("Hierarchical", staged)):
            rows.append(labels | {"Recovery": name, _SCENE: _psnr(found, scene.ravel())})
    return rows


def _psnr(image: np.ndarray, reference: np.ndarray) -> float:
    return float(-10 * np.log10(max(np.mean((image - reference) ** 2), 1e-12)))


def claims(table: pd.DataFrame) -> list[Claim]:
    exact, staged = (rows for _, rows in table.groupby("Recovery"))
    small, large = (exact[exact["Frames"] == f"{size} × {size}"] for size in (80, 128))
    return [
        Claim(
            "Mahyari 2017",
            "Joint sparse recovery extracts the background of a video.",
            "Shown for toy vehicles, in 141 minutes at 80 × 80 pixels (Table 4.2).",
            f"On generated frames, PSNR against the true scene is {spread(exact[_SCENE])} dB, and "
            f"{spread(staged[_SCENE])} dB by hierarchical recovery. It takes "
            f"{spread(small['ms'], 2, ' ms')} at that size, and {exact[_OFF].sum()} pixels differ "
            "from the median over the frames.",
            "The exact background has a mean PSNR of 30 dB or more.",
            bool(exact[_SCENE].mean() >= 30),
            Plot(table, "Recovery", _SCENE, "Frames"),
            analysis="states",
        ),
        Claim(
            "Mahyari 2017",
            "From subsets of three frames, the background is close to the exact one.",
            "PSNR 33.33 dB at 80 × 80 pixels and 36 dB at 128 × 128 (Table 4.2).",
            f"{spread(small[_AGREEMENT])} dB and {spread(large[_AGREEMENT])} dB.",
            "At both sizes, the mean PSNR is at most 3 dB below the published one.",
            bool(small[_AGREEMENT].mean() >= 30.33 and large[_AGREEMENT].mean() >= 33),
            Plot(exact, "Frames", _AGREEMENT, marks=(33.33, 36)),
            analysis="states",
        ),
    ]
