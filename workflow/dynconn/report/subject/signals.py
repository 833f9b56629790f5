"""A recording's spectra, its channel × time picture and a few seconds of it."""

from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from dynconn.report.section import Drawing
from dynconn.report.style import BLUE, DIVERGING, GREY, INK, PALE, RED
from dynconn.report.subject.canvas import Canvas
from dynconn.report.words import number

Views = dict[str, Any]
PANEL = 405
_PICTURE_RANGE = (-15, 15)
_MOST_LABELS = 32
_SPECTRUM_RANGE = 70


def spectra(views: Views) -> Drawing:
    canvas, (left, top, width, height) = Canvas(PANEL, 270), (46, 24, 348, 208)
    before, after = views["before"], views["after"]
    last = max(before["frequencies"][-1], after["frequencies"][-1])
    high = max(*before["high"], *after["high"]) + 2
    low = max(min(before["median"]) - 12, max(after["median"]) - _SPECTRUM_RANGE)
    low = min(low, high - 20)

    def down(decibels: Any) -> Any:
        return top + height * np.clip((high - np.asarray(decibels)) / (high - low), 0, 1)

    for level in _ticks(low, high):
        canvas.line([left, left + width], down([level] * 2), PALE)
        canvas.text(left - 5, float(down(level)), number(level), "end")
    for hertz in _ticks(0, last):
        canvas.text(left + width * hertz / last, top + height + 11, number(hertz), "middle")
    for own, colour in ((before, GREY), (after, BLUE)):
        x = left + width * np.array(own["frequencies"]) / last
        band = down([*own["high"], *own["low"][::-1]])
        canvas.line(np.r_[x, x[::-1]], band, "none", fill=colour, opacity=".2")
        canvas.line(x, down(own["median"]), colour, stroke_width=18)
    canvas.text(left + width / 2, 260, "Frequency (Hz)", "middle")
    canvas.text(-(top + height / 2), 8, "dB re 1 µV²/Hz", "middle", transform="rotate(-90)")
    canvas.text(left, 10, "As recorded", fill=GREY, font_weight="bold")
    canvas.text(left + 100, 10, "Cleaned", fill=BLUE, font_weight="bold")
    return canvas.drawing("Spectra before and after cleaning")


def picture(views: Views, replaced: set[str], lost: list[tuple[float, float]]) -> Drawing:
    """`lost` has the spans of dropped trials, in the picture's seconds or trials."""
    names, length = views["channels"], views["seconds"] or views["n_trials"]
    left, top, width = 92, 36, 478
    height = int(np.clip(16 * len(names), 90, 16 * _MOST_LABELS))
    canvas, (low, high) = Canvas(640, top + height + 44, 15), _PICTURE_RANGE
    sizes = (np.array(views["sizes"]) - low) / (high - low)
    canvas.image((left, top, width, height), sizes, DIVERGING, image_rendering="pixelated")
    taken: list[float] = []
    for index in sorted(range(len(names)), key=lambda index: names[index] not in replaced):
        y, bad = top + height * (index + 0.5) / len(names), names[index] in replaced
        if bad:
            canvas.box((left - 5, y - 2, 4, 4), RED)
        if all(abs(y - other) > 14.9 for other in taken):
            taken.append(y)
            canvas.text(left - 8, y, names[index][:9], "end", fill=RED if bad else INK)
    for y, label, spans, colour in (
        (3, "Bad time", views["bad"], INK),
        (20, "Trials lost", lost, RED),
    ):
        canvas.box((left, y, width, 11), "#f0f2f5")
        canvas.text(left - 8, y + 5, label, "end", fill=GREY)
        covered = np.zeros(width + 1, bool)
        for start, stop in np.clip(np.reshape(spans, (-1, 2)) * width / length, 0, width - 2):
            covered[int(start) : max(int(stop), int(start) + 2)] = True
        for first, last in np.flatnonzero(np.diff(covered, prepend=False)).reshape(-1, 2):
            canvas.box((left + int(first), y, int(last - first), 11), colour)
    for at in _ticks(0, length):
        if views["seconds"] or at.is_integer():
            canvas.text(left + width * at / length, top + height + 12, number(at), "middle")
    axis = "Time (s)" if views["seconds"] else "Trial"
    canvas.text(left + width / 2, top + height + 34, axis, "middle")
    canvas.image((582, top, 12, 90), np.linspace(1, 0, 30)[:, None], DIVERGING)
    for y, label in ((5, f"+{high}"), (45, "0 dB"), (85, number(low))):
        canvas.text(599, top + y, label)
    return canvas.drawing("Each channel's amplitude over time")


def traces(views: Views, replaced: set[str]) -> list[Drawing]:
    """Before and after, on one scale."""
    record, left, top, width, step = views["traces"], 56, 34, 343, 27
    sizes = [np.std(signal) / 10 for signal in record["after"].values()]
    steps = np.outer(10.0 ** np.arange(-1, 6), [1, 2, 5]).ravel()
    microvolts = steps[np.abs(np.log(steps / max(7 * float(np.median(sizes)), 0.1))).argmin()]
    bottom, drawings = top + step * len(record["before"]), []
    for key, title, colour in (("before", "Only filtered", "#55606c"), ("after", "Cleaned", BLUE)):
        canvas = Canvas(PANEL, bottom + 22)
        canvas.text(left, 8, title, fill=colour, font_weight="bold")
        for row, name in enumerate(record["before"]):
            y, bad = top + step * row + 6, name in replaced
            canvas.text(left - 5, y, name[:7], "end", fill=RED if bad else INK)
            if signal := record[key].get(name):
                heights = np.clip(np.array(signal) / 10 / microvolts, -4, 4) * step
                x = np.linspace(left, left + width, len(signal))
                canvas.line(
                    x,
                    np.maximum(y - heights, 17),
                    RED if bad and key == "before" else colour,
                    stroke_width=7,
                )
        seconds = 1 if record["seconds"] >= 2 else 0.1
        start = left + width - width * seconds / record["seconds"]
        canvas.line(
            [start, *[left + width + 3] * 2], [bottom + 12, bottom + 12, bottom + 12 - step], INK
        )
        canvas.text(start - 6, bottom + 12, f"{seconds} s, {number(microvolts)} µV", "end")
        drawings.append(canvas.drawing(f"Signals: {title.lower()}"))
    return drawings


def _ticks(low: float, high: float) -> list[float]:
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high)
    return [float(tick) for tick in ticks if low <= tick <= high]
