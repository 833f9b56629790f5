import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.bold import Bold
from dynconn.io.quality import QualityLog
from dynconn.methods.head import mesh
from dynconn.preprocess.fusion.assembly import align_subject
from dynconn.settings.analyses.fusion import FusionSettings
from dynconn.settings.preprocess import CleaningSettings
from dynconn.settings.recording import Recording

N_VOLUMES, N_SITES = 24, 40


@pytest.fixture
def surface(rng):
    points = rng.normal(size=(N_SITES, 3))
    vertices = 70 * points / np.linalg.norm(points, axis=1, keepdims=True)
    return {"vertices": vertices, "faces": mesh.sphere_faces(vertices)}


def row(folder, name, arrays):
    np.savez(folder / f"{name}.npz", **arrays)
    return Recording(subject="01", name=name, arrays=folder / f"{name}.npz")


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
