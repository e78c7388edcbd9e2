// A chart of each statistic over time, with its value under the pointer.
import { colourNamed, element, freshContext, numberText } from "./dom.js";

const inks = ["#62e3ac", "#6cb6ff", "#ffcf6b", "#f28fd0", "#ff9466", "#b49cff"];
/** Room for the labels of the axes, in CSS pixels. */
const margin = { left: 44, right: 4, top: 8, bottom: 18 };
const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

class Chart {
  constructor(ink) {
    this.ink = ink;
    this.name = element("span");
    this.value = element("span");
    this.value.style.color = ink;
    this.canvas = element("canvas");
    this.figure = element("figure");
    const caption = element("figcaption");
    caption.append(this.name, this.value);
    this.figure.append(caption, this.canvas);
    this.pointedAt = null;
    this.canvas.addEventListener("pointermove", (event) => this.draw((this.pointedAt = event.offsetX)));
    this.canvas.addEventListener("pointerleave", () => this.draw((this.pointedAt = null)));
  }

  show(steps, line) {
    this.name.textContent = line.name;
    this.points = steps.map((step, i) => ({ step, value: line.values[i] })).filter((point) => point.value !== null);
    this.draw(this.pointedAt);
  }

  draw(pointedAt) {
    const context = freshContext(this.canvas);
    const { points } = this;
    this.value.textContent = "";
    if (points.length === 0) return;
    const right = this.canvas.clientWidth - margin.right;
    const bottom = this.canvas.clientHeight - margin.bottom;
    const values = points.map((point) => point.value);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const [first, last] = [points[0].step, points.at(-1).step];
    const across = (step) => margin.left + ((step - first) / Math.max(last - first, 1)) * (right - margin.left);
    const up = (value) => bottom - (most > least ? (value - least) / (most - least) : 0.5) * (bottom - margin.top);

    context.font = "11px Inter, system-ui, sans-serif";
    context.textBaseline = "middle";
    context.textAlign = "right";
    for (const value of new Set([least, most])) {
      context.fillStyle = colourNamed("raised");
      context.fillRect(margin.left, up(value), right - margin.left, 1);
      context.fillStyle = colourNamed("dim");
      context.fillText(brief.format(value), margin.left - 6, up(value));
    }
    if (last > first) context.fillText(numberText(last), right, bottom + 11);
    context.textAlign = "left";
    context.fillText(`step ${numberText(first)}`, margin.left, bottom + 11);

    context.strokeStyle = context.fillStyle = this.ink;
    context.lineWidth = 1.5;
    for (const point of points) context.lineTo(across(point.step), up(point.value));
    context.stroke();
    const gap = (point) => Math.abs(across(point.step) - pointedAt);
    const shown = pointedAt === null ? points.at(-1) : points.reduce((a, b) => (gap(b) < gap(a) ? b : a));
    context.beginPath();
    context.arc(across(shown.step), up(shown.value), 3, 0, 2 * Math.PI);
    context.fill();
    this.value.textContent = numberText(shown.value) + (pointedAt === null ? "" : ` at step ${numberText(shown.step)}`);
  }
}

export class Charts {
  constructor(container) {
    this.container = container;
    this.charts = [];
  }

  /** `history` is the answer to the command of that name. */
  show({ steps, lines }) {
    while (this.charts.length > lines.length) this.charts.pop().figure.remove();
    while (this.charts.length < lines.length) {
      this.charts.push(new Chart(inks[this.charts.length % inks.length]));
      this.container.append(this.charts.at(-1).figure);
    }
    lines.forEach((line, i) => this.charts[i].show(steps, line));
  }
}
