"""Damaged files end in a result or a plain message. DYNCONN_FUZZ_ROUNDS makes the run longer."""

import os
import random
import re
import signal
from contextlib import suppress

import edfio
import mne
import numpy as np
import pytest

from dynconn.errors import InputError
from dynconn.io.channels import choose_channels
from dynconn.io.eeg.events_file import read_event_rows
from dynconn.io.eeg.formats.choice import read_by_format
from dynconn.io.layouts.chbmit import read_summary
from dynconn.io.layouts.recordings_table import read_recordings_table
from dynconn.io.tables.config_file import read_config
from dynconn.io.tables.numeric_table import as_numbers, read_numeric_table
from dynconn.settings.recording import Recording
from lab import opened

ROUNDS = int(os.environ.get("DYNCONN_FUZZ_ROUNDS", 60))
TOKENS = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"',;|:#%&*!{}[]-+.09e\x14\x15\xff\\/~"),
    *(
        word.encode()
        for word in [
            "nan",
            "inf",
            "-1",
            "1e999",
            "9" * 30,
            "n/a",
            "0",
            "",
            "null",
            "True",
            "µ",
            "1e-320",
            "time",
            "marker",
        ]
    ),
]
NUMBERS = np.random.default_rng(0).normal(0, 20, (60, 2)).round(1)
RAW = mne.io.RawArray(NUMBERS.T, mne.create_info(2, 100))


def damaged(content, draw, in_place=False):
    for _ in range(draw.choice([1, 1, 2, 5])):
        at, token = draw.randrange(len(content) + 1), draw.choice(TOKENS)
        at = at if draw.random() < 0.6 else min(at, draw.randrange(120))
        words = list(re.finditer(rb"[\w.]+", content)) or [re.match(b"", content)]
        word, lines = draw.choice(words), content.split(b"\n")
        line = draw.randrange(len(lines))
        ways = [
            content[:at] + token + content[at + len(token) :],
            content[: word.start()]
            + token.ljust(len(word[0]))[: len(word[0])]
            + content[word.end() :],
            content[:at],
            content[:at] + token + content[at:],
            content[:at] + content[at + draw.randrange(9) :],
            content[: word.start()] + token + content[word.end() :],
            content.replace(word[0], token) if word[0] else content,
            b"\n".join(
                lines[:line] + lines[line : line + 1] * draw.choice([0, 2, 40]) + lines[line + 1 :]
            ),
        ]
        content = draw.choice(ways[: 2 if in_place else None])
    return content


def recording(path):
    """Without the net of `open_eeg`, which would word any failure as the file's."""
    row = Recording(subject="1", path=path, unit="uV")
    choose_channels(read_by_format(row, path).info)


def paused_edf(path):
    signals = [
        edfio.EdfSignal(NUMBERS[:, at], 10, label=name) for at, name in enumerate(["Cz", "Pz"])
    ]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(4.5, 1, "go")]).write(path)
    content = path.read_bytes().replace(b"EDF+C", b"EDF+D")
    return content.replace(b"+5\x14\x14", b"+7\x14\x14").replace(b"+4\x14\x14", b"+6\x14\x14")


def rows(form):
    return "".join(form.format(at / 100, *row, int(at == 9)) for at, row in enumerate(NUMBERS))


PARSERS = {
    "eeg.csv": (recording, "time,Cz,Pz,marker\n" + rows("{},{},{},{}\n")),
    "muse.csv": (
        recording,
        "TimeStamp;RAW_TP9;RAW_AF7;Elements\n" + rows("2020-01-01 10:00:{:06.3f};{};{};x{}\n"),
    ),
    "openbci.txt": (
        recording,
        "%OpenBCI\n%Sample Rate = 100 Hz\n" + rows("{3}, {1}, {2}, 0, 0, 1, 10:00:{0:06.3f}\n"),
    ),
    "regions.tsv": (
        lambda path: as_numbers(read_numeric_table(path), path),
        "A\tB\n" + rows("{1}\t{2}\n"),
    ),
    "events.tsv": (
        lambda path: read_event_rows(path, None, RAW),
        "onset\tduration\tsample\ttrial_type\n1\t0\t110\tgo\n2\t0.5\t190\tBAD\n",
    ),
    "table.csv": (
        read_recordings_table,
        'subject,path,sfreq,unit,group\n01,table.csv,250,uV,"a, b"\n02,.,,mV,c\n',
    ),
    "paused.edf": (lambda path: opened(path)[0].get_data(), paused_edf),
    "summary.txt": (
        read_summary,
        "File Name: a.edf\nNumber of Seizures in File: 1\nSeizure 1 Start Time: 20 seconds\n"
        "Seizure 1 End Time: 45 seconds\n\nFile Name: b.edf\nNumber of Seizures in File: 0\n",
    ),
    "config.yaml": (
        lambda path: read_config([path]),
        "seed: 1\nstudies:\n  s: &a\n    data: {table: t.tsv, unit: uV, reader: {stream: 2}}\n"
        "    preprocess: {band: [1, 40], montage: cap}\n    epochs:\n      delay: {go: 0.02}\n"
        "      conditions: {a: [1, {event: go, after: cue, within: 1}]}\n"
        "    analyses: [states]\n  t: *a\n",
    ),
}


def _hangs(*_):
    pytest.fail("The parser hangs.")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", PARSERS)
def test_damage_ends_in_a_result_or_a_message(tmp_path, name):
    (parse, sample), path = PARSERS[name], tmp_path / name
    whole = sample(path) if callable(sample) else sample.encode()
    path.write_bytes(whole)
    parse(path)
    before = signal.signal(signal.SIGVTALRM, _hangs)
    try:
        for seed in range(ROUNDS):
            path.write_bytes(damaged(whole, random.Random(seed), in_place=callable(sample)))
            signal.setitimer(signal.ITIMER_VIRTUAL, 10)
            with suppress(InputError):
                parse(path)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
