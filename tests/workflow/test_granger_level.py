"""The tests of edges, through the steps that clean and fit."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from dynconn.errors import InputError
from dynconn.io.results import read_arrays
from dynconn.settings.analyses.granger import GrangerSettings
from dynconn.settings.recording import Recording
from dynconn.simulate.autoregression import network_series, planted_edges, sparse_network
from dynconn.steps.fmri import clean
from dynconn.steps.granger import fit


def fitted(folder, runs, rng, n_confounds=0, **options):
    """Confounds leak into the series, and come with a twentieth of the volumes missing."""
    recordings = []
    for number, series in enumerate(runs):
        files = {"bold": folder / f"bold{number}.csv"}
        table = pd.DataFrame(series.T).add_prefix("R")
        if n_confounds:
            motion = rng.standard_normal((len(table), n_confounds)).cumsum(axis=0)
            np.savetxt(files.setdefault("confounds", folder / f"motion{number}.txt"), motion)
            table += motion @ rng.standard_normal((n_confounds, len(series)))
            table.iloc[rng.choice(np.arange(1, len(table) - 1), len(table) // 20)] = np.nan
        table.to_csv(files["bold"], index=False, na_rep="n/a")
        recordings.append(Recording(subject="01", name=str(number), tr=2.0, **files))
    settings = GrangerSettings(methods=["ridge", "pairwise"], **options)
    clean.run(folder / "bold", recordings, False, settings)
    fit.run(folder / "bold", [], folder / "model.nc", "01", settings)
    return read_arrays(folder / "model.nc")


@pytest.mark.parametrize(
    ("memory", "lengths", "n_confounds", "shared"),
    [(0.9, [400], 0, 0), (0.8, [150], 0, 0), (0.85, [160, 200], 6, 0), (0.9, [300], 0, 0.6)],
)
def test_p_values_hold_their_level_after_the_default_cleaning(
    tmp_path, rng, memory, lengths, n_confounds, shared
):
    p_values = []
    for _ in range(6):
        runs = [network_series(memory * np.eye(30)[None], n, rng, shared) for n in lengths]
        stored = fitted(tmp_path, runs, rng, n_confounds)["p_value"].to_numpy()
        p_values.append(stored[:, ~np.eye(30, dtype=bool)])
    for method in np.concatenate(p_values, axis=1):
        assert 0.025 < np.mean(method <= 0.05) < 0.065
        assert np.mean(method <= 0.001) < 0.003


def test_planted_edges_stand_out_after_the_default_cleaning(tmp_path, rng):
    network, pairs = sparse_network(50, rng), ~np.eye(50, dtype=bool)
    model = fitted(tmp_path, [network_series(network, 300, rng)], rng).sel(estimator="ridge")
    score = model["f_statistic"].to_numpy()
    assert roc_auc_score(planted_edges(network)[pairs], score[pairs]) > 0.95


def test_lags_leave_room_for_the_confounds(tmp_path, rng):
    runs = [rng.standard_normal((3, 140))]
    assert fitted(tmp_path, runs, rng).sizes["lag"] == 5
    assert fitted(tmp_path, runs, rng, 24).sizes["lag"] == 2
    with pytest.raises(InputError, match="at most 4 s, or fewer `confounds`"):
        fitted(tmp_path, runs, rng, 24, lag=8)
    with pytest.raises(InputError, match=r"subject 01.*too few.*Choose fewer `confounds`"):
        fitted(tmp_path, runs, rng, 60)
