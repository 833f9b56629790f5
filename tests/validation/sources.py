"""Where `sources` puts real responses, and planted ones in real background EEG."""

from collections import defaultdict

import numpy as np

from coupled_dipoles import random_pair
from dynconn.io.channels import channel_positions
from dynconn.io.results import read_json, read_table
from dynconn.methods.head.cortex import template_cortex
from dynconn.methods.head.parcellation import in_words
from dynconn.methods.head.template import OTHER_HEAD, along, template_lead_field
from dynconn.methods.sources.inverse import Inverse
from dynconn.methods.sources.peaks import find_peaks
from dynconn.methods.sources.scoring import match_peaks
from dynconn.methods.sources.whitening import noise_covariance
from dynconn.report.sources.results import SOLVERS
from dynconn.report.words import place
from dynconn.simulate.dipoles import evoked_wave
from dynconn.steps.head import template
from sources_support import run_study
from validation import background
from validation.row import Row, share, typical

DRAWS, MICROVOLTS = 20, 10
COMPARED = ("sloreta", "factorisation", "group_lasso", "minimum_norm")


def planted_errors(data, people=background.SET_ASIDE, draws=DRAWS, solvers=COMPARED, **options):
    """By number of sources and solver: each draw's mean distance from the strongest peaks."""
    info, minutes = background.minutes(data, people)
    electrodes, rng = channel_positions(info), np.random.default_rng(0)
    fine, positions = template_cortex(20484), template_cortex().positions
    field, errors = template_lead_field(electrodes, positions), defaultdict(list)
    times = np.arange(32) / info["sfreq"]
    waves = MICROVOLTS * evoked_wave(times, np.array([[0.07], [0.11]]), 0.02)
    for draw in range(draws):
        trials, places = minutes[draw % len(minutes)], random_pair(rng)
        normals = fine.normals[[(fine.positions == own).all(axis=1).argmax() for own in places]]
        patterns = along(template_lead_field(electrodes, places, OTHER_HEAD), normals)
        patterns -= patterns.mean(axis=0)
        patterns /= np.abs(patterns).max(axis=0)
        start, average = rng.integers(trials.shape[2] - len(times)), trials.mean(axis=0)
        inverse = Inverse(field, noise_covariance(trials - average))
        for count in (1, 2):
            signal = average[:, start : start + len(times)] + patterns[:, :count] @ waves[:count]
            for solver in solvers:
                found = inverse.solve(signal, np.random.default_rng(draw), solver, **options)
                peaks = find_peaks(found.amplitudes(len(positions)), positions, 20, count)
                errors[count, solver].append(
                    match_peaks(places[:count], positions[peaks])[1].mean()
                )
    return errors


def planted_rows(data):
    errors = planted_errors(data, gap=1e-3)
    return [
        Row(
            f"Median distance of sLORETA's peaks from {sources} of {MICROVOLTS} µV, 30 trials",
            f"Simulated: {DRAWS} draws in another head, added to {background.CREDIT}",
            typical(errors[count, "sloreta"], " mm", 0, np.median),
            "; ".join(
                f"{SOLVERS[name]} {typical(errors[count, name], ' mm', 0, np.median)}"
                for name in COMPARED[1:]
            ),
            "No; two other people were",
        )
        for count, sources in ((1, "one dipole"), (2, "two overlapping dipoles"))
    ]


def error_response(data, work, head):
    def located(name, **settings):
        settings |= {"differences": {"ERN": ["error", "correct"]}, "bands": {}}
        study = {"data": {"table": str(data / "ern-averages/recordings.tsv")}}
        out = run_study(work / name, study | {"analyses": {"sources": settings}}, head, draw=False)
        peaks = read_table(out / "group_peaks.tsv").query("condition == 'ERN' and rank == 1")
        return out, [
            f"{place(peak)}, {in_words(peak.region)}; within 30 mm in "
            + share(peak.n_near, peak.n_subjects)
            for peak in peaks.itertuples()
        ]

    out, (ours, plain) = located("response", solvers=["sloreta", "minimum_norm"])
    start, stop = read_json(out / "window.json")["window"]
    return Row(
        "The group's peak of error minus correct, expected in medial frontal cortex",
        "Flanker averages, 28 channels (Kappenman et al. 2021)",
        f"From {1000 * start:.0f} to {1000 * stop:.0f} ms: {ours}",
        f"Minimum norm: {plain}",
        "Yes",
    )


def movement(data, work, head):
    study = {"data": {"table": str(data / "eegmmidb/movement.tsv")}}
    study["epochs"] = {"window": [-2, 4], "min_trials": 4}
    settings = {"window": [0.5, 3.5], "solvers": "sloreta", "bands": {"alpha": [8, 13]}}
    study["analyses"] = {"sources": settings | {"atlas": "lobes"}}
    table = read_table(run_study(work / "movement", study, head, draw=False) / "band_power.tsv")
    changes = table.pivot_table("change", "subject", ["condition", "region"])
    opposite = (changes["T1", "central-rh"] + changes["T2", "central-lh"]) / 2
    same = (changes["T1", "central-lh"] + changes["T2", "central-rh"]) / 2
    return Row(
        "Change of central alpha power opposite a moving hand, expected to fall most there",
        "4 subjects, 4 to 8 trials a hand (Schalk et al. 2004)",
        typical(opposite.to_numpy(), " dB", 1),
        f"On the hand's own side {typical(same.to_numpy(), ' dB', 1)}",
        "Yes",
    )


def rows(data, work):
    template.run(head := work / "head.nc")
    return [*planted_rows(data), error_response(data, work, head), movement(data, work, head)]
