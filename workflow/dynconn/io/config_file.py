"""Reads a config file without YAML's surprises."""

from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from dynconn.errors import InputError
from dynconn.io.text import read_text
from dynconn.settings.config import Config
from dynconn.settings.problems import describe

_KEPT_TAGS = {"tag:yaml.org,2002:null", "tag:yaml.org,2002:merge"}


class _TextLoader(yaml.SafeLoader):
    """Leaves every value as text, so that its setting decides what `01`, `no` or `1e-3` means."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"'{key.value}' is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


_TextLoader.yaml_implicit_resolvers = {
    first: [resolver for resolver in resolvers if resolver[0] in _KEPT_TAGS]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}


def read_config(paths: list[Path], overrides: dict[str, Any] | None = None) -> Config:
    """Validate config files, later ones and then `overrides` laid over earlier ones."""
    values: dict[str, Any] = {}
    for layer in [*map(_read_yaml, paths), overrides or {}]:
        values = _merge(values, layer)
    # Paths count from the file that says where the data are.
    home = next((path for path in reversed(paths) if _names_data(_read_yaml(path))), paths[0])
    try:
        return Config.model_validate(values, context={"folder": home.absolute().parent})
    except ValidationError as error:
        raise InputError(f"{', '.join(map(str, paths))}:\n{describe(error)}") from error


def _read_yaml(path: Path) -> dict[str, Any]:
    try:
        values = yaml.load(read_text(path), _TextLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: {error.problem}. Correct the YAML there.") from error
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not YAML: {error}") from error
    if not isinstance(values, dict):
        raise InputError(f"{path} holds no settings. It should start with `studies:`.")
    return values


def _names_data(values: dict[str, Any]) -> bool:
    studies = values.get("studies")
    return isinstance(studies, dict) and any(
        isinstance(study, dict) and "data" in study for study in studies.values()
    )


def _merge(below: Any, above: Any) -> Any:
    if not (isinstance(below, dict) and isinstance(above, dict)):
        return above
    return below | {key: _merge(below.get(key), value) for key, value in above.items()}
