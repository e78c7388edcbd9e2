// The model's picture, which the server draws. Until a new one comes, the last is moved and scaled.
import { oneAtATime, request } from "./api.js";
import { colourNamed, freshContext } from "./dom.js";

/** A press that moves no further than this, in CSS pixels, is a click. */
const clickSlack = 4;
const mostPixels = 1 << 22;

export class Picture {
  /** `onClick` is given a point of the model. */
  constructor(canvas, onClick, onFailure) {
    this.canvas = canvas;
    this.onClick = onClick;
    /** The point of the model in the middle, and its units to a CSS pixel. */
    this.view = { x: 0, y: 0, scale: 1 };
    this.isFitted = true;
    this.bounds = null;
    this.shown = null;
    /** The middle of what is selected. */
    this.mark = null;
    this.pointers = new Map();
    this.travelled = 0;
    this.renew = oneAtATime(() => this.fetch(), onFailure, 15);
    new ResizeObserver(() => this.moved()).observe(canvas);
    this.listen();
  }

  follow(bounds) {
    this.bounds = bounds;
    this.moved();
  }

  fit() {
    this.isFitted = true;
    this.moved();
  }

  fittingScale() {
    return 1.04 * Math.max(this.bounds.width / this.canvas.clientWidth, this.bounds.height / this.canvas.clientHeight);
  }

  toModel(x, y) {
    const { view, canvas } = this;
    return { x: view.x + (x - canvas.clientWidth / 2) * view.scale, y: view.y - (y - canvas.clientHeight / 2) * view.scale };
  }

  toCanvas(x, y) {
    const { view, canvas } = this;
    return [canvas.clientWidth / 2 + (x - view.x) / view.scale, canvas.clientHeight / 2 - (y - view.y) / view.scale];
  }

  pan(x, y) {
    this.view.x -= x * this.view.scale;
    this.view.y += y * this.view.scale;
    this.isFitted = false;
    this.moved();
  }

  /** The point under (x, y) stays there. */
  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    if (!this.bounds) return;
    const point = this.toModel(x, y);
    const farthest = (this.bounds.is_unbounded ? 64 : 4) * this.fittingScale();
    this.view.scale = Math.min(Math.max(this.view.scale / factor, 1 / 240), farthest);
    const [nowX, nowY] = this.toCanvas(point.x, point.y);
    this.pan(x - nowX, y - nowY);
  }

  moved() {
    if (!this.bounds || this.canvas.clientWidth === 0) return;
    const { left, bottom, width, height } = this.bounds;
    if (this.isFitted) this.view = { x: left + width / 2, y: bottom + height / 2, scale: this.fittingScale() };
    this.paint();
    this.renew();
  }

  async fetch() {
    const { clientWidth, clientHeight } = this.canvas;
    if (clientWidth === 0) return;
    const density = Math.min(devicePixelRatio, Math.sqrt(mostPixels / (clientWidth * clientHeight)));
    const corner = this.toModel(0, 0);
    const query = {
      left: corner.x,
      top: corner.y,
      units_per_pixel: this.view.scale / density,
      width: Math.ceil(clientWidth * density),
      height: Math.ceil(clientHeight * density),
    };
    const response = await request("picture", { query });
    const bitmap = await createImageBitmap(await response.blob());
    this.shown?.bitmap.close();
    this.shown = { bitmap, ...query };
    this.canvas.dataset.step = response.headers.get("Biota-Step");
    this.paint();
    if (response.headers.get("Biota-Settled") === "false") this.renew();
  }

  paint() {
    const context = freshContext(this.canvas);
    if (!this.shown) return;
    const { bitmap, left, top, units_per_pixel: units } = this.shown;
    const size = units / this.view.scale;
    context.imageSmoothingEnabled = false;
    context.drawImage(bitmap, ...this.toCanvas(left, top), bitmap.width * size, bitmap.height * size);
    if (!this.mark) return;
    context.strokeStyle = colourNamed("text");
    context.lineWidth = 2;
    context.arc(...this.toCanvas(this.mark.x, this.mark.y), Math.max(0.7 / this.view.scale, 8), 0, 2 * Math.PI);
    context.stroke();
  }

  listen() {
    const { canvas, pointers } = this;
    const placeOf = (event) => ({ x: event.offsetX, y: event.offsetY });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.zoom(1.002 ** -pixels, event.offsetX, event.offsetY);
    }, { passive: false });
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.travelled = pointers.size === 0 ? 0 : Infinity;
      pointers.set(event.pointerId, placeOf(event));
    });
    canvas.addEventListener("pointermove", (event) => this.drag(event.pointerId, placeOf(event)));
    canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
    canvas.addEventListener("pointerup", (event) => {
      if (pointers.delete(event.pointerId) && this.travelled <= clickSlack)
        this.onClick(this.toModel(event.offsetX, event.offsetY));
    });
    const keys = {
      ArrowLeft: () => this.pan(60, 0),
      ArrowRight: () => this.pan(-60, 0),
      ArrowUp: () => this.pan(0, 60),
      ArrowDown: () => this.pan(0, -60),
      "+": () => this.zoom(2),
      "=": () => this.zoom(2),
      "-": () => this.zoom(0.5),
      f: () => this.fit(),
    };
    canvas.addEventListener("keydown", (event) => {
      if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      keys[event.key]();
    });
  }

  /** One pointer pans, and two pinch. */
  drag(id, to) {
    const from = this.pointers.get(id);
    if (!from) return;
    const other = [...this.pointers.values()].find((each) => each !== from);
    const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    this.travelled = Math.max(this.travelled, distance(from, to));
    if (this.travelled <= clickSlack) return;
    this.pointers.set(id, to);
    if (other) return this.zoom((distance(to, other) + 1) / (distance(from, other) + 1), other.x, other.y);
    this.pan(to.x - from.x, to.y - from.y);
  }
}
