// All text reaches the document through textContent, so a species' name or a program is never read as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

export const colourNamed = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

export function numberText(number) {
  if (number === null || Number.isNaN(number)) return "none";
  const isPlain = Math.abs(number) < 1e15 && (Number.isInteger(number) || Math.abs(number) >= 1e5);
  return isPlain ? Math.round(number).toLocaleString("en") : String(Number(number.toPrecision(6)));
}

/** Gives the canvas a pixel for each of the screen's, and its context in CSS pixels. */
export function freshContext(canvas) {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}
