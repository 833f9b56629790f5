"""What `ica: iclabel` removes and keeps on real recordings, and what planted artefacts do."""

from pathlib import Path
from tempfile import mkdtemp

import mne
import numpy as np
from scipy import signal

import artefacts
from dynconn.analyses.quality.balance import balance
from dynconn.io.channels import choose_channels
from dynconn.io.stored.cleaned import read_cleaned
from dynconn.io.stored.measures import read_trial_measures
from dynconn.methods.fusion.pulse import DELAY, beat_windows, pulse_artefact
from dynconn.simulate.pulse import heartbeats, pulse_waves
from in_process import Run, write_recordings
from recordings import cleaned
from validation.row import Row, share, typical

MOTOR = (
    "PhysioNet's motor data (Schalk et al. 2004): 6 subjects, 64 channels. A blink is a frontal "
    "peak over 50 µV; the last subject hardly blinks, so those peaks are mostly something else"
)
PLANTED = (
    "Simulated blinks, muscle and heart in every other 10 s of 10 real rest recordings (Zyma et "
    "al. 2019); `contrast: {}`"
)


def signals(result):
    """The cleaned runs end to end, in µV against the average, by channel."""
    runs = [own.open() for own in read_cleaned(result.folder)]
    data = 1e6 * np.hstack([run.get_data() for run in runs])
    return dict(zip(runs[0].ch_names, data - data.mean(axis=0), strict=True))


def blinks_and_alpha(before, after, sfreq=160):
    """The share that goes of Fp1's power within 0.2 s of a blink, and that stays of the alpha.

    The alpha is that of all the time, and of the seconds without a blink in the first run.
    """
    slow = mne.filter.filter_data((before["Fp1"] + before["Fp2"]) / 2, sfreq, None, 8)
    peaks, _ = signal.find_peaks(slow, height=50, distance=sfreq // 2)
    near = (peaks[:, None] + np.arange(-sfreq // 5, sfreq // 5)).clip(0, len(slow) - 1)
    calm = np.setdiff1d(np.arange(60), near // sfreq)

    def alpha(own):
        occipital = np.array([own[name] for name in ("O1", "Oz", "O2")])
        power = signal.spectrogram(occipital, sfreq, "hann", sfreq, 0)[2][:, 8:14].sum(axis=(0, 1))
        return np.array([power.sum(), power[calm].sum()])

    gone = 1 - np.mean(after["Fp1"][near] ** 2) / np.mean(before["Fp1"][near] ** 2)
    return gone, *alpha(after) / alpha(before)


def motor_rows(data, work):
    scores = {"iclabel": [], True: []}
    for folder in sorted(data.glob("eegmmidb/S*")):
        files = sorted(folder.glob("*.edf"))
        before = signals(cleaned(work, *files))
        for ica, own in scores.items():
            own.append(blinks_and_alpha(before, signals(cleaned(work, *files, ica=ica))))
    ours, peer = (100 * np.array(own).T for own in scores.values())

    def figure(values):
        return f"{typical(values, '%', 0)}; by subject {', '.join(f'{own:.0f}' for own in values)}"

    questions = (
        "Power at Fp1 during blinks that `iclabel` removes",
        "Occipital alpha that it keeps",
        "Occipital alpha that it keeps with eyes open, between blinks",
    )
    return [
        Row(question, source, figure(own), f"FastICA (`ica: true`): {figure(other)}", "3 of the 6")
        for question, source, own, other in zip(
            questions, (MOTOR, "The same", "The same"), ours, peer, strict=True
        )
    ]


def two_conditions(path, kinds, rng):
    """The first two minutes, in blocks of two conditions; `kinds` of artefact lie in one."""
    raw = mne.io.read_raw(path).crop(0, 120, include_tmax=False).load_data()
    names = choose_channels(raw.info).names
    raw.pick(list(names))
    inside = raw.times // 10 % 2 == 1
    for kind in kinds:
        added = kind(list(names.values()), raw.n_times, raw.info["sfreq"], rng)
        raw[:] = raw.get_data() + added * inside
    return raw.set_annotations(mne.Annotations(np.arange(0, 120, 10), 10, ["plain", "planted"] * 6))


def outcome(data, work, kinds, ica):
    """The p-value of `contrast`, and the trials' measures from which the report warns."""
    folder, rng = Path(mkdtemp(dir=work)), np.random.default_rng(0)
    files = sorted(data.glob("arithmetic/*_rest.edf"))[12:]
    table = [{"subject": f.name[:2], "raw": two_conditions(f, kinds, rng)} for f in files]
    study = {"preprocess": {"ica": ica}, "epochs": {"fill_events": True}}
    run = Run(folder, data=write_recordings(folder, table), **study)
    tests = run.contrast()
    p_value = tests.loc[tests["primary"], "p_adjusted"].min()
    return p_value, read_trial_measures(run.each("epochs")).assign(group=None)


def warns(trials):
    return bool(balance(trials)["differs"].any())


def planted_rows(data, work):
    kinds = (artefacts.blinking, artefacts.muscle, artefacts.heart)
    outcomes = [
        outcome(data, work, *own) for own in ((kinds, "iclabel"), (kinds, False), ((), False))
    ]
    cleaned_up, untreated, plain = (
        f"p = {p_value:.3f}, {'with a' if warns(trials) else 'no'} warning"
        for p_value, trials in outcomes
    )
    peer = f"Without ICA: {untreated}. With nothing planted: {plain}"
    trials, rng = outcomes[-1][1], np.random.default_rng(0)
    blocks = np.arange(len(trials)) // 5
    draws = (rng.choice(["a", "b"], len(trials))[blocks] for _ in range(200))
    false = sum(warns(trials.assign(condition=draw)) for draw in draws)
    source = "Those recordings with nothing planted, each 10 s given a condition at random"
    return [
        Row("The false difference after `iclabel`", PLANTED, cleaned_up, peer, "No"),
        Row("False warnings of eyes or muscle", source, share(false, 200), "", "No"),
    ]


def pulse_rows(data):
    ours, peer, rng = [], [], np.random.default_rng(0)
    for file in sorted(data.glob("arithmetic/*_rest.edf"))[12:]:
        raw = mne.io.read_raw(file, include=r".*(O1|O2|Pz|Fz)").load_data().filter(1, 40)
        truth, sfreq, beats = raw.get_data(), raw.info["sfreq"], heartbeats(raw.duration, rng)
        added = 1e-4 * pulse_waves(beats, len(truth), raw.n_times, sfreq, rng)
        raw[:] = spoilt = truth + added
        mended = spoilt - [pulse_artefact(own, beat_windows(beats, sfreq)) for own in spoilt]
        mne.preprocessing.apply_pca_obs(raw, raw.ch_names, qrs_times=beats[:-2] + DELAY, copy=False)
        for errors, result in ((ours, mended), (peer, raw.get_data())):
            errors.append(100 * np.var(result - truth) / np.var(truth))
    question = "Error after the pulse artefact's removal, as a share of the EEG's own variance"
    source = "A simulated artefact of 100 µV on 10 real rest recordings (Zyma et al. 2019)"
    rival = f"MNE's optimal basis set: {typical(peer, '%', 0)}"
    return [
        Row(question, source, typical(ours, "%", 0), rival, "The simulator; not the recordings")
    ]


def rows(data: Path, work: Path) -> list[Row]:
    mne.set_log_level("error")
    return motor_rows(data, work) + planted_rows(data, work) + pulse_rows(data)
