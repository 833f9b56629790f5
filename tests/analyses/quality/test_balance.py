import numpy as np
import pandas as pd
import pytest
from scipy import stats

import artefacts
from dynconn.analyses.quality.balance import balance
from dynconn.io.results import read_json
from dynconn.io.stored.measures import read_trial_measures
from dynconn.methods.contamination import log_ratio_test
from dynconn.report.overview import imbalance_warning
from dynconn.report.section import Section
from dynconn.settings.epochs import CuttingSettings
from dynconn.simulate.scalp import CAP_32
from dynconn.steps.preprocess import cohort, epochs
from dynconn.steps.report import page
from in_process import Run, write_recordings
from recordings import cleaned
from support import scalp_eeg, with_added


def test_the_tests_are_scipys(rng):
    first, second = rng.lognormal([[0], [0.5]], [[1], [2]], (2, 9))
    logs = np.log([first, second])
    assert log_ratio_test(first, second, True)[1] == pytest.approx(stats.ttest_rel(*logs).pvalue)
    welch = stats.ttest_ind(logs[0], logs[1, :5], equal_var=False)
    assert log_ratio_test(first, second[:5], False)[1] == pytest.approx(welch.pvalue)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [(None, []), (artefacts.blinking, ["eyes"]), (artefacts.muscle, ["muscle"])],
)
def test_an_artefact_in_one_condition_is_warned_of(tmp_path, rng, kind, expected):
    raw = scalp_eeg(rng, seconds=200)
    if kind:
        raw = with_added(raw, kind(CAP_32, raw.n_times, 128, rng) * ((raw.times - 0.75) % 5 < 2.5))
    epochs.run(cleaned(tmp_path, raw).folder, tmp_path / "cut", CuttingSettings(reject="none"))
    table = balance(read_trial_measures([tmp_path / "cut"]).assign(group=None))
    assert list(table.loc[table["differs"], "measure"]) == expected, table
    assert ("in “left” as in “right”" in imbalance_warning(table)) == bool(kind)


def test_groups_are_compared_by_their_people(rng):
    people = pd.DataFrame({"subject": range(20), "group": ["old", "young"] * 10, "condition": None})
    sizes = rng.lognormal(0, 0.15, (2, 20)) * [[2], [1]]
    table = balance(people.assign(eyes=sizes[0], muscle=sizes[1] * np.tile([1, 1.5], 10)))
    assert imbalance_warning(table).count("as strong in group “young” as in “old”") == 1
    assert list(table["differs"]) == [False, True]


def test_the_finding_of_a_comparison_carries_the_warning(tmp_path, rng):
    raw = scalp_eeg(rng)
    tense = artefacts.muscle(CAP_32, raw.n_times, 128, rng) * ((raw.times - 0.75) % 5 < 2.5)
    study = {"data": write_recordings(tmp_path, [{"subject": "1", "raw": with_added(raw, tense)}])}
    run = Run(tmp_path, **study)
    epochs.run(*run.each("cleaned"), *run.each("epochs"), run.settings.epochs)
    cohort.run(run.each("epochs"), tmp_path / "cohort", tmp_path / "log", [], run.settings.epochs)
    for name in ("contrast", "erp"):
        Section(name, name, "They differ.").write(tmp_path / name)
    (tmp_path / "checksums").write_text("[]")
    files = "checksums page quality overview_table balance_table summary provenance".split()  # noqa: SIM905
    page.run(
        *(run.each("cleaned"), run.each("epochs"), [tmp_path / "cohort"], []),
        *([tmp_path / "contrast", tmp_path / "erp"], [], *(tmp_path / name for name in files)),
        *("s", 1, False, run.settings.preprocess, run.settings.epochs, {}, 0),
        planned={"software": {}, "recordings": []},
    )
    compared, other, quality = (
        own["finding"] for own in read_json(tmp_path / "summary")["findings"]
    )
    assert compared.startswith("They differ. Fast activity, as from muscle, is")
    assert other == "They differ." and "as from muscle" in quality
