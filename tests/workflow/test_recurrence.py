import mne
import numpy as np
import pandas as pd
import pytest

from dynconn.analyses.recurrence.timelines import compare_dynamics, with_cells
from dynconn.errors import InputError
from dynconn.io.results import read_arrays
from dynconn.methods.recurrence.agreement import share_alike
from dynconn.settings.analyses.recurrence import RecurrenceSettings
from dynconn.settings.design import StudyDesign
from dynconn.simulate.recurring import CAP_16, Pattern, draw_timeline
from in_process import write_recordings
from recurring import Recurrence, planted_eeg

QUICK = {"surrogates": 19, "permutations": 999, "max_states": 3}
COUPLED = [Pattern([3, 11], 10), Pattern([4, 10], 6)]


def study(folder, rows, options=QUICK, **sections):
    return Recurrence(folder, options, data=write_recordings(folder, rows), **sections)


@pytest.fixture(scope="module")
def groups(tmp_path_factory):
    """Patients stay a third as long. One has an artefact and lacks a channel; one is too short."""
    made = list(planted_eeg(np.random.default_rng(0), COUPLED, [15] * 6 + [5] * 7))
    rows = [
        {"raw": raw, "subject": f"{n:02d}", "group": "patient" if n > 5 else "control"}
        for n, (raw, _) in enumerate(made)
    ]
    rows[0]["raw"].drop_channels("Fp1").set_annotations(mne.Annotations(30, 10, "BAD_move"))
    rows[-1]["raw"].crop(0, 8)
    return study(tmp_path_factory.mktemp("groups"), rows), [timeline for _, timeline in made]


def test_visits_follow_the_planted_timelines_and_leave_out_bad_stretches(groups):
    run, timelines = groups
    visits, found, truth = run.table("visits"), [], []
    for visit in visits.itertuples():
        truth.append(
            timelines[int(visit.subject)][round(100 * visit.start) : round(100 * visit.stop)]
        )
        found.append(np.full(len(truth[-1]), visit.state - 1))
    assert share_alike(np.concatenate(found), np.concatenate(truth)) > 0.92
    assert visits.query("subject == '00' and start < 39 and stop > 31").empty
    dynamics = run.table("dynamics")
    np.testing.assert_allclose(dynamics.groupby("subject")["occupancy"].sum(), 1)
    lengths = visits.eval("stop - start").groupby([visits["subject"], visits["state"]]).mean()
    np.testing.assert_allclose(dynamics["dwell_time"], lengths)


def test_the_finding_names_the_states_their_coupling_and_the_groups(groups):
    run, _ = groups
    dwell = run.table("tests").query("metric == 'dwell_time'")
    assert dwell["significant"].any() and (dwell["change"] < 0).all()
    assert not run.table("tests").query("metric == 'occupancy'")["significant"].any()
    text = run.text()
    assert text.startswith("2 states recur in 12 subjects")
    assert "Lagged coupling differed between them" in text
    assert "differs between “control” and “patient”" in text
    assert "usable windows: subject 12." in text and "lack them: Fp1." in text
    alpha = read_arrays(run.folder / "networks.nc")["power_change"].sel(band="alpha")
    assert alpha.max("state").idxmax().item() in ("F3", "P4")


def test_sources_that_only_switch_on_are_activity_and_annotations_are_conditions(tmp_path, rng):
    rows, alone = [], [pattern._replace(lag=0) for pattern in COUPLED]
    for number, (raw, timeline) in enumerate(planted_eeg(rng, alone, [15] * 7)):
        onsets = np.flatnonzero(np.diff(timeline, prepend=-1))
        lengths, names = (
            np.diff(onsets, append=len(timeline)),
            np.array(["a", "b"])[timeline[onsets]],
        )
        raw.set_annotations(mne.Annotations(onsets / 100, lengths / 100, names))
        rows.append({"raw": raw, "subject": str(number)})
    run = study(tmp_path, rows, QUICK | {"n_states": 2})
    assert run.table("states")["kind"].tolist() == ["activity"] * 2
    occupancy = run.table("dynamics").groupby(["condition", "state"])["occupancy"].mean()
    assert (occupancy.groupby("condition").max() > 0.9).all()
    assert run.table("tests")["comparison"].unique().tolist() == ["conditions"]


@pytest.mark.parametrize("asked", [{}, {"n_states": 3}])
def test_stationary_noise_has_no_states_even_if_some_are_asked_for(tmp_path, rng, asked):
    raws = planted_eeg(rng, [], [0, 0], seconds=40, channels=CAP_16[:4])
    rows = [{"raw": raw, "subject": str(n), "group": str(n)} for n, (raw, _) in enumerate(raws)]
    run = study(tmp_path, rows, QUICK | asked)
    assert len(run.table("states")) == asked.get("n_states", 1)
    assert run.table("states")["kind"].isna().all()
    assert run.text().startswith("There is no evidence of more than one state in 2 subjects")


def test_states_on_the_cortex_lie_under_their_electrodes(tmp_path, rng, template_head):
    made = planted_eeg(rng, [Pattern([13, 13], 10), Pattern([14, 14], 20)], [10] * 2, 60)
    rows = [{"raw": raw, "subject": str(number)} for number, (raw, _) in enumerate(made)]
    options = QUICK | {"space": "cortex", "n_states": 2}
    study(tmp_path, rows, options, template=[template_head])
    change = read_arrays(tmp_path / "networks.nc")["power_change"].max("state")
    assert change.sel(band="alpha").idxmax().item() == "occipital-lh"
    assert change.sel(band="beta").idxmax().item() == "occipital-rh"


def test_fmri_regions_give_the_planted_states(tmp_path, rng):
    lines, truth = ["subject\tbold\ttr"], []
    for subject in range(6):
        timeline, series = draw_timeline(2, 300, 0.5, 80, rng), rng.standard_normal((300, 12))
        together = np.arange(12) // 6 == timeline[:, None]
        series = np.where(together, 0.6 * series + 0.8 * rng.standard_normal((300, 1)), series)
        table = pd.DataFrame(series).add_prefix("region")
        table.to_csv(tmp_path / f"{subject}.tsv", sep="\t", index=False)
        lines.append(f"{subject}\t{tmp_path / f'{subject}.tsv'}\t2")
        truth.append(timeline[2::5])
    (tmp_path / "table.tsv").write_text("\n".join(lines))
    run = Recurrence(tmp_path, QUICK, data={"table": tmp_path / "table.tsv"})
    assert share_alike(run.table("windows")["state"].to_numpy() - 1, np.concatenate(truth)) > 0.9
    change = read_arrays(tmp_path / "networks.nc")["correlation_change"].sel(band="bold")
    np.testing.assert_allclose(np.sort(change[:, 0, 1]), [-0.64, 0.64], atol=0.15)


def test_a_shorter_condition_does_not_seem_to_have_briefer_visits(rng):
    parts = [
        pd.DataFrame(
            {"state": 1 + draw_timeline(2, 400 + size, 1, 20, rng)[400:], "place": range(size)}
        ).assign(subject=str(subject), recording=name, condition=name, session=None)
        for subject in range(40)
        for name, size in (("long", 240), ("short", 40))
    ]
    windows = pd.concat(parts, ignore_index=True).eval("start = place").eval("stop = place + 1")
    cells = with_cells(windows, StudyDesign())
    tests = compare_dynamics(cells, 2, StudyDesign(), RecurrenceSettings(permutations=199), 0)
    assert len(tests) == 8 and not tests["significant"].any()


def test_what_cannot_work_is_refused_with_its_fix(tmp_path, rng):
    ((raw, _),) = planted_eeg(rng, [], [0], seconds=10, channels=CAP_16[:4])
    with pytest.raises(InputError, match=r"Shorten `recurrence\.window`"):
        study(tmp_path, [{"raw": raw, "subject": "1"}])
    with pytest.raises(ValueError, match="Raise `surrogates` to 99"):
        RecurrenceSettings(alpha=0.01)
    mne.make_fixed_length_epochs(raw, 2).save(tmp_path / "a-epo.fif")
    (tmp_path / "table.tsv").write_text("subject\tpath\n2\ta-epo.fif\n")
    with pytest.raises(InputError, match=r"a-epo\.fif.*needs continuous EEG"):
        Recurrence(tmp_path, data={"table": tmp_path / "table.tsv"})
