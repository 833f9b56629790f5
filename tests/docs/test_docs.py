"""The docs' links, configs, commands and code work as they are shown."""

import os
import re
import shlex
import subprocess
import sys
from contextlib import chdir
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from dynconn.io.tables.config_file import read_config
from dynconn.settings.reference import reference_page, sections
from dynconn.simulate.scalp import CAP_32
from support import ROOT, plain_eeg

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ON_PATH = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    "PYTHONPATH": str(ROOT / "workflow"),
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def examples(language, but=""):
    return [
        pytest.param(block, id=page.stem)
        for page in PAGES
        for block in blocks(page, language)
        if page.stem != but
    ]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_settings_reference_is_current():
    assert (ROOT / "docs/settings.md").read_text("utf-8") == reference_page(), "Run `make docs`."


def test_every_setting_is_documented_and_used():
    files = (ROOT / "workflow").rglob("*")
    code = "\n".join(file.read_text("utf-8") for file in files if file.suffix in (".py", ".smk"))
    for model in sections().values():
        for name, field in model.model_fields.items():
            assert field.description, f"{model.__name__}.{name} has no docstring"
            # As an attribute, by its name, or by a built name such as f"{detector}_threshold".
            used = re.search(rf'\.{name}\b|"{name}"|}}_{name.split("_")[-1]}"', code)
            assert used, f"{model.__name__}.{name} is never read"


@pytest.mark.parametrize("text", examples("yaml"))
def test_configs_are_valid(text, tmp_path):
    (tmp_path / "config.yaml").write_text(text, "utf-8")
    config = read_config([tmp_path / "config.yaml"])
    assert config.studies or config.replication


@pytest.mark.parametrize("code", examples("python", but="outputs"))
def test_code_runs(code):
    names = {}
    exec(code, names)
    assert len(names) > 1


def test_the_public_names_exist():
    rows = re.findall(
        r"^\| `([\w.]+)` \| (.*?) \|", (ROOT / "docs/api.md").read_text("utf-8"), re.M
    )
    assert len(rows) > 10
    for module, names in rows:
        for name in re.findall(r"`(\w+)`", names):
            assert getattr(import_module(f"dynconn.{module}"), name).__doc__, name


def commands(program):
    lines = (line for page in PAGES for block in blocks(page, "sh") for line in block.splitlines())
    return [words for line in lines if (words := shlex.split(line, comments=True))[:1] == [program]]


@pytest.mark.parametrize("words", commands("make"), ids=" ".join)
def test_make_commands_have_targets(words):
    assert subprocess.run([*words, "--dry-run"], cwd=ROOT, capture_output=True).returncode == 0


@pytest.mark.parametrize("words", commands("snakemake"), ids=" ".join)
def test_snakemake_commands_plan_or_ask_for_the_data(words, tmp_path):
    command = [*words, "--dry-run", "--directory", tmp_path]
    result = subprocess.run(command, cwd=ROOT, env=ON_PATH, capture_output=True, text=True)
    lacks_data = "examples/" in " ".join(words) and "dynconn: Study" in result.stderr
    assert result.returncode == 0 or lacks_data, result.stderr


def test_the_tutorial_leads_to_a_report_whose_results_open_as_shown(tmp_path):
    tutorial, events = ROOT / "docs/tutorial.md", ("wrong_left", "right", "wrong_right", "right")
    for number in (1, 2):
        raw = plain_eeg(np.random.default_rng(number), CAP_32[::4], events=events)
        raw.save(tmp_path / f"sub-0{number}_raw.fif")
    for script in blocks(tutorial, "sh"):
        if script.startswith("dynconn run"):
            (tmp_path / "config.yaml").write_text(blocks(tutorial, "yaml")[0])
        shell = ["bash", "-e", "-c", f'dynconn() {{ python -m dynconn "$@"; }}\n{script}']
        result = subprocess.run(shell, cwd=tmp_path, env=ON_PATH, capture_output=True, text=True)
        assert result.returncode == 0, result.stdout + result.stderr
    assert (tmp_path / "recordings.tsv").read_text() == blocks(tutorial, "tsv")[0]
    assert "Network states" in (tmp_path / "reports/my_study.html").read_text("utf-8")
    names = {}
    with chdir(tmp_path):
        exec(blocks(ROOT / "docs/outputs.md", "python")[0], names)
    assert names["after_errors"].sizes["source"] == 8
