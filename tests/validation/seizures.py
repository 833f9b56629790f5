"""The seizure detectors on excerpts of real seizures, on real EEG without any, and at splices."""

import mne
import numpy as np
import pandas as pd

from dynconn.analyses.seizure.scored import read_subject
from seizure_study import Analysed
from validation.row import Row, share, typical

EXCERPTS = "Excerpts of CHB-MIT (Shoeb 2009; two channels) and Siena (Detti 2020)"
REST = "2 h of rest with heavy artefacts, 24 people (van Hees et al. 2018)"
SPLICES = "Two seizure-free first minutes of one Siena patient, joined"
RELEASED = {"graph_threshold": 8.5, "graph_smoothing": 3, "graph_widespread": 0}
SPLICE_AT = 60
_SETTINGS_IN_VIEW = (
    "The threshold: no. `graph_smoothing` and `graph_widespread`: yes, the best of 12 pairs, which "
    "found 52 to 56 with 0 to 2 alarms at splices"
)


def recordings(data, work):
    """A table of all three kinds. A splice belongs to its patient, and is left out with them."""
    tables = []
    for name in ("chbmit-seizures", "siena-seizures", "emotiv-rest"):
        table = pd.read_csv(data / name / "recordings.tsv", sep="\t", dtype=str)
        table = table.filter(["subject", "path", "events"])
        for column in table.columns[1:]:
            table[column] = [data / name / file for file in table[column]]
        tables.append(table)
    tables[2]["subject"] = "rest" + tables[2]["subject"]
    splices = []
    for subject, own in tables[1].groupby("subject"):
        minutes = [mne.io.read_raw(file).crop(0, SPLICE_AT, False) for file in own["path"]]
        for number, raw in enumerate(minutes if len(minutes) > 1 else []):
            joined = np.hstack([raw.get_data(), minutes[(number + 1) % len(minutes)].get_data()])
            splices.append({"subject": subject, "path": work / f"splice{subject}-{number}_raw.fif"})
            mne.io.RawArray(joined, raw.info).save(splices[-1]["path"])
    pd.concat([*tables, pd.DataFrame(splices)]).to_csv(work / "all.tsv", sep="\t", index=False)
    return {"table": work / "all.tsv"}


def outcomes(run, detector, thresholds=None):
    """A row per recording. Each labelled seizure counts once, although SzCORE splits long ones."""
    rows = []
    for scored in (each for folder in run.scores for each in read_subject(folder)):
        subject, name = (scored.arrays.attrs[key] for key in ("subject", "recording"))
        if not scored.can_score(detector):
            continue
        found = scored.detections(detector, thresholds[subject] if thresholds else None)
        kind = "splice" if "splice" in name else subject[:2] if scored.seizures else "rest"
        onset = scored.seizures[0][0] if scored.seizures else np.inf
        # Stricter than SzCORE: only an alarm that sounds after the onset counts.
        times = [max(start - onset, 0) for start, stop in found if stop > onset]
        rows.append((subject, kind, len(found), min(times, default=np.nan)))
    return pd.DataFrame(rows, columns=["subject", "kind", "alarms", "latency"])


def found(table):
    seizures = table[table["kind"].isin(["ch", "PN"])]
    return share(seizures["latency"].count(), len(seizures)) if len(seizures) else "no score"


def alarms(table, kind):
    own = table[table["kind"] == kind]
    return f"{own['alarms'].sum()} in {len(own)} recordings"


def latency(table):
    return typical(table["latency"].dropna().to_numpy(), " s", 0, np.median)


def rows(data, work):
    mne.set_log_level("ERROR")
    table, options = recordings(data, work), {"unlabelled": "seizure_free"}
    run = Analysed(work / "now", table, **options)
    before = Analysed(work / "before", table, detectors=["graph"], **options, **RELEASED)
    chosen = run.table("thresholds").query("primary").set_index("subject")["threshold"]
    left_out, graph = outcomes(run, "graph", chosen.to_dict()), outcomes(run, "graph")
    peers = {"dynconn 0.1.0": outcomes(before, "graph")}
    peers |= {
        "Line length": outcomes(run, "line_length"),
        "Maheshwari's `crv`": outcomes(run, "crv"),
    }

    def row(question, source, measure, in_view, ours=graph):
        rivals = ". ".join(f"{name}: {measure(own)}" for name, own in peers.items())
        return Row(question, source, measure(ours), rivals, in_view)

    def in_siena(own):
        return found(own[own["kind"] == "PN"])

    table = []
    for ours, how, in_view in (
        (graph, "at the default threshold", "Yes"),
        (left_out, "at a threshold chosen on the other people", _SETTINGS_IN_VIEW),
    ):
        table += [
            row(f"Seizures found by `graph` {how}", EXCERPTS, found, in_view, ours),
            row(f"Its false alarms {how}", REST, lambda own: alarms(own, "rest"), in_view, ours),
            row(f"Its alarms {how}", SPLICES, lambda own: alarms(own, "splice"), in_view, ours),
        ]
    return [
        *table,
        row("Seizures found in Siena, at the default", EXCERPTS, in_siena, "Yes"),
        row("Median time to the alarm, at the default", EXCERPTS, latency, "Yes"),
    ]
