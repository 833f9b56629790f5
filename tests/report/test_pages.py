import ast
import re

import numpy as np
import pandas as pd

from dynconn.io.channels import montage_positions
from dynconn.report import style, words
from dynconn.report.head import head_layout
from dynconn.report.pages import write_page
from dynconn.report.section import Section
from dynconn.report.works import cited_works
from support import ROOT

HOSTILE = "`<script>`alert('$x^$')</script>"


def test_labels_stay_text_everywhere_on_a_page(tmp_path):
    section = Section("test", HOSTILE, HOSTILE, tmp_path / "figures")
    figure, axes = style.new_figure(3, 2)
    axes.set_title(HOSTILE)
    section.figure("../" + HOSTILE, figure, HOSTILE)
    with section.folded(HOSTILE):
        section.table(pd.DataFrame({"label": [HOSTILE]}), {"label": HOSTILE}, HOSTILE)
    section.methods(HOSTILE)
    write_page(tmp_path / "page.html", HOSTILE, HOSTILE, False, [section.record], 0)
    page = (tmp_path / "page.html").read_text()
    assert "<script>" not in page and "&lt;script&gt;" in page
    assert [file.parent.name for file in tmp_path.rglob("*.svg")] == ["figures"]


def test_a_long_table_is_cut_and_says_so():
    section = Section("test", "Test", "A finding.")
    section.table(pd.DataFrame({"value": np.arange(1000.0)}), {"value": "Value"}, "Values.")
    (block,) = section.record["blocks"]
    assert len(block["rows"]) == 200 and "200 of 1,000" in block["caption"]


def test_rivals_are_folded_unless_nothing_else_is_there():
    rows = pd.DataFrame({"method": ["ours", "theirs"], "primary": [True, False]})
    section = Section("test", "Test", "A finding.")
    section.leading_table(rows, {"method": "Method"}, "Methods.", "The others")
    section.leading_table(rows[1:], {"method": "Method"}, "Methods.", "The others")
    leading, folded, alone = section.record["blocks"]
    assert leading["rows"] == [["ours"]] and folded["text"] == "The others"
    assert folded["blocks"][0]["rows"] == alone["rows"] == [["theirs"]]


def test_the_head_has_its_nose_up_and_its_left_on_the_left():
    known = montage_positions()
    front, left, top = head_layout(np.array([known[name] for name in ("Fpz", "T7", "Cz")]))
    assert front[1] > 0.7 and left[0] < -0.7 and np.linalg.norm(top) < 0.15


def test_a_pair_across_the_head_does_not_squeeze_the_other_channels():
    known = montage_positions()
    across = (known["FT9"] + known["FT10"]) / 2
    left, middle = head_layout(np.array([known["T7"], across]))
    assert left[0] < -0.85 and np.linalg.norm(middle) < 0.3


def test_every_work_that_a_methods_text_cites_has_an_entry():
    citation = re.compile(r"[A-Z][\w-]+(?: and [A-Z]\w+| et al\.| Martínez)? \(?(?:19|20)\d\d")
    for file in (ROOT / "workflow/dynconn/report").glob("*/methods_text.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                for cited in citation.findall(node.value):
                    assert cited_works(cited), f"{file}: {cited}"


def test_numbers_read_well():
    assert [words.number(value) for value in (-0.0, -0.04567, 12345.6)] == [
        "0",
        "−0.0457",
        "12,346",
    ]
    assert words.series(["a", "b", "c"]) == "a, b and c"
    assert words.p_value(0.0004) == "< 0.001"


def test_a_pair_is_named_once_for_its_conditions():
    pair = "between “a” and “b”"
    given = ["between “x” and “y”", f"{pair} in “x”", f"{pair} in “y”"]
    assert words.places(given) == f"between “x” and “y”, {pair} in “x” and in “y”"


def test_the_overview_opens_a_long_finding_and_its_section_gives_all(tmp_path):
    finding = "One at p = 0.01. Two (Smith et al. 2011). 3 states recur. Four."
    section = Section("test", "Test", finding)
    write_page(tmp_path / "page.html", "Study", "", False, [section.record], 0)
    overview, body = (tmp_path / "page.html").read_text().split("</nav>")
    assert "<p>Two (Smith et al. 2011). <a" in overview and "3 states" not in overview
    assert "<p>3 states recur.</p>\n<p>Four.</p>" in body
