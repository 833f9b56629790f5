"""The settings that a live view shares with the workflow."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dynconn.errors import InputError, listing, suggestion
from dynconn.io.tables.config_file import read_config
from dynconn.settings.analyses.seizure import SeizureSettings
from dynconn.settings.analyses.transitions import TransitionsSettings
from dynconn.settings.preprocess import PreprocessSettings


@dataclass(frozen=True)
class Options:
    preprocess: PreprocessSettings = field(default_factory=PreprocessSettings)
    transitions: TransitionsSettings = field(default_factory=TransitionsSettings)
    seizure: SeizureSettings = field(default_factory=SeizureSettings)
    columns: dict[str, Any] = field(default_factory=dict)
    """What the study says of every recording, as fields of a `Recording`."""
    seed: int = 0


def read_options(path: Path, name: str | None) -> Options:
    """The settings of one study of a config; defaults for an analysis that it does not name."""
    config = read_config([path])
    if name is None and len(config.studies) != 1:
        found = listing(config.studies) or "none"
        raise InputError(
            f"{path} does not hold exactly one study ({found}). Name one with --study."
        )
    if name is not None and name not in config.studies:
        raise InputError(f"{path} has no study '{name}'. {suggestion(name, config.studies)}")
    study = config.studies[name or next(iter(config.studies))]
    analyses: dict[str, Any] = {
        key: own for key, own in study.analyses.items() if key in ("transitions", "seizure")
    }
    columns = study.data.model_dump(include={"unit", "event_column", "reader"})
    return Options(study.preprocess, **analyses, columns=columns, seed=config.seed)
