"""What the plan knows of a study's provenance. The page's step adds the rest."""

from pathlib import Path
from typing import Any

import yaml

from dynconn.io.fmri.files import atlas_files, fmri_files
from dynconn.settings.space import HeadSettings
from dynconn.wiring.plan import Plan
from dynconn.wiring.studies import StudyPlan


def input_files(study: StudyPlan) -> list[str]:
    """The recordings, and all that lies beside them or that the settings name."""
    files = [file for subject in study.subjects for file in study.files(subject)]
    if not study.simulated:
        files += fmri_files([entry for entries in study.subjects.values() for entry in entries])
    settings = study.settings
    named = [
        *(settings.data.table, settings.data.checksums, settings.preprocess.overrides),
        *(value for analysis in settings.analyses.values() for _, value in analysis),
    ]
    if "granger" in settings.analyses:
        files += atlas_files(study.analysis("granger").atlas)
    named += _tables_of_layout(study)
    for head in (own for own in settings.analyses.values() if isinstance(own, HeadSettings)):
        named += [
            file for rows in study.subjects.values() for file in head.head_files(rows[0].subject)
        ]
    files += [str(path) for path in named if isinstance(path, Path) and path.is_file()]
    return sorted(set(files))


def _tables_of_layout(study: StudyPlan) -> list[Path]:
    """Those that groups, covariates and seizures are read from. Not all of them need exist."""
    data, has_columns = study.settings.data, bool(study.settings.design.columns)
    root = data.bids or data.chbmit or (data.table.parent if data.table and has_columns else None)
    if not root:
        return []
    patterns = ["participants.tsv"]
    patterns += ["sub-*/sub-*_sessions.tsv"] * bool(data.bids and has_columns)
    patterns += ["RECORDS*", "chb*/chb*-summary.txt"] * bool(data.chbmit)
    return [file for pattern in patterns for file in root.glob(pattern)]


def planned_provenance(plan: Plan, name: str, environments: Path | None) -> dict[str, Any]:
    """`environments` is the folder of conda files, where the rules run in them."""
    from snakemake import __version__ as snakemake_version

    study = plan.studies[name]
    record = {
        "seed": plan.config.seed,
        "settings": study.settings,
        "recordings": [
            entry.model_dump(mode="json", exclude_defaults=True)
            for entries in study.subjects.values()
            for entry in entries
        ],
        "overrides": [row.model_dump(exclude={"table"}) for row in study.overrides],
        "software": {"snakemake": snakemake_version},
    }
    if environments:
        record["environments"] = {
            file.stem: yaml.safe_load(file.read_text(encoding="utf-8"))["dependencies"]
            for file in sorted(environments.glob("*.yaml"))
        }
    return record
