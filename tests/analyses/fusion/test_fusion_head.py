import mne
import numpy as np
import pytest

from dynconn.analyses.fusion.assembly import align_subject
from dynconn.errors import InputError
from dynconn.io.stored.bold import Bold
from dynconn.io.stored.quality import QualityLog
from dynconn.methods.head import mesh
from dynconn.settings.analyses.fusion import FusionSettings
from dynconn.settings.preprocess import CleaningSettings
from dynconn.settings.recording import Recording
from support import plain_eeg

N_VOLUMES, N_SITES = 24, 40
CAP = ["Fp1", "Fp2", "O1", "O2", "F3", "F4", "P3", "P4", "C3", "C4", "T7", "T8", "Fz", "Cz"]


@pytest.fixture
def surface(rng):
    points = rng.normal(size=(N_SITES, 3))
    vertices = 70 * points / np.linalg.norm(points, axis=1, keepdims=True)
    return {"vertices": vertices, "faces": mesh.sphere_faces(vertices)}


def row(folder, name, arrays, path=None):
    np.savez(folder / f"{name}.npz", **arrays)
    return Recording(subject="01", name=name, path=path, arrays=folder / f"{name}.npz")


def align(*rows, **cleaning):
    rng, good = np.random.default_rng(0), (np.ones(N_SITES, bool), np.ones(N_VOLUMES, bool))
    series = rng.normal(size=(N_SITES, N_VOLUMES))
    runs = [
        Bold(each.name, "prepared", series, [], 2, *good, {"source": "arrays"}) for each in rows
    ]
    cleaning = CleaningSettings(**cleaning)
    return align_subject(list(rows), runs, FusionSettings(), cleaning, rng, QualityLog("01"))


def test_runs_on_different_meshes_are_refused(tmp_path, surface, rng):
    laplacian = mesh.laplacian(surface["faces"], N_SITES).toarray()
    arrays = surface | {"laplacian": laplacian, "leadfield": rng.normal(size=(10, N_SITES))}
    arrays["spectrum"] = rng.random((10, 8, N_VOLUMES))
    first = row(tmp_path, "one", arrays)
    rounded = {name: array.astype(np.float32) for name, array in arrays.items()}
    assert align(first, row(tmp_path, "two", rounded)).bold.shape == (N_SITES, 2 * N_VOLUMES)
    order = rng.permutation(N_SITES)
    others = {
        "vertices": surface["vertices"][order],
        "faces": order[surface["faces"]],
        "laplacian": laplacian[order][:, order],
    }
    for name, other in others.items():
        without = {key: array for key, array in arrays.items() if key != name}
        for changed in (without | {name: other}, without):
            with pytest.raises(InputError, match=rf"one \(.*one.npz\) and two .* their `{name}`"):
                align(first, row(tmp_path, "two", changed))


@pytest.fixture
def fields(rng):
    """Each electrode's row of the lead field."""
    return {name: rng.normal(size=N_SITES) for name in [*CAP, "EOG", "ECG"]}


@pytest.fixture
def run(tmp_path, surface, fields, rng):
    def make(name, channels, rows, bads=()):
        raw = plain_eeg(rng, channels, seconds=2 * N_VOLUMES, events=())
        raw.info["bads"] = list(bads)
        if "T7" in channels:
            mne.rename_channels(raw.info, {"T7": "EEG T3-REF"})
        raw.save(path := tmp_path / f"{name}_raw.fif")
        return row(tmp_path, name, surface | {"leadfield": [fields[each] for each in rows]}, path)

    return make


def assert_own_rows(aligned, fields, channels):
    assert sorted(aligned.channels) == sorted(channels)
    expected = np.array([fields[name] for name in aligned.channels])
    np.testing.assert_allclose(aligned.lead_field, expected - expected.mean(axis=0))


def test_each_channel_gets_its_own_row_of_the_lead_field(run, fields):
    recording = run("one", ["EOG", *CAP[:5], "ECG", *CAP[5:]], CAP, bads=["O2"])
    assert_own_rows(align(recording), fields, CAP)
    assert_own_rows(align(recording, bad_channels="drop"), fields, set(CAP) - {"O2"})
    assert_own_rows(align(recording, channels=CAP[:3:-1]), fields, CAP[4:])


def test_runs_may_differ_in_their_channels_if_each_lead_field_follows(run, fields):
    first, turned = run("one", CAP, CAP), CAP[:0:-1]
    assert_own_rows(align(first, run("two", turned, turned)), fields, turned)
    with pytest.raises(InputError, match=r"one \(.*\) and three .* their `leadfield`"):
        align(first, run("three", CAP[::-1], CAP))


def test_a_lead_field_that_does_not_fit_the_channels_is_refused(run):
    with pytest.raises(InputError, match=r"one.npz.* 15 rows.*one_raw.fif has 14 .*: Fp1, Fp2, O1"):
        align(run("one", [*CAP, "EOG"], [*CAP, "EOG"]))
    with pytest.raises(InputError, match=r"no row for Pz.*`preprocess.channels`"):
        align(run("two", CAP, CAP), channels=[*CAP[1:], "Pz"])


def test_prepared_spectra_with_different_lead_fields_are_refused(tmp_path, surface, rng):
    arrays, field = (
        surface | {"spectrum": rng.random((10, 8, N_VOLUMES))},
        rng.random((10, N_SITES)),
    )
    first = row(tmp_path, "one", arrays | {"leadfield": field})
    with pytest.raises(InputError, match="differ in their `leadfield`"):
        align(first, row(tmp_path, "two", arrays | {"leadfield": field[::-1]}))
