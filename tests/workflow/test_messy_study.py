"""One study with odd labels, a download and a broken file, through `dynconn run`."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from types import SimpleNamespace

import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.layouts.downloads import plan_downloads, read_checksums
from dynconn.io.results import read_table
from dynconn.simulate.scalp import CAP_32
from dynconn.steps import download
from support import ROOT, plain_eeg

SCRIPT, SHELL = "<script>alert(1)</script>", "../$(touch hacked) {x} 'q'"
STUDY = {
    "data": {"table": "table.csv", "checksums": "sums"},
    "epochs": {
        "conditions": {SCRIPT: "left", "=CMD() `touch hacked` {y}": "right"},
        "incomplete": "exclude",
    },
}
CONFIG = json.dumps({"studies": {"Müllers study": STUDY}}, ensure_ascii=False)
RESULTS = "results/Müllers study"


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """A folder with a BrainVision recording, served on loopback."""
    folder, requests = tmp_path_factory.mktemp("served"), []
    plain_eeg(np.random.default_rng(0), CAP_32[:5]).export(folder / "a.vhdr")

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            requests.append(self.path)

    httpd = HTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder))
    threading.Thread(target=httpd.serve_forever, daemon=True).start()
    with httpd, pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        url = f"http://127.0.0.1:{httpd.server_port}"
        yield SimpleNamespace(folder=folder, url=url, requests=requests)
        httpd.shutdown()


@pytest.fixture(scope="module")
def study(tmp_path_factory, server):
    """A first run with a broken file, then a second after an older, whole copy took its place."""
    folder = tmp_path_factory.mktemp("a study") / "it's $HOME"
    folder.mkdir()
    plain_eeg(np.random.default_rng(1), CAP_32[:4]).export(folder / "whole.edf")
    (folder / "b $x 'y'.edf").write_bytes((folder / "whole.edf").read_bytes()[:9000])
    plain_eeg(np.random.default_rng(2), CAP_32[:4], events=["left"]).export(folder / "c.edf")
    rows = ["Subject;Path", f"{SHELL};{server.url}/a.vhdr", "01;b $x 'y'.edf", "NA;c.edf"]
    (folder / "table.csv").write_text("\r\n".join(rows), encoding="utf-16")
    (folder / "sums").write_text(
        "".join(f"{sha256(f)}  {f.name}\n" for f in server.folder.iterdir())
    )
    (folder / "config.yaml").write_text(CONFIG, encoding="utf-16")

    def run():
        return subprocess.run(
            [sys.executable, "-m", "dynconn", "run", "-c2"],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(ROOT / "workflow")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    broken = run()
    finished = {file: file.stat().st_mtime_ns for file in folder.glob("results/**/*-epo.fif")}
    shutil.move(folder / "whole.edf", folder / "b $x 'y'.edf")
    fetched = sorted(server.requests)
    return SimpleNamespace(
        folder=folder, broken=broken, finished=finished, mended=run(), fetched=fetched
    )


def test_a_broken_recording_is_named_last_and_costs_no_other_work(study):
    assert study.broken.returncode == 1
    assert study.broken.stdout.splitlines()[-1].startswith("dynconn: b $x 'y'.edf is truncated")
    assert len(study.finished) == 2
    assert {file: file.stat().st_mtime_ns for file in study.finished} == study.finished


def test_the_terminal_shows_progress_and_then_the_report(study):
    assert study.mended.stdout.splitlines()[-1] == f"Report: {study.folder}/reports/index.html"
    assert "/8] preprocess clean (Müllers study 01)" in study.mended.stdout
    for output in (study.broken.stdout, study.mended.stdout):
        assert len(output.splitlines()) < 20
        assert not any(noise in output for noise in ("Warning", "Traceback", '{"', "Error in"))


def test_labels_stay_text_and_exclusions_stand_in_the_report(study):
    cohort = read_table(study.folder / RESULTS / "cohort.tsv")
    assert set(cohort["subject"]) == {SHELL, "01"}
    assert "\t'=CMD()" in (study.folder / RESULTS / "cohort.tsv").read_text()
    page = (study.folder / "reports/Müllers study.html").read_text()
    assert "&lt;script&gt;" in page and "<script>alert" not in page
    assert "Subject NA was excluded" in page and "F7 left out of group results" in page
    assert not any(study.folder.parent.rglob("hacked"))
    assert list(study.folder.parent.iterdir()) == [study.folder]


def test_a_header_and_its_companions_are_fetched_once(study, server):
    assert study.fetched == ["/a.eeg", "/a.vhdr", "/a.vmrk"]
    assert server.requests.count("/a.eeg") == 1


def test_provenance_has_settings_seed_versions_and_current_checksums(study):
    record = json.loads((study.folder / RESULTS / "provenance.json").read_text())
    assert (record["seed"], record["settings"]["epochs"]["min_trials"]) == (0, 5)
    assert record["software"]["packages"]["numpy"] == np.__version__
    checksums = {file["path"]: file["sha256"] for file in record["inputs"]}
    assert len(checksums) == 7 and "b $x 'y'.edf" in checksums
    assert checksums == {path: sha256(study.folder / path) for path in checksums}


@pytest.mark.parametrize(("name", "message"), [("a.vhdr", "checksum"), ("gone.edf", "HTTP 404")])
def test_a_failed_download_is_named_and_leaves_nothing(server, tmp_path, name, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        download.run(tmp_path / name, f"{server.url}/{name}", "0" * 64)
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("ending", "digest", "message"),
    [
        ("a.edf", None, "needs its SHA-256"),
        ("a.edf", "abc", "64 hex"),
        ("..", "0" * 64, "file name"),
    ],
)
def test_a_url_needs_a_checksum_and_a_file_name(server, ending, digest, message):
    with pytest.raises(InputError, match=message):
        plan_downloads(f"{server.url}/{ending}", digest, {})


def test_urls_get_distinct_places_inside_the_results(server, tmp_path):
    endings = ["x/a.edf", "y/a.edf", "x/a.edf?v=2", "x/a b.edf", "x/a_b.edf", "x/..%2F..%2Fa.edf"]
    paths = {plan_downloads(f"{server.url}/{end}", "0" * 64, {})[0].path for end in endings}
    assert len(paths) == len(endings)
    assert {(path.parts[:2], len(path.parts)) for path in paths} == {(("results", "downloads"), 4)}
    (tmp_path / "sums").write_text("abc a.edf\n")
    with pytest.raises(InputError, match="sums, line 1"):
        read_checksums(tmp_path / "sums")
