"""Checks the configured names of seizures against the events of the whole study."""

from pathlib import Path

from dynconn.errors import InputError, likely_typo, suggestion
from dynconn.io.results import read_json, read_tables
from dynconn.io.stored.quality import QualityLog


def check_labels(labels: list[str], names: set[str], log: QualityLog) -> None:
    """Logs each label that no event has. A study may have no seizure, so only typos are refused."""
    wanted, present = ({name.casefold(): name for name in own} for own in (labels, sorted(names)))
    others = {key: name for key, name in present.items() if key not in wanted}
    for key, label in wanted.items():
        if key in present:
            continue
        problem = f"`seizure.labels` names '{label}', which no recording has."
        if nearest := likely_typo(key, others.values()):
            problem += f" Did you mean '{nearest}'?"
            if wanted.keys().isdisjoint(present):
                raise InputError(f"{problem} If the study has no seizure, leave `labels` out.")
        elif others:
            problem += f" {suggestion(label, others.values())}"
        log.add("event", label, "matched nothing", problem)


def write_quality(
    path: Path, scores: list[Path], absent: list[tuple[str, str]], labels: list[str]
) -> None:
    log = QualityLog("")
    log.rows = read_tables(folder / "quality.tsv" for folder in scores).to_dict("records")
    for subject, name in absent:
        own = QualityLog(subject, name, log.rows)
        own.add("recording", name, "excluded", "the database lists it, but it is not there")
    recordings = [entry for folder in scores for entry in read_json(folder / "recordings.json")]
    names = {name for entry in recordings for name in entry["event_names"]}
    check_labels(labels, names, QualityLog("all", rows=log.rows))
    log.write(path)
