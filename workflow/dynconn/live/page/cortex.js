// A cortex that can be turned. Each view is rendered once into a table of the triangle behind each
// pixel, so that a frame is only a look-up, and needs no graphics card.

import { GREY, INK, blank, label } from "./drawing.js";

const FAINTEST = 38, FULL_COLOUR = 64; // Of 255. Weaker activity leaves the cortex grey.
const REACH = 112; // Millimetres from the centre to the farthest vertex.
const COMPASS = { left: [-1, 0, 0], right: [1, 0, 0], front: [0, 1, 0], back: [0, -1, 0] };
const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const dot = (a, b, at = 0) => a[0] * b[at] + a[1] * b[at + 1] + a[2] * b[at + 2];

export class Cortex {
  constructor(canvas, surface, changed) {
    Object.assign(this, { canvas, surface, changed, turn: -0.9, tilt: 0.55, sides: [0, 1] });
    this.values = new Float32Array(surface.sulci.length);
    this.picture = document.createElement("canvas");
    let last;
    canvas.onpointerdown = (event) => canvas.setPointerCapture((last = event).pointerId);
    canvas.onpointermove = (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      this.rotate((event.clientX - last.clientX) / 90, (event.clientY - last.clientY) / 90);
      last = event;
    };
    canvas.onkeydown = (event) => {
      if (!KEYS[event.key]) return;
      event.preventDefault();
      this.rotate(...KEYS[event.key].map((sign) => (sign * Math.PI) / 12));
    };
  }

  rotate(across, down) {
    const tilt = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.tilt + down));
    this.set({ turn: this.turn - across, tilt });
  }

  set(changes) {
    Object.assign(this, changes, { view: null });
    this.changed();
  }

  /** `levels` has two hexadecimal digits per source. */
  draw(levels) {
    const [context, width, height] = blank(this.canvas);
    if (this.view?.width !== width || this.view.height !== height) this.view = this.render(width, height);
    this.blend(levels);
    this.picture.getContext("2d").putImageData(this.paint(), 0, 0);
    context.drawImage(this.picture, 0, 0, width, height);
    this.ringPeak(context);
    const [right, up] = this.view.axes;
    for (const [name, way] of Object.entries(COMPASS)) {
      const [x, y] = [dot(right, way), dot(up, way)], length = Math.hypot(x, y);
      if (length < 0.6) continue;
      const reach = Math.min((Math.min(width / 2, 170) - 16) / Math.abs(x), (height / 2 - 8) / Math.abs(y));
      label(context, name, width / 2 + reach * x, height / 2 - reach * y, "center", GREY);
    }
  }

  /** A sparse solution may lie wholly out of sight, so its ring shows through, dashed. */
  ringPeak(context) {
    const { vertices, depth, columns, width } = this.view, values = this.values;
    const peak = values.reduce((best, value, i) => (value > values[best] ? i : best), 0);
    if (!values[peak] || !this.sides.includes(peak < values.length / 2 ? 0 : 1)) return;
    const { x, y, depth: own } = vertices[peak], ratio = width / columns;
    const hidden = depth[Math.round(y) * columns + Math.round(x)] > own + 5;
    Object.assign(context, { strokeStyle: INK, lineWidth: 1.3 });
    context.setLineDash(hidden ? [3, 3] : []);
    context.beginPath();
    context.arc(x * ratio, y * ratio, 13, 0, 2 * Math.PI);
    context.stroke();
    context.setLineDash([]);
  }

  blend(levels) {
    const { sources, weights } = this.surface;
    const bytes = Uint8Array.from(levels?.match(/../g) ?? [], (pair) => parseInt(pair, 16));
    this.values.fill(0);
    if (!bytes.length) return;
    for (let i = 0; i < sources.length; i++) this.values[(i / 3) | 0] += weights[i] * bytes[sources[i]];
  }

  paint() {
    const { image, covered, corner, first, second, light, grey } = this.view;
    const { faces, colours } = this.surface, values = this.values, pixels = image.data;
    for (const pixel of covered) {
      const at = corner[pixel], a = first[pixel], b = second[pixel];
      const level = a * values[faces[at]] + b * values[faces[at + 1]] + (1 - a - b) * values[faces[at + 2]];
      const cover = Math.max(0, Math.min(1, (level - FAINTEST) / (FULL_COLOUR - FAINTEST)));
      const colour = colours[Math.max(0, Math.min(255, level | 0))], base = (1 - cover) * grey[pixel];
      for (let k = 0; k < 3; k++) pixels[4 * pixel + k] = light[pixel] * (base + cover * colour[k]);
    }
    return image;
  }

  render(width, height) {
    const ratio = Math.min(devicePixelRatio, 1.5);
    const [columns, rows] = [width, height].map((length) => Math.max(1, Math.round(length * ratio)));
    Object.assign(this.picture, { width: columns, height: rows });
    const [s, c, lift, level] = [this.turn, this.tilt].flatMap((a) => [Math.sin(a), Math.cos(a)]);
    const axes = [[c, s, 0], [-s * lift, c * lift, level], [s * level, -c * level, lift]];
    const table = () => new Float32Array(columns * rows);
    const view = { width, height, axes, columns, rows, image: new ImageData(columns, rows) };
    Object.assign(view, { first: table(), second: table(), light: table(), grey: table() });
    Object.assign(view, { depth: table().fill(-Infinity), corner: new Int32Array(columns * rows) });
    const vertices = this.project(view), { faces, sulci } = this.surface;
    for (let at = 0; at < faces.length; at += 3) {
      if (this.sides.includes(faces[at] < sulci.length / 2 ? 0 : 1)) {
        fill(view, at, vertices[faces[at]], vertices[faces[at + 1]], vertices[faces[at + 2]]);
      }
    }
    const covered = [];
    view.depth.forEach((depth, pixel) => depth > -Infinity && covered.push(pixel));
    for (const pixel of covered) view.image.data[4 * pixel + 3] = 255;
    return Object.assign(view, { vertices, covered: Int32Array.from(covered) });
  }

  project({ axes: [right, up, toward], columns, rows }) {
    const { points, normals, sulci } = this.surface, scale = Math.min(columns, rows) / 2 / REACH;
    const centre = [this.sides.length > 1 ? 0 : 42 * (2 * this.sides[0] - 1), 0, 0];
    return sulci.map((sulcus, i) => ({
      x: columns / 2 + scale * (dot(right, points, 3 * i) - dot(right, centre)),
      y: rows / 2 - scale * (dot(up, points, 3 * i) - dot(up, centre)),
      depth: dot(toward, points, 3 * i),
      light: 0.62 + 0.38 * Math.max(0, dot(toward, normals, 3 * i)),
      sulcus,
    }));
  }
}

/** Enter one triangle in the tables, wherever it is nearer than what they hold. */
function fill(view, corner, p, q, r) {
  const area = (q.y - r.y) * (p.x - r.x) + (r.x - q.x) * (p.y - r.y);
  if (area >= 0) return; // It faces away.
  const left = Math.max(0, Math.ceil(Math.min(p.x, q.x, r.x)));
  const right = Math.min(view.columns - 1, Math.max(p.x, q.x, r.x));
  const bottom = Math.min(view.rows - 1, Math.max(p.y, q.y, r.y));
  for (let y = Math.max(0, Math.ceil(Math.min(p.y, q.y, r.y))); y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const a = ((q.y - r.y) * (x - r.x) + (r.x - q.x) * (y - r.y)) / area;
      const b = ((r.y - p.y) * (x - r.x) + (p.x - r.x) * (y - r.y)) / area;
      const c = 1 - a - b, pixel = y * view.columns + x;
      const depth = a * p.depth + b * q.depth + c * r.depth;
      if (Math.min(a, b, c) < -1e-6 || depth <= view.depth[pixel]) continue;
      const sulcus = a * p.sulcus + b * q.sulcus + c * r.sulcus;
      view.depth[pixel] = depth;
      view.corner[pixel] = corner;
      view.first[pixel] = a;
      view.second[pixel] = b;
      view.light[pixel] = a * p.light + b * q.light + c * r.light;
      view.grey[pixel] = 217 - 18 * Math.max(-1, Math.min(1, 12 * sulcus));
    }
  }
}
