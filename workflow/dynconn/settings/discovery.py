"""Finds analyses and simulations by module name, so that adding one edits no list."""

import pkgutil
from functools import cache
from importlib import import_module

from dynconn.settings import analyses, simulations
from dynconn.settings.analysis import Analysis
from dynconn.settings.simulation import Simulation


def _models(package_name: str, folders: list[str], base: type) -> dict[str, type]:
    found = {}
    for entry in pkgutil.iter_modules(folders):
        module = import_module(f"{package_name}.{entry.name}")
        for model in vars(module).values():
            defined_here = isinstance(model, type) and model.__module__ == module.__name__
            if defined_here and issubclass(model, base):
                found[entry.name] = model
    return found


@cache
def analysis_models() -> dict[str, type[Analysis]]:
    return _models(analyses.__name__, list(analyses.__path__), Analysis)


@cache
def simulation_models() -> dict[str, type[Simulation]]:
    return _models(simulations.__name__, list(simulations.__path__), Simulation)
