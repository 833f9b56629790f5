from pathlib import Path

import pytest

from dynconn.errors import InputError
from dynconn.io.tables.config_file import read_config

STUDY = "studies:\n  a:\n    data: {table: t.tsv}\n"


def config(folder, content):
    (folder / "my.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_config([folder / "my.yaml"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_yamls_surprises_are_read_as_meant(tmp_path, encoding):
    text = """studies:
  01:
    data: {table: größe.tsv, subjects: [01, 1e3, NA, 1_0], reader: {eog: [3], preload: no}}
    preprocess: {ica: no}
    epochs: {conditions: {no: [off, 010], 2020-01-01: 1:30}}
    analyses: {states: {alpha: 1e-3}}
"""
    study = config(tmp_path, text.replace("\n", "\r\n").encode(encoding)).studies["01"]
    assert study.data.table == tmp_path / "größe.tsv"
    assert study.data.subjects == ["01", "1e3", "NA", "1_0"]
    assert study.data.reader["preload"] is study.preprocess.ica is False
    assert study.epochs.conditions == {"no": ["off", "010"], "2020-01-01": ["1:30"]}
    assert study.analyses["states"].alpha == 0.001


def test_aliases_share_settings_and_paths_in_the_working_folder_stay_relative(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    studies = config(tmp_path, "studies:\n  a: &a {data: {table: t.tsv}}\n  b: {<<: *a}\n").studies
    assert studies["a"].data.table == studies["b"].data.table == Path("t.tsv")


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
FAULTS = {
    "line 2: 'seed' is given twice": "seed: 1\nseed: 2\n",
    "line 2: found character": "studies:\n\ta: {}\n",
    "Did you mean 'studies'": "studys: {}",
    "holds no settings": "just words",
    "could not determine a constructor": "seed: !!python/name:os.getcwd",
    "two values in brackets": STUDY + "    epochs: {window: [-0,5, 1]}",
    "lower value first": STUDY + "    epochs: {window: [1, -1]}",
    "outside `window`": STUDY + "    epochs: {window: [-1, 1], baseline: [-200, -100]}",
    "in two conditions": STUDY + "    epochs: {conditions: {a: x, b: x}}",
    "exactly one of": "studies: {a: {data: {table: t, bids: b}}}",
    "applies only to `bids`": "studies: {a: {data: {table: t, task: go}}}",
    "'../up' cannot name": STUDY.replace("  a:", "  ../up:"),
    "'a/b' cannot name": STUDY.replace("  a:", "  a/b:"),
    "cannot name": STUDY.replace("  a:", "  '$(id) {x}':"),
    "'Index' is taken": STUDY.replace("  a:", "  Index:"),
    "20 levels": "seed: " + "[" * 5000,
    "100,000 values": BOMB,
    "aliases": "studies: &a {b: *a}",
    "limit for such a file is 1 MB": "#" * 1_100_000,
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_faulty_config_is_named_with_its_cause(tmp_path, message):
    with pytest.raises(InputError, match=f"(?s)my.yaml.*{message}"):
        config(tmp_path, FAULTS[message])
