"""Events as experiments define them."""

from collections import Counter

import mne
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.eeg.marks import Event
from dynconn.preprocess.epochs.conditions import trial_events
from dynconn.report.preprocessing import epochs_text
from dynconn.settings.epochs import EpochsSettings
from lab import ONSETS, RATE, Lab, as_raw, background, opened, peak, responses, write_events

FLANKER = {
    "error": [{"event": "R", "after": "left"}, {"event": "L", "after": "right"}],
    "correct": [{"event": "L", "after": "left"}, {"event": "R", "after": "right"}],
    "miss": {"event": ["left", "right"], "not_before": ["L", "R"]},
}


def lab(folder, rows, planted=ONSETS, header="onset\ttrial_type", **epochs):
    as_raw(background() + 10 * responses(planted)).save(folder / "a_raw.fif", overwrite=True)
    write_events(folder / "ev.tsv", rows, header)
    return Lab(folder / "a_raw.fif", {"events": "ev.tsv"}, epochs=epochs)


def chosen(story, **settings):
    """`story` alternates seconds and names."""
    words = story.split()
    events = [Event(float(at), 0, name) for at, name in zip(words[::2], words[1::2], strict=True)]
    return [(event.onset, event.name) for event in trial_events(events, EpochsSettings(**settings))]


@pytest.mark.parametrize(
    ("story", "trials"),
    [
        ("0 left 0.4 R 2 right 2.4 R", [(0.4, "error"), (2.4, "correct")]),
        ("0 left 0.4 R 0.6 L", [(0.4, "error")]),
        ("0 left 0.1 diode 0.4 L", [(0.4, "correct")]),
        ("0 left 1.2 R", [(0, "miss")]),
        ("0 left 0.5 right 0.9 R", [(0.9, "correct")]),
        ("0 left 1 R", [(1, "error")]),
    ],
)
def test_a_response_belongs_to_the_stimulus_just_before_it(story, trials):
    assert chosen(story, conditions=FLANKER) == trials


def test_other_sequences():
    story = "0 cue 0.1 go 1 cue 1.5 go 1.6 go 3 cue"
    hit = {"event": "cue", "before": "go", "within": [0.2, 1]}
    assert chosen(story, conditions={"hit": hit, "rest": "cue"}) == [
        (0, "rest"),
        (1, "hit"),
        (3, "rest"),
    ]
    loose = {"event": "go", "after": "cue", "direct": False}
    assert len(chosen(story, conditions={"any": loose})) == 3
    assert chosen(story, conditions={"first": {"event": "go", "not_after": "go"}}) == [
        (0.1, "first"),
        (1.5, "first"),
    ]


def test_error_trials_and_a_screens_delay_from_a_config(tmp_path, capsys):
    rows = [(onset - 0.4, "left") for onset in ONSETS] + [
        (onset - 0.0625, "RRL"[at % 3]) for at, onset in enumerate(ONSETS)
    ]
    conditions = {name: FLANKER[name][0] for name in ("error", "correct")}
    study = lab(
        tmp_path, rows, np.delete(ONSETS, np.s_[2::3]), conditions=conditions, delay={"R": 0.0625}
    )
    trials, _ = study.trials()
    assert [peak(trials, name) for name in conditions] == pytest.approx([10, 0], abs=0.8)
    assert "error (20), correct (10) usable" in study.check(capsys)[1]
    text = epochs_text([{"window": [0, 1], "averaged": True}], study.plan().settings.epochs)
    assert "delay of 62.5 ms for “R”" in text and "“error” were R after left within 1 s" in text


def test_a_delay_shifts_trials_that_come_ready_cut(tmp_path):
    raw = as_raw(background() + 10 * responses(ONSETS + 0.125), events=["go"])
    mne.Epochs(raw, tmin=-0.25, tmax=1).save(tmp_path / "a-epo.fif")
    trials, _ = Lab(tmp_path / "a-epo.fif", epochs={"delay": 0.125}).trials()
    assert peak(trials, "go") == pytest.approx(10, abs=0.6)
    with pytest.raises(InputError, match="ready cut, so the sequence 'go after cue within 1 s'"):
        Lab(
            tmp_path / "a-epo.fif", epochs={"conditions": {"a": {"event": "go", "after": "cue"}}}
        ).trials()


@pytest.mark.parametrize(
    ("epochs", "message"),
    [
        ({"delay": 26}, "epochs.delay: this should be less than 1"),
        ({"conditions": {"a": {"event": "go", "aftr": "x"}}}, "Did you mean 'after'"),
        ({"conditions": {"a": {"event": "go"}}}, "give `after`"),
        ({"conditions": {"a": {"event": "go", "after": "x", "within": 800}}}, "in seconds"),
    ],
)
def test_impossible_settings_are_named(tmp_path, epochs, message):
    with pytest.raises(InputError, match=message):
        Lab(tmp_path / "a.edf", epochs=epochs).plan()


def test_tags_choose_events_but_never_for_two_conditions():
    story = "0 target/left 1 standard/left 2 standard/right"
    assert chosen(story, conditions={"l": "left", "both": "target/left"}) == [(0, "both"), (1, "l")]
    with pytest.raises(InputError, match="'target/left' falls in the conditions l, t"):
        chosen(story, conditions={"l": "left", "r": "right", "t": "target"})


def test_a_sample_in_two_conditions_is_named(tmp_path):
    rows = [(onset, "ab"[at % 2]) for at, onset in enumerate(ONSETS)]
    trials, log = lab(
        tmp_path, rows + [(onset, "a") for onset in ONSETS[:10]], conditions={"a": "a", "b": "b"}
    ).trials()
    assert Counter(trials.conditions) == {"a": 15, "b": 10}
    assert log["reason"].tolist() == ["its events fall in the conditions a and b"] * 5
    trials, log = lab(
        tmp_path, rows + [(onset, "any") for onset in ONSETS], conditions={"a": "a", "all": "any"}
    ).trials()
    assert Counter(trials.conditions) == {"a": 15, "all": 30}
    assert log["reason"].item().startswith("15 trials count in each")


@pytest.mark.parametrize("other", ["good_outcome", "fine\xa0outcome"])
def test_an_event_may_be_called_bad(tmp_path, other):
    rows = [(onset, 0.5, [other, "bad_outcome"][at % 2]) for at, onset in enumerate(ONSETS)]
    named = {"win": other.replace("\xa0", " "), "loss": "bad_outcome"}
    study = lab(
        tmp_path,
        [*rows, (0, 1, "BAD_start")],
        header="onset\tduration\ttrial_type",
        conditions=named,
    )
    assert Counter(study.trials()[0].conditions) == {"win": 14, "loss": 15}
    assert named["win"] in study.clean().eeg.annotations.description


def test_a_good_twin_shows_that_bad_is_an_event(tmp_path):
    rows = [(onset + 0.1, ["good_news", "bad_news"][at % 2]) for at, onset in enumerate(ONSETS)]
    study = lab(tmp_path, rows + [(onset, "cue") for onset in ONSETS], conditions={"cue": "cue"})
    assert len(study.trials()[0].data) == 30


@pytest.mark.parametrize(("digits", "factor"), [(0, 1), (1, 1), (3, 4)])
def test_the_exact_sample_restores_a_rounded_onset_unless_it_is_of_another_rate(
    tmp_path, digits, factor
):
    rows = [(round(onset, digits), round(onset * RATE * factor), "go") for onset in ONSETS]
    trials, _ = lab(tmp_path, rows, header="onset\tsample\ttrial_type").trials()
    assert peak(trials, "go") == pytest.approx(10, abs=0.6)


def test_onsets_in_milliseconds_are_refused(tmp_path, capsys):
    status, output = lab(tmp_path, [(1000 * onset, "go") for onset in ONSETS]).check(capsys)
    assert status == 1 and "all onsets lie beyond" in output and "must be seconds" in output


def test_a_name_typed_another_way_is_the_same_or_is_named(tmp_path):
    rows = [(round(at), f"{round(at * RATE):,}", "caf\xe9") for at in ONSETS]
    rows[:2] = [(*rows[0][:2], "cafe\u0301"), (*rows[1][:2], "Caf\xe9.")]
    study = lab(tmp_path, rows, header="onset\tsample\ttrial_type", conditions={"a": "caf\xe9"})
    trials, log = study.trials()
    assert (len(trials.data), peak(trials, "a")) == (29, pytest.approx(10, abs=0.6))
    assert log["reason"].item() == "its event 'Café.' is in no condition, although 'café' is"


def test_samples_may_count_from_before_a_crop(tmp_path):
    as_raw(background()).crop(5).save(tmp_path / "a_raw.fif")
    rows = [(int(onset - 5), round(onset * RATE), "go") for onset in ONSETS[4:]]
    listed = write_events(tmp_path / "ev.tsv", rows, "onset\tsample\ttrial_type")
    events = opened(tmp_path / "a_raw.fif", events=listed)[1]
    assert [event.onset for event in events] == (ONSETS[4:] - 5).tolist()


def test_an_events_whole_name_means_that_event_alone():
    story = "0 left/left 1 left/right 2 right/left 3 left/right/late"
    assert chosen(story, conditions={"same": "left/left"}) == [(0, "same")]
    assert chosen(story, conditions={"switch": "left/right"}) == [(1, "switch")]
    assert chosen(story, conditions={"late": "late"}) == [(3, "late")]
