import numpy as np
import pytest

from dynconn.analyses.erp.tables import Tables
from dynconn.methods.erp.extraction import Extracted, Extractor, extract_waveforms
from dynconn.methods.erp.overlap import split_half_overlap
from dynconn.simulate.waveforms import TIMES, error_potential

QUICK = Extractor(n_atoms=8, sparsity=3, iterations=5)


def test_the_held_out_error_of_averaging_is_what_theory_says(rng):
    subjects = list(rng.standard_normal((10, 20, 4, 50)))
    by_trials = extract_waveforms(subjects, ["average"], QUICK, 5, rng)
    assert by_trials.errors.mean() == pytest.approx(np.sqrt(2 / 40), rel=0.05)
    by_electrodes = extract_waveforms([own[:1] for own in subjects], ["average"], QUICK, 5, rng)
    assert by_electrodes.errors.mean() == pytest.approx(np.sqrt(1 + 1 / 3), rel=0.05)
    assert (by_trials.held_out, by_electrodes.held_out) == ("trials", "electrodes")


def test_no_subject_is_extracted_with_atoms_learned_from_them(rng):
    shapes = np.linalg.qr(rng.standard_normal((200, 6)))[0].T
    subjects = [np.tile(shape, (1, 3, 1)) for shape in shapes]
    found = extract_waveforms(subjects, ["learned"], Extractor(6, 1), 3, rng)
    assert np.abs(np.sum(found.waveforms[:, 0] * shapes, axis=1)).max() < 0.2


def test_a_lone_subjects_atoms_never_see_the_trials_that_score_them(rng):
    trials = rng.standard_normal((12, 3, 400))
    found = extract_waveforms([trials], ["learned"], QUICK, 5, rng)
    # No estimate from the other half can come closer to this noise than zero does.
    assert found.errors[0, 0] > np.sqrt(1 / 18)


def test_a_spike_on_one_electrode_stays_out_of_the_common_part(rng):
    wave, spike = (np.cos(np.pi * k * (np.arange(40) + 0.5) / 40) for k in (2, 30))
    group = np.array([[wave + spike, wave, wave, wave, wave]])
    found = QUICK.extract("dct", group, None)[0]
    assert np.abs(found - wave).max() < 0.25 * np.abs(group[0].mean(axis=0) - wave).max()


def test_overlap_falls_only_between_conditions_that_differ(rng):
    def group(carrier):
        return {str(n): carrier * error_potential(200, rng)[1] for n in range(8)}

    conditions = {"a": group(1), "same": group(1), "other": group(np.cos(60 * TIMES))}
    distances = split_half_overlap(conditions, Extractor(3, 1, 5), rng)
    mean = {b: distances["a", b].mean() for b in conditions}
    assert mean["same"] == pytest.approx(mean["a"], abs=0.07)
    assert mean["other"] > mean["a"] + 0.3


def test_methods_that_are_as_good_are_rarely_told_apart(rng):
    methods, alarms = ["learned", "dct", "average"], 0
    for _ in range(200):
        errors = rng.lognormal(size=(9, 1)) * rng.lognormal(0, 0.1, (9, 3))
        extracted = Extracted(np.zeros((9, 3, len(TIMES))), errors, "trials")
        table = Tables("a", list("123456789"), methods, TIMES, extracted).comparison(1, rng)
        alarms += table["p_adjusted"].min() <= 0.05
    assert 2 <= alarms <= 18
