import base64
import html
import re
from xml.etree import ElementTree

import pytest

import artefacts
from dynconn.io.tables.overrides import read_overrides
from dynconn.report.subject import pages
from dynconn.simulate.scalp import CAP_32
from dynconn.steps.report import subjects
from recordings import cleaned, saved
from support import plain_eeg, scalp_eeg, with_added

HOSTILE = '<b>"a"&'


def draw(tmp_path, result):
    subjects.run([result.folder], [], tmp_path / "pages", ["s"], "study", False, None)
    return (tmp_path / "pages/s.html").read_text()


def test_every_line_on_a_page_can_be_pasted(tmp_path, rng):
    raw = scalp_eeg(rng, seconds=30)
    raw = with_added(raw, artefacts.blinking(CAP_32, raw.n_times, 128, rng))
    raw[CAP_32.index("Cz")] = 20 * raw.get_data("Cz")
    raw.annotations.append(3.141, 1.1, "BAD cough")
    row = saved(tmp_path, raw).model_copy(update={"subject": HOSTILE})
    page = draw(tmp_path, cleaned(tmp_path, row, ica=True))
    assert HOSTILE not in page and len(page.encode()) < 400_000
    header, _, _, *lines = map(html.unescape, re.findall('<code class="line">(.*?)</code>', page))
    for chosen in (lines[:-2], lines[-2:]):  # A kept channel would change the components.
        (tmp_path / "pasted.tsv").write_text("\n".join([header, *chosen]))
        overrides = read_overrides(tmp_path / "pasted.tsv", {HOSTILE: ["run1"]})
        log = cleaned(tmp_path, row, ica=True, overrides=overrides).log
        assert log["reason"].str.startswith("override").sum() == len(chosen)
    assert list(log[["name", "action"]].itertuples(index=False, name=None)) == [
        ("Cz", "kept"),
        ("3.14–4.24 s", "kept"),
        *((name, "removed") for name in log.loc[log["item"] == "component", "name"]),
    ]


@pytest.mark.parametrize("names", [("Fp1-F7", "F7-T7", "T7-P7"), (HOSTILE, "b"), CAP_32[:2]])
def test_any_cap_is_drawn(tmp_path, rng, names):
    page = draw(tmp_path, cleaned(tmp_path, plain_eeg(rng, names, seconds=8)))
    drawings = [base64.b64decode(own) for own in re.findall(r"svg\+xml;base64,([^\"]+)", page)]
    assert len(drawings) == 5
    for drawing in drawings:
        assert len(ElementTree.fromstring(drawing)) > 2 and b'"nan"' not in drawing


def test_many_recordings_take_several_pages(tmp_path, rng, monkeypatch):
    monkeypatch.setattr(pages, "_MOST_BYTES", 1000)
    page = draw(tmp_path, cleaned(tmp_path, *[plain_eeg(rng, CAP_32[:3], seconds=8)] * 2))
    (anchor,) = re.findall(r'href="s.2.html#(\w+)"', page)
    assert f'id="{anchor}"' in (tmp_path / "pages/s.2.html").read_text()


def test_recordings_that_an_earlier_release_cleaned_get_a_page_without_pictures(tmp_path, rng):
    result = cleaned(tmp_path, plain_eeg(rng, CAP_32[:3], seconds=8))
    next(result.folder.glob("*.views.json")).unlink()
    assert "An earlier release cleaned" in draw(tmp_path, result)
