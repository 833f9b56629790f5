"""Prints the settings reference, docs/settings.md, from the models."""

import json
from inspect import cleandoc
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from dynconn.settings.base import Settings
from dynconn.settings.config import Config, Study
from dynconn.settings.data import DataSettings
from dynconn.settings.design import DesignSettings
from dynconn.settings.discovery import analysis_models, simulation_models
from dynconn.settings.epochs import EpochsSettings
from dynconn.settings.preprocess import PreprocessSettings
from dynconn.settings.sequence import EventSequence

INTRODUCTION = """# Settings

Times are in seconds, frequencies in hertz and amplitudes in microvolts. Relative paths count from
the file that holds them. `make docs` writes this page from the models in
`workflow/dynconn/settings`.
"""


def sections() -> dict[str, type[Settings]]:
    return {
        "Top level": Config,
        "`studies.<name>`": Study,
        "`data`": DataSettings,
        "`preprocess`": PreprocessSettings,
        "`epochs`": EpochsSettings,
        "A sequence in `epochs.conditions`": EventSequence,
        "`design`": DesignSettings,
        **{f"`analyses.{name}`": model for name, model in analysis_models().items()},
        **{f"`data.simulate`: {name}": model for name, model in simulation_models().items()},
    }


def reference_page() -> str:
    lines = [INTRODUCTION]
    for title, model in sections().items():
        lines += [f"## {title}\n", cleandoc(model.__doc__ or "") + "\n"]
        lines += ["| Setting | Default | Meaning |", "|---|---|---|"]
        for name, field in model.model_fields.items():
            lines.append(f"| `{name}` | {_default(field)} | {_meaning(field)} |")
        lines.append("")
    return "\n".join(lines)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if field.default in (None, {}) or isinstance(field.default, Settings):
        return ""
    return "`" + json.dumps(to_jsonable_python(field.default)).replace('"', "") + "`"


def _meaning(field: FieldInfo) -> str:
    text = " ".join((field.description or "").split()).replace("|", r"\|")
    words = [f"`{word}`" for word in _words(field.annotation)]
    return text + (f" Accepts {', '.join(words)}." if words else "")


def _words(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [word for argument in get_args(annotation) for word in _words(argument)]


if __name__ == "__main__":
    print(reference_page(), end="")
