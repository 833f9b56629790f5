import mne
import numpy as np
import pytest
from pydantic import ValidationError

from dynconn.analyses.fusion.assembly import align_subject
from dynconn.analyses.fusion.onsets import volume_onsets
from dynconn.errors import InputError
from dynconn.io.eeg.events import Event
from dynconn.io.stored.bold import Bold
from dynconn.io.stored.quality import QualityLog
from dynconn.settings.analyses.fusion import FusionSettings
from dynconn.settings.preprocess import CleaningSettings
from dynconn.settings.recording import Recording
from support import plain_eeg

N_VOLUMES = 30
VOLUMES = 5 + 2.0 * np.arange(N_VOLUMES)


def onsets(times, duration=100, name="Response/R128", **settings):
    events = [Event(time, 0, name) for time in times] + [Event(1, 0, "go")]
    return volume_onsets(events, duration, N_VOLUMES, 2.0, FusionSettings(**settings))[0]


def test_every_way_of_aligning_gives_the_same_onsets():
    ways = [
        onsets(VOLUMES),
        onsets([1, 3, *VOLUMES, 65], skip_markers=2),
        onsets(5 + np.arange(N_VOLUMES * 20) / 10, volume_marker="R128"),
        onsets([], offset=5),
        onsets([], duration=60.5) + 5,
    ]
    np.testing.assert_allclose(ways, np.tile(VOLUMES, (5, 1)))


@pytest.mark.parametrize(
    ("times", "options", "message"),
    [
        ([], {}, "differ in length: the EEG lasts 100.0 s, the fMRI 60.0 s"),
        ([], {"offset": 50}, "differ in length: the volumes run from 50.0 to 110.0 s"),
        (VOLUMES[:-2], {}, "marks 28 volumes, but the fMRI has 30"),
        ([1, 3, *VOLUMES], {}, "marks 32 volumes.*`skip_markers`"),
        ([1, *VOLUMES[:-1]], {}, "at 1.00 s and 5.00 s are not one TR"),
        (1.5 * VOLUMES, {"volume_marker": "R128"}, "not one TR of 2 s apart"),
        (VOLUMES, {"volume_marker": "Response/R129"}, "Did you mean 'Response/R128'"),
    ],
)
def test_recordings_that_do_not_line_up_are_refused(times, options, message):
    with pytest.raises(InputError, match=message):
        onsets(times, **options)


def test_settings_that_contradict_each_other_are_refused():
    with pytest.raises(ValidationError, match="not both"):
        FusionSettings(offset=1, volume_marker="R128")
    with pytest.raises(ValidationError, match="includes the common atoms"):
        FusionSettings(common_atoms=3, eeg_atoms=2)
    with pytest.raises(InputError, match="needs EEG"):
        FusionSettings().check([Recording(subject="01", bold="bold.nii")])


def bold_run(rng, name="run", kind="surface", tr=2.0, n_volumes=N_VOLUMES):
    series, good = rng.normal(size=(324, n_volumes)), np.arange(n_volumes) != 2
    return Bold(name, kind, series, [], tr, np.ones(324, bool), good, {"source": "gifti"})


def scanner_row(folder, rng, name="run", artefact=0.0):
    """A cropped file with a 20 Hz burst in the eighth volume and a bad stretch in the 21st."""
    raw = plain_eeg(rng, seconds=72, events=())
    times, data = raw.times - 2, raw.get_data()
    burst = np.sin(2 * np.pi * 20 * times) * ((times >= VOLUMES[7]) & (times < VOLUMES[8]))
    gradient = artefact * np.sin(2 * np.pi * 17 * times) * (times >= VOLUMES[0])
    data += rng.normal(size=(32, 2)) @ [4e-6 * burst, gradient]
    marks = mne.Annotations(VOLUMES + 2, 0, "R128") + mne.Annotations(VOLUMES[20] + 2.5, 0.5, "BAD")
    path = folder / f"{name}_raw.fif"
    mne.io.RawArray(data, raw.info).set_annotations(marks).crop(2).save(path, overwrite=True)
    return Recording(subject="01", name=name, path=path)


def align(rows, runs, **settings):
    log, rng = QualityLog("01"), np.random.default_rng(0)
    aligned = align_subject(rows, runs, FusionSettings(**settings), CleaningSettings(), rng, log)
    return aligned, [row["action"] for row in log.rows if row["name"] == "scanner artefact"]


def test_runs_are_joined_with_each_spectrum_at_its_volume(tmp_path, rng):
    rows = [scanner_row(tmp_path, rng, "clean"), scanner_row(tmp_path, rng, "raw", 5e-3)]
    aligned, actions = align(rows, [bold_run(rng), bold_run(rng)])
    assert actions == ["corrected"]
    power = aligned.spectrum[:, aligned.frequencies == 20].mean(axis=(0, 1))
    assert sorted(np.argsort(power)[-2:]) == [7, 37]
    assert list(np.flatnonzero(~aligned.good)) == [2, 20, 32, 50]
    np.testing.assert_allclose(aligned.lead_field.mean(axis=0), 0, atol=1e-9)


def test_an_artefact_that_is_kept_gives_a_warning(tmp_path, rng):
    row = scanner_row(tmp_path, rng, artefact=1e-5)
    aligned, actions = align([row], [bold_run(rng)], scanner_artefact="keep")
    assert actions == ["suspect"]
    assert "repeats with every volume" in aligned.applied["runs"][0]["eeg"]["artefact_left"]


def test_faulty_input_names_its_cause(tmp_path, rng):
    row = scanner_row(tmp_path, rng)

    def prepared(**changes):
        arrays = {"spectrum": rng.random((10, 8, N_VOLUMES)), "leadfield": rng.random((10, 324))}
        np.savez(tmp_path / "arrays.npz", **arrays | changes)
        return Recording(subject="01", name="run", arrays=tmp_path / "arrays.npz")

    def refused(message, row, run, **settings):
        with pytest.raises(InputError, match=message):
            align([row], [run], **settings)

    refused(r"run_raw.fif: the EEG and the fMRI differ in length", row, bold_run(rng, n_volumes=33))
    refused(r"\(TR\) of .* is missing", row, bold_run(rng, tr=None))
    refused("holds region series", row, bold_run(rng, kind="regions"))
    refused("that cleaning leaves", row, bold_run(rng), band=(5, 60))
    refused("differ in length: `spectrum`", prepared(), bold_run(rng, n_volumes=33))
    refused("not its logarithm", prepared(spectrum=-np.ones((10, 8, 30))), bold_run(rng))
    refused("lacks `vertices`", prepared(), bold_run(rng, kind="prepared"))
    refused("MNI millimetres", prepared(vertices=rng.random((324, 3))), bold_run(rng))
    refused("needs 20", prepared(spectrum=np.ones((10, 8, 15))), bold_run(rng, n_volumes=15))
