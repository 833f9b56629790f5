// What the pictures share. The colours are those of report/style.py.

export const INK = "#1d2733", GREY = "#78828d", PALE = "#dde2e7";
export const BLUE = "#0072B2", ORANGE = "#E69F00", RED = "#D55E00", SKY = "#56B4E9";

/** An empty context that counts in CSS pixels, with the canvas's width and height. */
export function blank(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const ratio = Math.min(devicePixelRatio, 2);
  const [columns, rows] = [width, height].map((length) => Math.round(length * ratio));
  if (canvas.width !== columns || canvas.height !== rows) {
    Object.assign(canvas, { width: columns, height: rows });
  }
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.font = "11px system-ui, sans-serif";
  context.textBaseline = "middle";
  context.lineJoin = "round";
  return [context, width, height];
}

/** A line through [x, y] points, broken at each null. */
export function line(context, points, colour, width = 1, dashes = []) {
  context.beginPath();
  points.forEach((point, i) => point && context[points[i - 1] ? "lineTo" : "moveTo"](...point));
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.setLineDash(dashes);
  context.stroke();
  context.setLineDash([]);
}

export function label(context, text, x, y, align = "center", colour = INK) {
  Object.assign(context, { textAlign: align, fillStyle: colour, strokeStyle: "#fff", lineWidth: 3 });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

/** Seconds as m:ss, or h:mm:ss. */
export function clock(seconds) {
  const two = (value) => String(Math.floor(value) % 60).padStart(2, "0");
  const minutes = Math.floor(seconds / 60);
  return `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${two(minutes)}`}:${two(seconds)}`;
}

const NUMBER = new Intl.NumberFormat("en", { maximumSignificantDigits: 2 });
export const rounded = (value) => NUMBER.format(value + 0).replace("-", "−");
