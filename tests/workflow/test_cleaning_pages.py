"""The overview, the subjects' pages and the overrides, through Snakemake."""

import json
import re

import artefacts
from dynconn.io.results import read_table
from dynconn.simulate.scalp import CAP_32
from in_process import write_recordings
from recordings import cleaned
from support import scalp_eeg, snakemake, with_added


def test_overrides_reach_the_results_and_an_edit_reruns_one_subject(tmp_path, rng):
    raws = {name: scalp_eeg(rng, seconds=30) for name in ("01", "02", "03")}
    raws["01"] = with_added(raws["01"], artefacts.blinking(CAP_32, 3840, 128, rng))
    raws["03"] = with_added(raws["03"], 5 * raws["03"].get_data())
    write_recordings(tmp_path, [{"subject": name, "raw": raw} for name, raw in raws.items()])
    (blink,) = cleaned(tmp_path, raws["01"], ica=True, name="r0_raw").reasons("component")
    lines = [f"01,component,{blink},keep", "02,channel,Cz,drop", "02,time,4-5,drop"]
    lines += ["03,trial,left at 7.00 s,drop"]
    table = tmp_path / "overrides.csv"
    table.write_text("\n".join(["subject,item,name,action", *lines]))
    study = {"data": {"table": "recordings.tsv"}, "epochs": {"min_trials": 3}}
    study["preprocess"] = {"ica": True, "overrides": table.name}
    snakemake(tmp_path, {"studies": {"s": study}})

    results = tmp_path / "results/s"
    log = read_table(results / "quality.tsv")
    overruled = log[log["reason"].str.startswith("override")]
    assert list(overruled["item"]) == ["component", "channel", "segment", "trial"]
    assert list(read_table(results / "cohort.tsv").groupby("subject")["n_trials"].sum()) == [
        11,
        10,
        10,
    ]
    provenance = json.loads((results / "provenance.json").read_text())
    columns = ("subject", "item", "name", "action")
    assert [",".join(map(row.get, columns)) for row in provenance["overrides"]] == lines
    assert table.name in [file["path"] for file in provenance["inputs"]]
    assert read_table(results / "overview.tsv")["subject"][0] == "03"
    page = (tmp_path / "reports/s.html").read_text()
    assert "A table of overrides decided on 1 channel, 1 component, 1 stretch and 1 trial" in page
    links = re.findall(r'href="(s/subjects/\w+.html)#(\w+)"', page)
    assert len(links) == 3
    assert all(f'id="{at}"' in (tmp_path / "reports" / file).read_text() for file, at in links)

    table.write_text("\n".join(["subject,item,name,action", "02,channel,Pz,drop", *lines]))
    study["preprocess"]["subject_pages"] = False
    planned = snakemake(tmp_path, {"studies": {"s": study}}, "--dry-run").stdout
    assert set(re.findall(r"subject=(\w+)", planned)) == {"02"}
    assert "report_page" in planned and "report_subjects" not in planned
