"""The whole config: named studies, each with data and analyses."""

import re
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field, SerializeAsAny, ValidationInfo, create_model, field_validator

from dynconn.settings.analysis import Analysis
from dynconn.settings.base import ConfigPath, Settings
from dynconn.settings.data import DataSettings
from dynconn.settings.design import DesignSettings
from dynconn.settings.discovery import analysis_models
from dynconn.settings.epochs import EpochsSettings
from dynconn.settings.preprocess import PreprocessSettings

# Study names become folder and page names.
STUDY_NAME = re.compile(r"\w([\w .+-]{0,78}\w)?")
RESERVED_NAMES = {"index", "replication", "downloads"}
_FILE_ENDINGS = (".html", ".log", ".nc")


@cache
def _all_analyses() -> type[Settings]:
    fields: dict[str, Any] = {name: (model, None) for name, model in analysis_models().items()}
    return create_model("Analyses", __base__=Settings, **fields)


class Study(Settings):
    """One set of recordings and what to do with it."""

    data: DataSettings
    """Where the recordings are."""
    preprocess: PreprocessSettings = PreprocessSettings()
    """How they are cleaned."""
    epochs: EpochsSettings = EpochsSettings()
    """How trials are cut and chosen."""
    design: DesignSettings = DesignSettings()
    """Covariates, scores, interactions and sessions."""
    analyses: dict[str, SerializeAsAny[Analysis]] = {}
    """The analyses to run, in the order of the report. `{}` gives one its defaults."""

    @field_validator("analyses", mode="before")
    @classmethod
    def _choose_analyses(cls, values: Any, info: ValidationInfo) -> dict[str, Analysis]:
        if isinstance(values, list) and all(isinstance(name, str) for name in values):
            values = {name: {} for name in values}
        chosen = _all_analyses().model_validate(values, context=info.context)
        return {name: getattr(chosen, name) for name in values or {}}


class Config(Settings):
    """The top level of a config file."""

    seed: Annotated[int, Field(ge=0)] = 0
    """Seeds all that is random. The same seed gives the same tables."""
    replication: bool | Literal["quick", "full"] = False
    """Add the report that reruns the source works' experiments. `true` is `quick`, with few
    repeats; `full` has many more, larger problems and the slowest solvers too."""
    validation_data: ConfigPath | None = None
    """The folder of public recordings on which the replication report tests what it can. Default:
    the one that `DYNCONN_TEST_DATA` names, if any."""
    studies: dict[str, Study] = {}
    """The studies by name."""

    @field_validator("studies")
    @classmethod
    def _usable_names(cls, studies: dict[str, Study]) -> dict[str, Study]:
        taken = set(RESERVED_NAMES)
        for name in studies:
            if not STUDY_NAME.fullmatch(name):
                raise ValueError(
                    f"'{name}' cannot name a study's folder. Use up to 80 letters, digits and "
                    "underscores, with spaces, dots or hyphens between them."
                )
            if name.casefold() in taken or name.casefold().endswith(_FILE_ENDINGS):
                raise ValueError(f"the name '{name}' is taken. Give the study another.")
            taken.add(name.casefold())
        return studies
