"""Renders self-contained HTML pages."""

import re
from importlib import metadata
from pathlib import Path
from platform import python_version
from typing import Any

import jinja2
from markupsafe import Markup, escape

from dynconn import __version__
from dynconn.report.words import sentences, series
from dynconn.report.works import cited_works

TEMPLATES = Path(__file__).parent / "templates"
_LIBRARIES = {"MNE-Python": "mne", "NumPy": "numpy", "SciPy": "scipy"}


def write_page(
    path: Path,
    title: str,
    subtitle: str,
    simulated: bool,
    sections: list[dict[str, Any]],
    seed: int,
) -> dict[str, Any]:
    """Write a page of `Section` records, and return its entry for the index."""
    with_methods = sorted(sections, key=lambda section: section["name"] != "quality")
    methods = [*filter(None, (each["methods"] for each in with_methods)), _software(seed)]
    summary = {
        "title": title,
        "subtitle": subtitle,
        "simulated": simulated,
        "file": path.name,
        "findings": [{key: each[key] for key in ("name", "title", "finding")} for each in sections],
    }
    render(
        "study.html",
        path,
        **summary,
        sections=sections,
        methods=methods,
        works=cited_works(" ".join(methods)),
    )
    return summary


def write_index(path: Path, summaries: list[dict[str, Any]]) -> None:
    render("index.html", path, title="Studies", pages=summaries)


def _software(seed: int) -> str:
    versions = [f"{name} {metadata.version(package)}" for name, package in _LIBRARIES.items()]
    return (
        f"The analysis ran in dynconn {__version__} with the random seed {seed}, on Python "
        f"{python_version()}, {series(versions)} (Gramfort et al. 2013), under Snakemake "
        "(Mölder et al. 2021)."
    )


def _prose(text: str) -> Markup:
    """Escaped text, with the names of settings between backticks set as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def render(template: str, path: Path, /, **values: Any) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"prose": _prose, "sentences": sentences}
    page = environment.get_template(template).render(**values, version=__version__)
    path.write_text(page, encoding="utf-8")
