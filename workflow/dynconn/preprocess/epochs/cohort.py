"""Decides which subjects and conditions take part in group results."""

from collections import Counter
from typing import Any

from dynconn.errors import InputError, listing
from dynconn.io.stored.quality import QualityLog
from dynconn.preprocess.epochs.layout import Inventory
from dynconn.settings.epochs import CohortSettings


def choose_cohort(
    inventories: list[Inventory], named: list[str] | None, settings: CohortSettings, log: QualityLog
) -> list[dict[str, Any]]:
    """One row per included subject and condition. `named` holds the configured conditions."""
    conditions = named or _usable_event_names(inventories, settings, log)
    for condition in conditions:
        if not any(condition in inventory["trials"] for inventory in inventories):
            raise InputError(
                f"No subject has a usable trial of the condition '{condition}'. The recordings' "
                f"events are: {_events(inventories)}. Correct `epochs.conditions`."
            )
    counted = Counter(frozenset(inventory["sessions"]) for inventory in inventories)
    usual_sessions = max(counted, key=lambda sessions: (counted[sessions], len(sessions)))
    rows, complaints = [], []
    for inventory in inventories:
        subject, trials = inventory["subject"], inventory["trials"]
        short = [name for name in conditions if not _has_enough(inventory, name, settings)]
        faults = [_shortage(name, trials.get(name, 0), settings) for name in short]
        if set(inventory["sessions"]) < usual_sessions:
            absent = sorted(usual_sessions.difference(inventory["sessions"]))
            faults.append(f"no session {listing(absent)}")
        if faults:
            complaints.append(f"Subject {subject} has {' and '.join(faults)}.")
            action = "kept" if settings.incomplete == "keep" else "excluded"
            QualityLog(subject, rows=log.rows).add("subject", subject, action, "; ".join(faults))
        if not faults or settings.incomplete == "keep":
            labels = {"subject": subject, "group": inventory["group"]}
            kept = [name for name in conditions if name not in short]
            rows += [labels | {"condition": name, "n_trials": trials[name]} for name in kept]
    if not rows or (complaints and settings.incomplete == "stop"):
        raise InputError(
            "\n".join(complaints[:20])
            + "\nName the conditions that you need in `epochs.conditions`, lower "
            "`epochs.min_trials`, or set `epochs.incomplete` to `exclude` or `keep`."
        )
    return rows


def _usable_event_names(
    inventories: list[Inventory], settings: CohortSettings, log: QualityLog
) -> list[str]:
    usable = []
    for name in sorted({name for inventory in inventories for name in inventory["trials"]}):
        if any(_has_enough(inventory, name, settings) for inventory in inventories):
            usable.append(name)
        else:
            log.add("event", name, "ignored", f"under {settings.min_trials} trials in all subjects")
    if not usable:
        raise InputError(
            f"No event gives any subject {settings.min_trials} usable trials "
            "(`epochs.min_trials`). "
            f"The recordings' events are: {_events(inventories)}. Add an `events` or a `condition` "
            "column to the recordings table (for BIDS, set `data.condition_from`), or check "
            "`epochs.window` and `epochs.reject`."
        )
    return usable


def _has_enough(inventory: Inventory, condition: str, settings: CohortSettings) -> bool:
    needed = 1 if inventory["averaged"] else settings.min_trials
    return bool(inventory["trials"].get(condition, 0) >= needed)


def _shortage(condition: str, count: int, settings: CohortSettings) -> str:
    if count == 0:
        return f"no usable trial of the condition '{condition}'"
    return f"only {count} of the {settings.min_trials} trials needed in '{condition}'"


def _events(inventories: list[Inventory]) -> str:
    names = sorted({name for inventory in inventories for name in inventory["events"]})
    return listing(names, most=30) or "none"
