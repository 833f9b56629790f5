"""Cuts one subject's cleaned recordings into epochs."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dynconn.errors import concerning
from dynconn.io.eeg.opening import is_averaged
from dynconn.io.results import write_json
from dynconn.io.stored.cleaned import read_cleaned
from dynconn.io.stored.measures import write_trial_measures
from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.epochs.inventory import INVENTORY_FILE
from dynconn.preprocess.epochs.measures import trial_measures
from dynconn.preprocess.epochs.pooling import pool_trials
from dynconn.preprocess.epochs.trials import EPOCHS_FILE
from dynconn.settings.epochs import CuttingSettings
from dynconn.settings.overrides import Override


def run(
    cleaned: Path,
    epochs: Path,
    settings: CuttingSettings,
    by_session: bool = False,
    overrides: Sequence[Override] = (),
) -> None:
    recordings = read_cleaned(cleaned)
    subject = recordings[0].subject
    log = QualityLog(subject)
    with concerning(f"Subject {subject}"):
        pooled, events = pool_trials(recordings, settings, log, by_session, overrides)
    inventory: dict[str, Any] = {
        "subject": subject,
        "group": recordings[0].group,
        "sessions": sorted({entry.session for entry in recordings if entry.session}),
        "events": events,
        "trials": {},
        "averaged": False,
        "references": [entry.applied.get("reference", {}).get("now") for entry in recordings],
    }
    log.write(epochs / "quality.tsv")
    if pooled is not None:
        pooled.save(epochs / EPOCHS_FILE)
        if not is_averaged(pooled):
            low_pass = min(filter(None, (own.applied["high"] for own in recordings)), default=None)
            write_trial_measures(epochs, trial_measures(pooled, low_pass).assign(subject=subject))
        inventory |= {
            "trials": Counter(pooled.metadata["condition"]),
            "averaged": is_averaged(pooled),
            "channels": pooled.ch_names,
            "window": [pooled.tmin, pooled.tmax],
            "seconds": len(pooled.times) / pooled.info["sfreq"],
            "consecutive": all(
                (entry.condition or settings.fill_events) and entry.is_continuous
                for entry in recordings
            ),
        }
    write_json(epochs / INVENTORY_FILE, inventory)
