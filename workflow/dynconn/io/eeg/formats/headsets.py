"""What the text exports of Muse, Emotiv and OpenBCI say of themselves."""

import re
from typing import NamedTuple

import pandas as pd

_STATED_RATE = re.compile(r"sampl(?:e|ing)(?: rate)?\s*[=:]\s*(?:eeg_)?(\d+\.?\d*)", re.IGNORECASE)
_CHANNEL_COUNT = re.compile(r"%Number of channels\s*=\s*(\d{1,2})\b")
_SIGNATURES = re.compile(r"raw.tp9|right.aux|exg.channel.0|(eeg.)?(interpolated|raw.?cq)", re.I)
_EMOTIV_LABELS = re.compile(r"title:.*?\blabels:([^,\n]+).*\n(?=\s*\d)")
_UNIT_IN_NAME = re.compile(r"[(\[]([uµμm]V)[)\]]$", re.IGNORECASE)
_MUSE_RATES, _EMOTIV_RATES = (220, 256), (128, 256)
_ACCELEROMETERS = 3


class Export(NamedTuple):
    unit: str | None
    sfreq: float | None


def is_export(start: bytes) -> bool:
    """Whether a text file that starts so is one of these."""
    text = start.replace(b"\0", b"").decode("latin-1")
    cells = (cell.strip(' "') for cell in re.split(r"[,;\t\r\n]", text))
    return (
        "%OpenBCI" in text[:12]
        or "labels:COUNTER" in text
        or any(map(_SIGNATURES.fullmatch, cells))
    )


def describe_export(title: str, table: pd.DataFrame, measured: float | None) -> Export:
    """`title` is the text above the header, and `measured` the clock's rate."""
    is_known = any(_SIGNATURES.fullmatch(name) for name in table)
    stated = _STATED_RATE.search(title)
    sfreq = float(stated[1]) if stated else None
    columns = {re.sub(r"[\W_]|^eeg", "", name.lower()): name for name in table}
    if "rawtp9" in columns and measured:
        sfreq = next((rate for rate in _MUSE_RATES if abs(measured / rate - 1) < 0.01), None)
    if is_known and "counter" in columns and not (sfreq or measured):
        # Emotiv's counter starts anew each second; its last value may carry the battery's charge.
        counter = pd.to_numeric(table[columns["counter"]], errors="coerce")
        sfreq = next((rate for rate in _EMOTIV_RATES if rate - 1 <= counter.max() <= rate), None)
    units = {own[1].lower() for name in table if (own := _UNIT_IN_NAME.search(name))}
    unit = ("mV" if units == {"mv"} else "uV") if len(units) == 1 else None
    return Export(unit or ("uV" if is_known else None), sfreq)


def with_header(text: str) -> str:
    """Older programs of OpenBCI and Emotiv write no header row."""
    if labels := _EMOTIV_LABELS.match(text):
        return f"{labels[0]}{','.join(labels[1].split())}\n{text[labels.end() :]}"
    if not text.startswith("%OpenBCI"):
        return text
    notes = re.match(r"(%.*\n)*", text)
    start = notes.end() if notes else 0
    cells = text[start : start + 2000].partition("\n")[0].split(",")
    if not cells[0].strip().isdigit():
        return text
    clocks = ["Timestamp"] * any(":" in cell for cell in cells)
    clocks += ["Timestamp (Unix)"] * bool(re.fullmatch(r"\s*\d{13}", cells[-1]))
    stated = _CHANNEL_COUNT.search(text[:start])
    count = int(stated[1]) if stated else len(cells) - 1 - _ACCELEROMETERS - len(clocks)
    names = ["Sample Index", *(f"EXG Channel {number}" for number in range(count))]
    names += [f"Other {number}" for number in range(len(cells) - len(names) - len(clocks))]
    return f"{text[:start]}{','.join(names + clocks)}\n{text[start:]}"
