// A score over the last two minutes. A row is [time, score, judged value, level, alarm].

import { BLUE, GREY, INK, PALE, SKY, blank, clock, label, line, rounded } from "./drawing.js";

export const SECONDS = 120;
const MARGIN = { left: 52, right: 6, top: 31, bottom: 32 };
const MOST_MARKS = 24;

export function drawChart(canvas, { rows, unit, now, bad, marks, colour, lasting }) {
  const [context, width, height] = blank(canvas);
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const start = Math.max(0, now - SECONDS);
  const shown = rows.filter(([time]) => time >= start);
  const ticks = roundTicks(shown.flatMap((row) => row.slice(1, 4)).filter((v) => v !== null));
  const x = (time) => left + (Math.max(time - start, 0) / SECONDS) * (right - left);
  const y = (value) => bottom - ((value - ticks[0]) / (ticks.at(-1) - ticks[0])) * (bottom - top);
  const shade = (from, to, fill) => {
    context.fillStyle = fill;
    const edge = Math.round(x(from));
    context.fillRect(edge, top, Math.max(Math.round(x(Math.min(to, now))) - edge, 1), bottom - top);
  };

  for (const [from, to] of bad) shade(from, to, PALE);
  shown.forEach(([time, , , , alarm], i) => {
    if (alarm && lasting) shade(time, shown[i + 1]?.[0] ?? now, `${colour}55`);
    else if (alarm) line(context, [[x(time), top], [x(time), bottom]], colour, 3);
  });
  drawMarks(context, marks.filter(([onset]) => onset >= start && onset <= now), x, bottom, right);
  drawAxes(context, { ticks, unit, start, x, y, top, bottom, right });
  const step = Math.min(...shown.slice(1).map((row, i) => row[0] - shown[i][0]));
  const skipped = (i) => i && shown[i][0] - shown[i - 1][0] > 1.5 * step;
  const trace = (column) =>
    shown.flatMap((row, i) => [
      ...(skipped(i) ? [null] : []),
      row[column] === null ? null : [x(row[0]), y(row[column])],
    ]);
  line(context, trace(3), INK, 1.2, [4, 3]);
  if (lasting) line(context, trace(1), SKY, 1.2);
  line(context, trace(2), BLUE, 1.8);
}

function roundTicks(values) {
  const low = Math.min(0, ...values), high = Math.max(0, ...values) || 1;
  const rough = (high - low) / 4, decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

function drawAxes(context, { ticks, unit, start, x, y, top, bottom, right }) {
  const left = MARGIN.left;
  line(context, [[left, top], [left, bottom], [right, bottom]], GREY);
  for (const tick of ticks) {
    line(context, [[left - 3, y(tick)], [left, y(tick)]], GREY);
    const plain = !tick || (Math.abs(tick) >= 0.01 && Math.abs(tick) < 1e4);
    label(context, plain ? rounded(tick) : tick.toExponential(1), left - 6, y(tick), "right");
  }
  for (let time = Math.ceil(start / 30) * 30; time <= start + SECONDS; time += 30) {
    line(context, [[x(time), bottom], [x(time), bottom + 3]], GREY);
    label(context, clock(time), x(time), bottom + 11, x(time) > right - 16 ? "right" : "center");
  }
  label(context, "Time (min:s)", (left + right) / 2, bottom + 25);
  context.save();
  context.rotate(-Math.PI / 2);
  label(context, unit, -(top + bottom) / 2, 7);
  context.restore();
}

/** Names take the lower of two rows that has room, the rarest first, or are left out. */
function drawMarks(context, marks, x, bottom, right) {
  if (marks.length > MOST_MARKS) return;
  const count = ([, , name]) => marks.filter((mark) => mark[2] === name).length;
  const taken = [[], []];
  for (const [onset, , name] of [...marks].sort((a, b) => count(a) - count(b))) {
    const text = name.replaceAll("_", " ").slice(0, 20), { width } = context.measureText(text);
    const from = Math.min(x(onset) - 2, right - width), to = from + width + 5;
    const row = taken.findIndex((spans) => spans.every(([start, stop]) => to < start || from > stop));
    const y = MARGIN.top - 11 - 12 * Math.max(row, 0);
    line(context, [[x(onset), y + 5], [x(onset), bottom]], GREY, 1, [1, 3]);
    if (row < 0) continue;
    label(context, text, from, y, "left", GREY);
    taken[row].push([from, to]);
  }
}
