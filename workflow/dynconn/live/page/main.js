// Asks for a frame, draws it, and asks for the next, so that a slow device never falls behind.

import { SECONDS, drawChart } from "./chart.js";
import { Cortex } from "./cortex.js";
import { ORANGE, RED, clock, rounded } from "./drawing.js";
import { drawHead } from "./head.js";

const STATES = {
  stopped: "Stopped", returned: "Returned", missing: "Missing data", flat: "Flat signal",
  behind: "Behind", ended: "Ended", offline: "Offline",
};
const STALE = ["stopped", "ended", "offline"];
const ANALYSES = {
  transitions: { colour: ORANGE, lasting: false, held: 3, on: "Transition", off: "No transition" },
  seizure: { colour: RED, lasting: true, held: 0, on: "Seizure alarm", off: "No alarm" },
};
const FEW_CHANNELS = 32, OLDEST_SCORE = 12, CHART_SECONDS = 0.25;

const find = (selector) => document.querySelector(selector);
const history = {}, chosen = {};
let setup, frame, cortex, pending = false, charted = null;

async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(path === "setup" ? 60000 : 5000) });
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
}

function write(selector, text) {
  const element = find(selector);
  if (element.textContent !== text) element.textContent = text;
  element.hidden = !text;
  return element;
}

/** Fill an element with buttons for [label, value] pairs, and choose the first. */
function offer(element, options, choose) {
  for (const [text, value] of options) {
    const button = element.appendChild(document.createElement("button"));
    button.textContent = text;
    button.onclick = () => {
      for (const other of element.children) other.setAttribute("aria-pressed", other === button);
      choose(value);
      redraw();
    };
  }
  element.firstChild.click();
}

function build() {
  const { title, kind, head, marks, leftOut } = setup;
  document.title = `${title} · dynconn`;
  write("#title", title);
  find("#simulated").hidden = kind !== "simulated";
  const dotted = kind === "simulated" ? "the planted truth" : "the file's events";
  write("#notes", [...leftOut, ...(marks.length ? [`Dotted lines mark ${dotted}.`] : [])].join(" "));
  write("#head figcaption", `The strongest correlations of the last ${head.window} s: positive in red, `
    + "negative in blue. A hollow electrode has no signal.");
  for (const name of Object.keys(ANALYSES)) {
    const own = setup.series.filter(({ key }) => key.startsWith(name));
    find(`#${name}`).hidden = find(`#${name}-alarm`).hidden = !own.length;
    if (own.length) offer(find(`#${name} .choice`), own.map((s) => [s.label, s]), (s) => (chosen[name] = s));
  }
  if (setup.cortex) buildCortex();
  addEventListener("resize", redraw);
}

function buildCortex() {
  find("#cortex").hidden = false;
  cortex = new Cortex(find("#cortex canvas"), setup.cortex, redraw);
  const solutions = [["Factorisation", "factorisation"], ["LORETA", "loreta"]];
  offer(find("#solution"), solutions, (name) => (chosen.solution = name));
  offer(find("#hemispheres"), [["Both", [0, 1]], ["Left", [0]], ["Right", [1]]], (sides) => cortex.set({ sides }));
  const stops = setup.cortex.colours.filter((_, i) => i % 51 === 0).map((rgb) => `rgb(${rgb})`);
  find("#colours").style.background = `linear-gradient(to right, ${stops})`;
  const count = setup.head.names.length;
  if (count < FEW_CHANNELS) write("#sparse", `With ${count} electrodes, places are rough.`);
}

function remember({ rows, time }) {
  for (const [key, added] of Object.entries(rows)) {
    const kept = (history[key] ??= []);
    for (const row of added) {
      const last = kept.at(-1);
      if (key === "bad" && last && row[0] >= last[0] && row[0] <= last[1]) last[1] = Math.max(last[1], row[1]);
      else kept.push(row);
    }
    while (kept.length && kept[0][key === "bad" ? 1 : 0] < time - SECONDS) kept.shift();
  }
}

function lamp(selector, text, tone = "") {
  write(selector, text).dataset.tone = tone;
}

/** A lamp says that all is well only while its detector can judge. */
function showAlarm(name, rows) {
  const { held, on, off } = ANALYSES[name], last = rows.at(-1), selector = `#${name}-alarm`;
  const dead = frame.faulty.length === setup.channels;
  const current = last && frame.time - last[0] < OLDEST_SCORE && !last.includes(null);
  if (STALE.includes(frame.state) || dead) lamp(selector, "No score");
  else if (!current) lamp(selector, "Warming up");
  else if (rows.some((row) => row[4] && row[0] >= last[0] - held)) lamp(selector, on, name);
  else lamp(selector, off);
}

function showStatus() {
  const { state, message, time, recording } = frame, running = state === "running";
  const word = STATES[state] ?? (setup.kind === "stream" ? "Live" : "Replay");
  lamp("#state", running ? `${word} ${clock(time)}` : word, running ? "good" : "warning");
  write("#message", message);
  const saved = recording ? ` · ${clock(recording.seconds)} saved in ${recording.file}` : "";
  write("#facts", `${setup.channels} channels at ${+setup.sfreq.toFixed(2)} Hz${saved}`);
  write("#failure", recording?.failure ? `Recording has stopped: ${recording.failure}.` : "");
  find("#panels").classList.toggle("stale", state === "stopped" || state === "offline");
}

function draw() {
  showStatus();
  if (cortex) {
    const map = frame.maps?.[chosen.solution];
    cortex.draw(map?.levels);
    write("#top", `${map ? rounded(map.top) : "–"} nA·m`);
  }
  drawHead(find("#head canvas"), setup.head, frame.edges, frame.faulty);
  const due = charted === null || frame.time - charted >= CHART_SECONDS || frame.state !== "running";
  if (due) charted = frame.time;
  for (const [name, look] of Object.entries(ANALYSES)) {
    if (!chosen[name]) continue;
    const { key, unit } = chosen[name], rows = history[key] ?? [], bad = history.bad ?? [];
    showAlarm(name, rows);
    if (due) drawChart(find(`#${name} canvas`), { ...look, rows, unit, bad, now: frame.time, marks: setup.marks });
  }
}

/** After a click, a drag or a change of size. */
function redraw() {
  if (pending || !frame) return;
  pending = true;
  requestAnimationFrame(() => {
    [pending, charted] = [false, null];
    draw();
  });
}

for (let number = 0; ; ) {
  try {
    if (!setup) {
      setup = await get("setup");
      build();
    }
    const next = await get(`frame?after=${number}`);
    if (next.run !== setup.run) {
      location.reload();
      break;
    }
    if (!next.number) continue;
    ({ number } = frame = next);
    remember(frame);
  } catch {
    const message = "dynconn live does not answer, so this page is out of date. Trying again.";
    if (frame) frame = { ...frame, state: "offline", message };
    else write("#message", message);
    if (frame) draw();
    await new Promise((done) => setTimeout(done, 1000));
    continue;
  }
  draw();
  dispatchEvent(new CustomEvent("drawn", { detail: frame }));
  // A hidden tab has no animation frames, and so asks for nothing.
  await new Promise(requestAnimationFrame);
}
