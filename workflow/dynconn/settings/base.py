"""What all settings models share."""

from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    model_validator,
)

from dynconn.errors import suggestion

Part = TypeVar("Part", bound="Settings")
Item = TypeVar("Item")


class Settings(BaseModel):
    """A config section. A field's docstring is its entry in the settings reference."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _name_unknown_keys(cls, values: Any) -> Any:
        if values is None:
            return {}
        if isinstance(values, dict):
            for key in values:
                if key not in cls.model_fields:
                    hint = suggestion(str(key), cls.model_fields)
                    raise ValueError(f"'{key}' is not a setting here. {hint}")
        return values

    def only(self, part: type[Part]) -> Part:
        """The fields that one step uses, so that a change to the others does not rerun it."""
        return part.model_construct(**{name: getattr(self, name) for name in part.model_fields})


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] >= pair[1]:
        raise ValueError(f"give the lower value first, not [{pair[0]:g}, {pair[1]:g}].")
    return pair


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _distinct(values: list[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


def _from_config_folder(path: Path, info: ValidationInfo) -> Path:
    folder = (info.context or {}).get("folder")
    return folder / path.expanduser() if folder else path


Positive = Annotated[float, Field(gt=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Level = Annotated[float, Field(gt=0, lt=1)]
Count = Annotated[int, Field(ge=1)]
Interval = Annotated[tuple[float, float], AfterValidator(_rising)]
Band = Annotated[tuple[Positive, Positive], AfterValidator(_rising)]
Several = Annotated[
    list[Item], Field(min_length=1), BeforeValidator(_as_list), AfterValidator(_distinct)
]
"""A list of distinct values; a single value may stand without brackets."""
AnyNumberOf = Annotated[list[Item], BeforeValidator(_as_list), AfterValidator(_distinct)]
"""The same, but it may be empty."""
ConfigPath = Annotated[Path, AfterValidator(_from_config_folder)]
"""A path that counts from the config file."""
