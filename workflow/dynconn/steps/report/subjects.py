"""Draws every subject's page, in one job: a page takes far less time than starting Python."""

from pathlib import Path

from dynconn.io.results import read_json, read_tables
from dynconn.io.stored.measures import read_trial_measures
from dynconn.io.stored.names import views_file
from dynconn.report.subject.pages import write_subject_page
from dynconn.report.subject.sections import Shown


def run(
    cleaned: list[Path],
    epochs: list[Path],
    pages: Path,
    subjects: list[str],
    name: str,
    simulated: bool,
    table: str | None,
) -> None:
    """`subjects` are their file names, in the order of the folders."""
    pages.mkdir(parents=True, exist_ok=True)
    for index, (subject, folder) in enumerate(zip(subjects, cleaned, strict=True)):
        cut = epochs[index : index + 1]
        log = read_tables([own / "quality.tsv" for own in [folder, *cut]])
        trials = read_trial_measures(cut)
        start, stop = read_json(cut[0] / "inventory.json").get("window", (0, 0)) if cut else (0, 0)
        recordings = []
        for entry in read_json(folder / "recordings.json"):
            file, own = views_file(folder / entry["file"]), entry["name"]
            views = read_json(file) if file.exists() else None
            own_log, kept = (each[each["recording"] == own] for each in (log, trials))
            recordings.append(Shown(entry["subject"], own, views, own_log, kept, (start, stop)))
        write_subject_page(pages / f"{subject}.html", name, simulated, table, recordings)
