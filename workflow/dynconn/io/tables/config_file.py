"""Reads a config file without YAML's surprises."""

from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from dynconn import limits
from dynconn.errors import InputError
from dynconn.io.tables.text import read_text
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
    layers = {path: _read_yaml(path) for path in paths}
    values: dict[str, Any] = {}
    for layer in [*layers.values(), overrides or {}]:
        values = _merge(values, layer)
    # Paths count from the file that says where the data are.
    home = next((path for path in reversed(paths) if _names_data(layers[path])), paths[0])
    folder = home.absolute().parent
    if folder.is_relative_to(Path.cwd()):  # Such a study can be moved without a rerun.
        folder = folder.relative_to(Path.cwd())
    try:
        return Config.model_validate(values, context={"folder": folder})
    except ValidationError as error:
        raise InputError(f"{', '.join(map(str, paths))}:\n{describe(error)}") from error


def _read_yaml(path: Path) -> dict[str, Any]:
    text = read_text(path, limits.CONFIG_BYTES)
    try:
        _check_size(text, path)
        values = yaml.load(text, _TextLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: {error.problem}. Correct the YAML there.") from error
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path} is not YAML: {error}") from error
    if not isinstance(values, dict):
        raise InputError(f"{path} holds no settings. It should start with `studies:`.")
    return values


def _check_size(text: str, path: Path) -> None:
    """Refuse deep nesting, and aliases that repeat each other into millions of values."""
    count = 0
    sizes: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, _TextLoader):
        if isinstance(event, yaml.AliasEvent):
            inside_itself = any(anchor == event.anchor for anchor, _ in opened)
            count += limits.CONFIG_VALUES if inside_itself else sizes.get(event.anchor, 1)
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, count))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            sizes[anchor] = count - before
        count += 1
        if len(opened) > limits.CONFIG_DEPTH or count > limits.CONFIG_VALUES:
            raise InputError(
                f"{path} passes the limit of {limits.CONFIG_DEPTH} levels or "
                f"{limits.CONFIG_VALUES:,} values. Check its brackets and aliases."
            )


def _names_data(values: dict[str, Any]) -> bool:
    studies = values.get("studies")
    return isinstance(studies, dict) and any(
        isinstance(study, dict) and "data" in study for study in studies.values()
    )


def _merge(below: Any, above: Any) -> Any:
    if not (isinstance(below, dict) and isinstance(above, dict)):
        return above
    return below | {key: _merge(below.get(key), value) for key, value in above.items()}
