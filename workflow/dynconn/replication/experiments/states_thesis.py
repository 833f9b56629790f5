"""The simulated networks of Mahyari (2017, section 3.4): change points and Table 3.1."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from dynconn.methods.states import edge_tests, innovation, similarity, subspace, summaries
from dynconn.replication.claim import Claim, Plot, rate, spread
from dynconn.simulate.networks import PlantedNetworks, thesis_networks

REPEATS = {"quick": 2, "full": 40}
STRENGTHS = (0.2, 0.3, 0.4, 0.5, 0.6)
PUBLISHED_SNR = (-10.63, -7.13, -4.66, -2.71, -1.11)
PUBLISHED_MISSES = (32.8, 17.0, 10.8, 10.2, 9.9)
PUBLISHED_ALARMS = (3.53, 2.41, 1.64, 1.46, 1.37)
# The text plants 550 edges. The printed SNRs fit about 125, as if most R-MAT draws coincided.
READINGS = {
    550: "550 distinct edges, as the text says",
    125: "125 distinct edges, as the SNRs imply",
}
_MU = "Strength μ of the planted edges"


def repeat(rng: np.random.Generator, full: bool) -> list[dict[str, Any]]:
    rows = []
    for n_planted in READINGS:
        for strength in STRENGTHS:
            networks = thesis_networks(strength, rng, n_planted)
            row = {_MU: strength, "planted": n_planted} | _edge_errors(networks, strength)
            if n_planted == 550 and (full or strength in (0.2, 0.6)):
                row |= _change_points(networks.edges, rng)
            rows.append(row)
    return rows


def _change_points(edges: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
    # As in the thesis, each simulation votes once, with all of its subjects.
    distances = subspace.subspace_distances(edges, np.arange(len(edges))[None], max_rank=8)
    affinity = similarity.with_closeness(
        similarity.network_similarity(edges, 0.95), np.arange(128) / 128, 0.4, 19.5
    )
    support = innovation.supports(edges, innovation.Separation(np.arange(edges.shape[2])), 3)
    dips = innovation.matching_dips(innovation.simple_matching(support), 5, 8)
    return {
        "Innovation": [step + 1 for step in dips],
        "Subspace": (np.flatnonzero(subspace.count_votes(distances)) + 1).tolist(),
        "Similarity": [step + 1 for step in similarity.spectral_change_points(affinity, 5, 8, rng)],
    }


def _edge_errors(networks: PlantedNetworks, strength: float) -> dict[str, float]:
    planted = np.array(networks.planted)
    spans = list(pairwise([0, *networks.boundaries, networks.edges.shape[1]]))
    maps = [summaries.projection_summary(networks.edges[:, start:stop]) for start, stop in spans]
    found = np.array([edge_tests.z_test(weights) <= 0.05 for weights in maps])
    background = np.mean((np.array(maps) - strength * planted) ** 2)
    return {
        "Missed edges (%)": 100 * np.mean(~found[planted]),
        "alarms": 100 * np.mean(found[~planted]),
        "snr": 10 * np.log10(strength**2 * planted.mean() / background),
    }


def claims(table: pd.DataFrame) -> list[Claim]:
    readings = [_table_claim(rows, READINGS[n]) for n, rows in table.groupby("planted", sort=False)]
    real = Claim(
        "Mahyari 2017",
        "The error-related negativity is a network state of its own, from −39 to 55 ms.",
        "Section 3.5.1.2, on 91 subjects.",
        "Not measured.",
        "The thesis's recordings are not distributed with it.",
        None,
    )
    return [_boundary_claim(table.dropna(subset="Subspace")), *readings, real]


def _boundary_claim(rows: pd.DataFrame) -> Claim:
    methods = ["Subspace", "Similarity", "Innovation"]
    found = rows.melt([_MU], methods, "Method", "Time step").explode("Time step").dropna()
    exact = {name: [steps == [41, 81] for steps in rows[name]] for name in methods}
    votes = found[found["Method"] == "Subspace"].groupby(_MU)["Time step"]
    peaks = [set(steps.value_counts().index[:2]) for _, steps in votes]
    return Claim(
        "Mahyari 2017",
        "The subspace distance finds the change points planted at steps 41 and 81.",
        "Peaks at 41 and 81 (Figure 3.3).",
        f"Exactly these two: {rate(exact['Subspace'])} by subspace distance, "
        f"{rate(exact['Similarity'])} by similarity, {rate(exact['Innovation'])} by innovation.",
        "At every μ, the two steps with the most votes over the repeats are 41 and 81.",
        len(peaks) == rows[_MU].nunique() and all(pair == {41, 81} for pair in peaks),
        Plot(
            found.assign(Nearest=np.where(found["Time step"] < 61, "Step 41", "Step 81")),
            "Method",
            "Time step",
            "Nearest",
            marks=(41, 81),
        ),
    )


def _table_claim(rows: pd.DataFrame, reading: str) -> Claim:
    means = rows.groupby(_MU)[["Missed edges (%)", "alarms", "snr"]].mean()
    weakest, strongest = (rows[rows[_MU] == STRENGTHS[end]] for end in (0, -1))
    printed = pd.DataFrame(
        {_MU: STRENGTHS, "Missed edges (%)": PUBLISHED_MISSES, "Source": "Table 3.1"}
    )
    close = np.all(np.abs(means["snr"].to_numpy() - PUBLISHED_SNR) <= 1)
    no_worse = np.all(means["Missed edges (%)"] <= np.add(PUBLISHED_MISSES, 5)) and np.all(
        means["alarms"] <= np.add(PUBLISHED_ALARMS, 1)
    )
    ends = {name: f"{spread(weakest[name])} to {spread(strongest[name])}" for name in means.columns}
    return Claim(
        "Mahyari 2017",
        f"With {reading}, the z-test finds them at least as well as Table 3.1 reports.",
        "From μ = 0.2 to 0.6: SNR −10.63 to −1.11 dB, misses 32.8 to 9.9%, "
        "false alarms 3.53 to 1.37%.",
        f"SNR {ends['snr']} dB, misses {ends['Missed edges (%)']}%, false alarms "
        f"{ends['alarms']}%.",
        "At every μ the SNR is within 1 dB of the table's, with at most 5 points more misses "
        "and 1 point more false alarms.",
        bool(close and no_worse),
        Plot(
            pd.concat([rows.assign(Source="Measured"), printed]), _MU, "Missed edges (%)", "Source"
        ),
    )
