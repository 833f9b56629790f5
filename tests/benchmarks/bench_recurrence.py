"""Recurring states: a whole run, and the model against hmmlearn."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from bench_whole_runs import whole_run, workflow
from measure import Result, peak_megabytes, timed

SFREQ, SECONDS, N_STATES = 250, 300, 4


def write_subjects(folder, count):
    import mne

    from dynconn.simulate import recurring

    rng, names = np.random.default_rng(0), mne.channels.make_standard_montage("biosemi64").ch_names
    positions, n_times = recurring.cap(names)[1], SFREQ * SECONDS
    patterns = recurring.draw_patterns(N_STATES, len(names), rng)
    for subject in range(count):
        timeline = recurring.draw_timeline(N_STATES, n_times, SFREQ, 10, rng)
        values = recurring.mixed_noise(positions, n_times, SFREQ, rng)
        values = recurring.with_states(values, positions, SFREQ, patterns, timeline, 0.7, rng)
        raw = mne.io.RawArray(5e-6 * values, mne.create_info(names, SFREQ, "eeg"))
        raw.save(folder / f"{subject}_eeg.fif")


def bench_recurrence_run(n_subjects=100):
    from dynconn.io.results import read_table

    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_subjects(folder, n_subjects)
        lines = [f"{own}\t{own}_eeg.fif\t{'ab'[own % 2]}" for own in range(n_subjects)]
        (folder / "recordings.tsv").write_text("\n".join(["subject\tpath\tgroup", *lines]))
        ours = workflow(folder, {"data": {"table": "recordings.tsv"}, "analyses": ["recurrence"]})
        assert len(read_table(folder / "results/s/recurrence/states.tsv")) == N_STATES
    size = f"{n_subjects} subjects × 5 min × 64 channels at 250 Hz"
    return whole_run(f"`recurrence` on {size}, with its test and the number of states", ours)


def bench_hidden_markov():
    from dynconn.methods.recurrence import hmm
    from dynconn.methods.recurrence.agreement import share_alike
    from dynconn.simulate.recurring import draw_timeline

    rng, count = np.random.default_rng(0), 100
    truth = np.concatenate([draw_timeline(N_STATES, SECONDS, 1, 10, rng) for _ in range(count)])
    values = 2 * np.eye(N_STATES, 6)[truth] + rng.standard_normal((len(truth), 6))
    data = hmm.Observations(
        values, np.arange(count).repeat(SECONDS), np.tile(range(SECONDS), count)
    )
    labels = values[:, :N_STATES].argmax(axis=1)
    seconds, ours = timed(lambda: hmm.decode(hmm.fit(data, labels, N_STATES)[0], data), 3)
    megabytes = peak_megabytes()
    from hmmlearn.hmm import GaussianHMM

    def peer():
        # From the same start, to the same tolerance, with its faster recursions.
        options = {"n_iter": 60, "tol": 5e-4 * len(values), "implementation": "scaling"}
        model, lengths = GaussianHMM(N_STATES, "tied", init_params="", **options), [SECONDS] * count
        first = hmm._maximised(
            data,
            weights := np.eye(N_STATES)[labels],
            weights[:-1].T @ weights[1:],
            np.zeros((count, 6)),
            np.ones(count),
        )
        model.means_, model.covars_ = first.means, first.covariance
        model.startprob_, model.transmat_ = first.start, first.transitions
        return model.fit(values, lengths).predict(values, lengths)

    peer_seconds, theirs = timed(peer, 3)
    assert share_alike(ours, truth) > share_alike(theirs, truth) - 0.01
    task = "Hidden Markov model: 100 subjects × 300 windows, 4 states; a search takes up to 150"
    return Result(task, seconds, "hmmlearn", peer_seconds, megabytes)
