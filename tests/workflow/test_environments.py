"""The environment files and the package's dependencies, against the pins and the imports.

CI also runs every rule in its environment; these checks name a gap in a second.
"""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml

from dynconn.wiring.code_hash import PACKAGE, reached_files
from support import ROOT

ENVIRONMENTS = sorted((ROOT / "envs").glob("*.yaml"))
DISTRIBUTIONS = packages_distributions()
# These come with a package that is listed.
IMPLIED = {"pydantic-core", "markupsafe"}


def normal(name):
    return name.lower().replace("_", "-").removesuffix("-base")


def pins(file):
    entries = yaml.safe_load(file.read_text())["dependencies"]
    flat = [
        pin
        for entry in entries
        for pin in (entry["pip"] if "pip" in entry and entry != "pip" else [entry])
    ]
    pairs = (re.split("==?", pin) for pin in flat if pin != "pip")
    return {normal(name): version for name, version in pairs}


def imported(files, lazy):
    """The distributions that files import on loading, or anywhere if `lazy`."""
    modules = set()
    for file in (file for file in files if file.suffix == ".py"):
        tree = ast.parse(file.read_text())
        for node in ast.walk(tree) if lazy else tree.body:
            if isinstance(node, ast.Import):
                modules |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                modules.add(node.module)
    tops = {module.split(".")[0] for module in modules} - {*sys.stdlib_module_names, "dynconn"}
    return {normal(DISTRIBUTIONS.get(top, [top])[0]) for top in tops} - IMPLIED


@pytest.mark.parametrize("file", ENVIRONMENTS, ids=lambda file: file.stem)
def test_versions_agree_with_the_constraints(file):
    constraints = set(
        re.findall(
            r"(?m)^(\S+)==(\S+)(?!.*>= '3.12')(?: |$)", (ROOT / "constraints.txt").read_text()
        )
    )
    assert set(pins(file).items()) - constraints == {("python", "3.11")}


def test_each_rule_lists_what_its_step_imports():
    gaps = {}
    for rules in (ROOT / "workflow/rules").glob("*.smk"):
        for rule in rules.read_text().split("\nrule ")[1:]:
            if environment := re.search(r"envs/\w+\.yaml", rule):
                (name,) = re.findall(r'step\(\s*(?:lambda w: f)?"([\w.]+)', rule)
                pattern = name.replace(".", "/") + ("*.py" if name.endswith(".") else ".py")
                modules = [
                    f"steps/{file.relative_to(PACKAGE / 'steps')}"
                    for file in (PACKAGE / "steps").glob(pattern)
                ]
                if name.startswith("replication.") and "replication.yaml" in rule:
                    modules += [
                        str(file.relative_to(PACKAGE))
                        for file in PACKAGE.glob("replication/experiments/*.py")
                    ]
                files = {
                    file
                    for module in modules
                    for file in reached_files("dynconn." + module[:-3].replace("/", "."))
                }
                gaps[name] = imported(files, lazy=False) - set(pins(ROOT / environment[0]))
    assert len(gaps) > 10
    assert {name: missing for name, missing in gaps.items() if missing} == {}


def test_the_package_declares_what_it_imports():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["live"]
    names = {normal(re.match(r"[\w-]+", requirement)[0]) for requirement in declared}
    assert imported(PACKAGE.rglob("*.py"), lazy=True) - names == set()
