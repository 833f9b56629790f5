// The network on a head, seen from above with the nose up, as in the report.

import { BLUE, GREY, INK, RED, blank, label, line } from "./drawing.js";

export function drawHead(canvas, { names, places, placed }, edges, faulty) {
  const [context, width, height] = blank(canvas);
  const radius = Math.min(width, height) / 2.26;
  const at = ([x, y]) => [width / 2 + radius * x, height / 2 - radius * (y - 0.05)];
  const oval = (centre, across, down, fill, stroke) => {
    context.beginPath();
    context.ellipse(...centre, across, down, 0, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth: 1.2 });
    context.fill();
    context.stroke();
  };
  if (placed) {
    for (const side of [-1, 1]) oval(at([side, 0]), 0.07 * radius, 0.18 * radius, "#fff", GREY);
    oval(at([0, 0]), radius, radius, "#fff", GREY);
    line(context, [[-0.12, 0.993], [0, 1.13], [0.12, 0.993]].map(at), GREY, 1.2);
  }
  const points = places.map(at);
  for (const [first, second, weight] of edges) {
    const colour = `${weight > 0 ? RED : BLUE}cc`;
    line(context, [points[first], points[second]], colour, 0.4 + 3.2 * weight ** 2);
  }
  points.forEach((point, i) => {
    const size = faulty.includes(names[i]) ? 5 : names.length > 40 ? 1.2 : 2.5;
    oval(point, size, size, size === 5 ? "#fff" : INK, INK);
  });
  const taken = [];
  if (names.length > 32) return;
  points.forEach(([x, y], i) => {
    const half = context.measureText(names[i]).width / 2 + 2;
    if (taken.every(([u, v, other]) => Math.abs(x - u) > half + other || Math.abs(y - v) > 12)) {
      taken.push([x, y, half]);
      label(context, names[i], x, y - 11);
    }
  });
}
