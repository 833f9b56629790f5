"""Where a study's recordings come from."""

from typing import Any, Literal, Self

import yaml
from pydantic import SerializeAsAny, ValidationInfo, field_validator, model_validator

from dynconn.errors import suggestion
from dynconn.settings.base import ConfigPath, Settings, Several
from dynconn.settings.discovery import simulation_models
from dynconn.settings.recording import Unit
from dynconn.settings.simulation import Simulation

SOURCES = ("table", "bids", "chbmit", "simulate")


class DataSettings(Settings):
    """Where the recordings are. Give exactly one of `table`, `bids`, `chbmit` and `simulate`."""

    table: ConfigPath | None = None
    """A recordings table."""
    bids: ConfigPath | None = None
    """The root folder of a BIDS data set."""
    chbmit: ConfigPath | None = None
    """The folder of the CHB-MIT database, as it is distributed."""
    simulate: SerializeAsAny[Simulation] | None = None
    """The name of a simulated study, or its settings with that name as `kind`."""
    subjects: Several[str] | None = None
    """Use only these subjects."""
    sessions: Several[str] | None = None
    """Use only these sessions."""
    task: Several[str] | None = None
    """The BIDS task or tasks to use. Needed where the data set has several."""
    condition_from: Literal["task", "session", "run", "acquisition"] | None = None
    """For BIDS recordings without events, such as rest: each whole recording is the condition that
    this label of its name gives."""
    unit: Unit | None = None
    """What the recordings' numbers are, where a row has no `unit`."""
    checksums: ConfigPath | None = None
    """A list of SHA-256 checksums, as `sha256sum` writes it, for the URLs in the table."""
    event_column: str | None = None
    """The column that names the events, in events files and CSV recordings. Default:
    `trial_type`, `eventType` or `value` in the first, any marker or state column in the second.
    In other recordings, the stimulus channel to read in place of the annotations."""
    reader: dict[str, Any] = {}
    """Options for MNE's reader, such as `{data_format: int32}` for Neuroscan CNT files."""

    @field_validator("simulate", mode="before")
    @classmethod
    def _choose_simulation(cls, value: Any, info: ValidationInfo) -> Any:
        values = {"kind": value} if isinstance(value, str) else value
        if not isinstance(values, dict):
            return value
        models, kind = simulation_models(), str(values.get("kind", ""))
        if kind not in models:
            raise ValueError(f"'{kind}' is not a kind of simulation. {suggestion(kind, models)}")
        return models[kind].model_validate(values, context=info.context)

    @field_validator("reader")
    @classmethod
    def _type_reader_options(cls, options: dict[str, Any]) -> dict[str, Any]:
        # The config is read as text, and no model says what type these values have.
        try:
            return {
                name: yaml.safe_load(value) if isinstance(value, str) else value
                for name, value in options.items()
            }
        except yaml.YAMLError as error:
            raise ValueError("give each option a plain word, number or list.") from error

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(getattr(self, source) is not None for source in SOURCES) != 1:
            raise ValueError(f"give exactly one of {', '.join(SOURCES)}.")
        for setting, source in (
            ("task", "bids"),
            ("condition_from", "bids"),
            ("checksums", "table"),
        ):
            if getattr(self, setting) and not getattr(self, source):
                raise ValueError(f"`{setting}` applies only to `{source}`. Remove it.")
        return self
