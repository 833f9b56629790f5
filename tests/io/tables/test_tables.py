"""The recordings table and events files, saved in the ways that people save them."""

import csv
import io
import re

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dynconn import limits
from dynconn.errors import InputError
from dynconn.io.eeg.events import Event
from dynconn.io.eeg.events_file import read_events_file
from dynconn.io.layouts.recordings_table import read_recordings_table
from dynconn.io.results import read_table, write_table
from dynconn.io.stored.names import file_names, from_fif_label, to_fif_label

TABLE = [
    ["subject", "path", "sfreq", "unit"],
    ["01", "a.csv", "250.5", "µV"],
    ["Müller 2", "b, c.csv", "128", "uV"],
]
EVENTS = [["onset", "duration", "trial_type"], ["1.5", "0", "größer"], ["12.25", "0.5", "left"]]


def as_text(rows, delimiter="\t", end="\n", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=end, **options).writerows(rows)
    return text.getvalue()


def decimal_commas(rows):
    return [[re.sub(r"(?<=\d)\.(?=\d)", ",", cell) for cell in row] for row in rows]


WAYS = {
    "bom": lambda rows: as_text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: as_text(rows).encode("utf-16"),
    "utf-16 without a mark": lambda rows: as_text(rows).encode("utf-16-le"),
    "windows code page": lambda rows: as_text(rows, end="\r\n").encode("cp1252"),
    "old mac line ends": lambda rows: as_text(rows, end="\r").encode(),
    "no-break spaces": lambda rows: as_text(rows).replace("r 2", "r\xa02").encode(),
    "commas": lambda rows: as_text(rows, ",").encode(),
    "all quoted": lambda rows: as_text(rows, ",", quoting=csv.QUOTE_ALL).encode(),
    "semicolons, decimal commas": lambda rows: as_text(decimal_commas(rows), ";").encode(),
    "excel's sep line": lambda rows: ("sep=;\n" + as_text(rows, ";")).encode(),
    "header case and spaces": lambda rows: as_text(
        [[f" {name.title().replace('_', ' ')} " for name in rows[0]], *rows[1:]]
    ).encode(),
    "empty rows": lambda rows: as_text([[], rows[0], ["", ""], rows[1], [], rows[2], []]).encode(),
    "title row": lambda rows: as_text([["Subject, onset and more"], [], *rows], ";").encode(),
    "trailing delimiters": lambda rows: as_text([[*row, "", ""] for row in rows]).encode(),
    "repeated header": lambda rows: as_text([*rows[:2], rows[0], rows[2]]).encode(),
}


@pytest.fixture
def folder(tmp_path):
    for name in ("a.csv", "b, c.csv"):
        (tmp_path / name).write_text("x")
    return tmp_path


def table(folder, content):
    path = folder / "table.tsv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def assert_clean_rows(recordings):
    assert [(row.subject, row.path.name, row.sfreq, row.unit) for row in recordings] == [
        ("01", "a.csv", 250.5, "uV"),
        ("Müller 2", "b, c.csv", 128, "uV"),
    ]


@pytest.mark.parametrize("way", WAYS)
def test_every_way_of_saving_gives_the_same_rows(folder, way):
    assert_clean_rows(read_recordings_table(table(folder, WAYS[way](TABLE))))
    events = read_events_file(table(folder, WAYS[way](EVENTS)))
    assert events == [Event(1.5, 0, "größer"), Event(12.25, 0.5, "left")]


def test_a_workbook_is_read_as_it_is_shown(folder):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes"])
    sheet = workbook.create_sheet()
    for row in (["My study"], TABLE[0], [1, "a.csv", 250.5, "µV"], TABLE[2]):
        sheet.append(row)
    sheet["A3"].number_format = "00"
    workbook.save(folder / "table.xlsx")
    assert_clean_rows(read_recordings_table(folder / "table.xlsx"))


def test_subjects_stay_distinct_text_all_the_way_to_the_results(tmp_path):
    labels = ["01", "1", "1e3", "1000", "NA", "na", "sub-01", "Müller 2", "../up", "{x}", "$(id)"]
    for number in range(len(labels)):
        (tmp_path / f"{number}.edf").write_text("x")
    rows = [["subject", "path"], *([label, f"{n}.edf"] for n, label in enumerate(labels))]
    subjects = [row.subject for row in read_recordings_table(table(tmp_path, as_text(rows)))]
    write_table(tmp_path / "out.tsv", [{"subject": subject} for subject in subjects])
    assert list(read_table(tmp_path / "out.tsv")["subject"]) == labels


@given(st.lists(st.text(min_size=1) | st.sampled_from(["a", "A", "..", "a/b"]), unique=True))
def test_any_labels_give_safe_distinct_file_names(labels):
    names = file_names(labels).values()
    assert len({name.lower() for name in names}) == len(labels)
    assert all(re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,99}", name) for name in names)


@given(st.text() | st.sampled_from(["%u00003b", "&#1078;", "a;b", "{COLON}"]))
def test_any_label_survives_a_fif_file(label):
    stored = to_fif_label(label)
    assert b";" not in stored.encode("latin1") and from_fif_label(stored) == label


@pytest.mark.parametrize("label", ["=CMD()", "+cmd", "@SUM(A1)", "-2+3", "'=already"])
def test_a_formula_stays_text_in_a_spreadsheet(tmp_path, label):
    write_table(tmp_path / "out.tsv", [{"condition": label, "value": -1.5}])
    assert (tmp_path / "out.tsv").read_text().split("\n")[1] == f"'{label}\t-1.5"
    assert read_table(tmp_path / "out.tsv")["condition"][0] == label


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("subject\tpath\n1\ta.csv\n2\t./a.csv\n", "line 3 lists a.csv again, after line 2"),
        ("subject\tpath\n1\tgone.edf\n", "line 2: .*gone.edf does not exist"),
        ("subject\tpath\n1\t~nobody-here/x.edf\n", "x.edf does not exist"),
        ("subject\tpath\n\ta.csv\n", "line 2: subject: this is required"),
        ("subject\tpath\tconditon\n1\ta.csv\tx\n", "Did you mean 'condition'"),
        ("subject\tpath\tpath\n1\ta.csv\ta.csv\n", "two columns named 'path'"),
        ("subject,path\n1,b, c.csv\n", "more cells than the header"),
        ('subject,path,note\n1,a.csv,"6 cm\n2,b.csv,\n', "line 2 opens a quote"),
        ("subject\tpath\tsfreq\n1\ta.csv\t1,000\n", "1 Hz is too slow"),
        ("subject\tpath\tsfreq\n1\ta.csv\t256 Hz\n", "sfreq is '256 Hz'"),
        ("subject\tpath\tunit\n1\ta.csv\ttesla\n", "'tesla' is not a choice"),
        ("name\tfile\n1\ta.csv\n", "no column named subject"),
        ("subject\tpath\n", "lists no recordings"),
        ("", "is empty"),
        ("subject\tpath\nИванов\ta.csv\n".encode("cp1251"), "Save it as UTF-8"),
        ("subject\t" + "\t".join(map(str, range(1001))), "over 1,000 columns"),
    ],
)
def test_a_faulty_table_is_named_with_its_cause(folder, content, message):
    with pytest.raises(InputError, match=f"table.tsv.*{message}"):
        read_recordings_table(table(folder, content))


def test_a_table_past_the_limits_is_refused(folder, monkeypatch):
    monkeypatch.setattr(limits, "RECORDINGS", 1)
    with pytest.raises(InputError, match="over 1 rows"):
        read_recordings_table(table(folder, as_text(TABLE)))
    with (folder / "table.tsv").open("ab") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    with pytest.raises(InputError, match="the limit for such a file is 50 MB"):
        read_recordings_table(folder / "table.tsv")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("onset\ttrial_type\n0.5\ta\n1,250\tb\n", "line 3.*one decimal mark"),
        ("onset\ttrial_type\n00:01:02\ta\n", "line 2: onset is '00:01:02'"),
        ("onset\tduration\ttrial_type\n1\t-2\ta\n", "duration is -2"),
        ("onset\ttrial_type\n\ta\n", "'a' has no onset"),
        ("onset\ttrial_type\n1\tgrößer".encode() + b"\xff", "Save it as UTF-8"),
        ("onset\tcode\n1\t7\n", "data.event_column"),
    ],
)
def test_faulty_events_are_named(folder, content, message):
    with pytest.raises(InputError, match=message):
        read_events_file(table(folder, content))


def test_only_marks_of_faults_count_as_bad():
    names = ["BAD_blink", "EDGE boundary", "boundary", "New Segment/", "edge_left", "badge"]
    assert [Event(0, 0, name).is_bad for name in names] == [True] * 4 + [False] * 2
