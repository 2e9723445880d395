// Reading curves off, and zooming them. The server draws each window, so that its axes have round ticks.

const KINDS = { hot: "Hot", cold: "Cold", neutral: "Process", utility: "Utilities" };
const ZOOM = { in: 0.4, out: 2 };
const LEAST_DRAG = 8;
const windows = new Map();

export const forgetZoom = () => windows.clear();

/** `page` draws a figure in a window, and makes a link to a stream. */
export function makeZoomable(root, page) {
  for (const figure of root.querySelectorAll(".zoomable")) new Plot(figure, page);
}

class Plot {
  constructor(figure, page) {
    Object.assign(this, { figure, page, name: figure.dataset.figure, frame: figure.querySelector(".plot") });
    this.read();
    if (windows.has(this.name)) this.show(windows.get(this.name));
    figure.addEventListener("click", (event) => event.target.dataset.zoom && this.zoom(event.target.dataset.zoom));
    this.frame.addEventListener("pointerdown", (event) => this.press(event));
    this.frame.addEventListener("pointermove", (event) => this.move(this.pixelAt(event)));
    this.frame.addEventListener("pointerup", (event) => this.release(this.pixelAt(event)));
    this.frame.addEventListener("pointercancel", () => this.endDrag());
    this.frame.addEventListener("keydown", (event) => this.key(event));
  }

  read() {
    this.svg = this.frame.firstElementChild;
    this.scales = JSON.parse(this.svg.dataset.scales);
    this.traces = [...this.svg.querySelectorAll("[data-frame] .trace")]
      .map((path) => ({ kind: path.classList[1], runs: runsOf(path) }))
      .filter((trace) => trace.runs.length);
    this.cursor = this.dragged = null;
    this.dot = this.add("circle", "cursor");
    this.box = this.add("rect", "dragged");
  }

  add(tag, name) {
    const element = this.svg.appendChild(document.createElementNS(this.svg.namespaceURI, tag));
    element.classList.add(name);
    return element;
  }

  async show(window) {
    windows.set(this.name, window);
    const html = await this.page.draw({ figure: this.name, ...window });
    if (!html) return;
    this.frame.innerHTML = html;
    this.read();
    this.page.light();
  }

  zoom(how) {
    if (!ZOOM[how]) return this.show({ whole: how === "whole" });
    const centre = (this.cursor ?? this.atThePinch())?.at ?? [0, 0];
    const [x, y] = [this.scales.x, this.scales.y].map((scale, axis) => {
      const [middle, half] = [valueAt(scale, centre[axis]), ((scale.span[1] - scale.span[0]) * ZOOM[how]) / 2];
      const low = axis ? middle - half : Math.max(middle - half, 0);
      return [low, low + 2 * half];
    });
    return this.show({ x, y });
  }

  /** Or else in the middle. */
  atThePinch() {
    const middle = [this.scales.x, this.scales.y].map(({ pixels }) => (pixels[0] + pixels[1]) / 2);
    const line = this.svg.querySelector("[data-frame] .pinch");
    if (!line) return this.nearest(middle);
    const [start, end] = runsOf(line)[0];
    const axis = start[0] === end[0] ? 0 : 1;
    const crossings = this.traces.flatMap((trace) => crossingsOf(trace, axis, start[axis]).map((at) => ({ trace, at })));
    return crossings[0] ?? this.nearest(middle);
  }

  nearest(pixel, traces = this.traces) {
    const places = traces.flatMap((trace) => segmentsOf(trace).map((ends) => ({ trace, at: closest(ends, pixel) })));
    return places.sort((a, b) => distance(a.at, pixel) - distance(b.at, pixel))[0];
  }

  pixelAt(event) {
    const { left, top, width } = this.svg.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top].map((each) => (each * this.svg.viewBox.baseVal.width) / width);
  }

  press(event) {
    this.dragged = this.pixelAt(event);
    this.frame.setPointerCapture(event.pointerId);
  }

  move(pixel) {
    if (!this.dragged) return this.point(this.nearest(pixel));
    const [width, height] = pixel.map((each, axis) => Math.abs(each - this.dragged[axis]));
    const [x, y] = pixel.map((each, axis) => Math.min(each, this.dragged[axis]));
    setAll(this.box, { x, y, width, height });
  }

  release(pixel) {
    const start = this.dragged;
    this.endDrag();
    if (!start) return;
    if (pixel.some((each, axis) => Math.abs(each - start[axis]) < LEAST_DRAG)) {
      this.point(this.nearest(pixel));
      return this.offerStreams();
    }
    const [x, y] = [this.scales.x, this.scales.y].map((scale, axis) => {
      const [low, high] = scale.span;
      return [start, pixel].map((each) => Math.min(Math.max(valueAt(scale, each[axis]), low), high));
    });
    return this.show({ x, y });
  }

  endDrag() {
    this.dragged = null;
    setAll(this.box, { width: 0, height: 0 });
  }

  key(event) {
    const act = {
      ArrowRight: () => this.step(1),
      ArrowLeft: () => this.step(-1),
      ArrowUp: () => this.changeTrace(),
      ArrowDown: () => this.changeTrace(),
      Enter: () => this.offerStreams(),
      "+": () => this.zoom("in"),
      "=": () => this.zoom("in"),
      "-": () => this.zoom("out"),
      0: () => this.zoom("usual"),
    }[event.key];
    if (!act || event.ctrlKey || event.metaKey || !this.traces.length) return;
    event.preventDefault();
    if (this.cursor || !/^(Arrow|Enter)/.test(event.key)) act();
    else this.point(this.atThePinch());
  }

  /** To the next corner of the curve. */
  step(way) {
    const { trace, at } = this.cursor;
    const corners = trace.runs.flat();
    const here = this.cursor.corner ?? corners.indexOf(corners.toSorted((a, b) => distance(a, at) - distance(b, at))[0]);
    const corner = Math.min(Math.max(here + way, 0), corners.length - 1);
    this.point({ trace, at: corners[corner], corner });
  }

  changeTrace() {
    const next = this.traces[(this.traces.indexOf(this.cursor.trace) + 1) % this.traces.length];
    this.point(this.nearest(this.cursor.at, [next]));
  }

  point(cursor) {
    if (!(this.cursor = cursor)) return;
    const { trace, at } = cursor;
    const { x, y } = this.scales;
    let words = `${KINDS[trace.kind]}: ${written(y, valueAt(y, at[1]))} at ${written(x, valueAt(x, at[0]))}.`;
    const other = this.traces.find((each) => each !== trace && ["hot", "cold"].includes(each.kind));
    const [across] = other ? crossingsOf(other, 0, at[0]) : [];
    if (across) words += ` ${KINDS[other.kind]}: ${written(y, valueAt(y, across[1]))}.`;
    setAll(this.dot, { cx: at[0], cy: at[1], r: 4 });
    this.figure.querySelector(".reading").textContent = words;
  }

  /** Those of the curve's kind that pass the cursor's temperature. The narrowest is chosen, as it shapes the curve most. */
  offerStreams() {
    if (!this.cursor) return;
    const { trace, at } = this.cursor;
    const bands = [...this.svg.querySelectorAll(["hot", "cold"].includes(trace.kind) ? `.of-${trace.kind}` : ".band")];
    const marks = bands
      .filter(({ y, height }) => y.baseVal.value <= at[1] && at[1] <= y.baseVal.value + height.baseVal.value)
      .sort((a, b) => a.height.baseVal.value - b.height.baseVal.value)
      .map((band) => band.dataset.is);
    const links = marks.flatMap((mark, index) => [index ? ", " : "Streams there: ", this.page.link(mark)]);
    this.figure.querySelector(".links").replaceChildren(...links);
    if (marks.length) this.page.choose(marks[0]);
  }
}

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const between = ([start, end], share) => start.map((each, axis) => each + share * (end[axis] - each));
const segmentsOf = (trace) => trace.runs.flatMap((run) => run.map((end, index) => [run[index - 1] ?? end, end]));
const valueAt = ({ pixels, span }, pixel) => span[0] + ((pixel - pixels[0]) / (pixels[1] - pixels[0])) * (span[1] - span[0]);

function runsOf(path) {
  const runs = path.getAttribute("d").split("M").filter(Boolean);
  return runs.map((run) => run.split("L").map((pair) => pair.split(" ").map(Number)));
}

function closest([start, end], pixel) {
  const along = (pixel[0] - start[0]) * (end[0] - start[0]) + (pixel[1] - start[1]) * (end[1] - start[1]);
  return between([start, end], Math.min(Math.max(along / (distance(start, end) ** 2 || 1), 0), 1));
}

function crossingsOf(trace, axis, pixel) {
  const shareOf = ([start, end]) => (pixel - start[axis]) / (end[axis] - start[axis]);
  return segmentsOf(trace)
    .filter((ends) => shareOf(ends) >= 0 && shareOf(ends) <= 1)
    .map((ends) => between(ends, shareOf(ends)));
}

/** With no digit that is finer than the drawing, which is good to a tenth of a pixel. */
function written({ pixels, span, unit }, value) {
  const power = Math.ceil(Math.log10((0.1 * (span[1] - span[0])) / Math.abs(pixels[1] - pixels[0])));
  const rounded = Math.round(value / 10 ** power) * 10 ** power + 0;
  const digits = Math.max(-power, 0);
  return `${rounded.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits })} ${unit}`;
}

function setAll(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}
