"""A run keeps the settings that it started with, and its results come back if deleted."""

import os
from types import SimpleNamespace

from dynconn.wiring.hooks import Hooks
from dynconn.wiring.plan import make_plan, plan_for
from support import ROOT, snakemake


def workflow(config, is_main):
    return SimpleNamespace(
        is_main_process=is_main,
        local_exec=False,
        overwrite_configfiles=[config],
        config_settings=SimpleNamespace(config={}),
        dag=SimpleNamespace(needrun_jobs=list),
    )


def test_a_waiting_cluster_job_does_not_see_an_edit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", os.environ.copy())
    for name in ("show_progress", "announce_presence"):
        monkeypatch.setattr(f"dynconn.wiring.hooks.{name}", lambda *_, **__: None)
    config = tmp_path / "config.yaml"
    config.write_text((ROOT / "config.yaml").read_text("utf-8"), "utf-8")
    started = make_plan([config])
    Hooks(workflow(config, is_main=True), started).start()
    config.write_text("seed: 99")
    assert plan_for(workflow(config, is_main=False), config) == started
    assert plan_for(workflow(config, is_main=True), config).config.seed == 99


def test_results_are_made_again_where_only_the_reports_are_left(tmp_path):
    (tmp_path / "reports").mkdir()
    for page in ("s", "index"):
        (tmp_path / f"reports/{page}.html").touch()
    config = {"studies": {"s": {"data": {"simulate": "faces"}}}}
    assert "rule preprocess_clean" in snakemake(tmp_path, config, "--dry-run").stdout
