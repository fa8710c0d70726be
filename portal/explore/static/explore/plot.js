// A channel against time. The server thins each view to the extremes of every few pixels.

const COLOURS = ["#12395b", "#c8551b", "#2f8f83", "#8a4f9e", "#b08a12", "#6b7480"];
const DASHES = ["solid", "dash", "dot"];
const PIXELS_PER_MARKER = 7;
const LONG_UNITS = [["years", 31557600], ["days", 86400], ["h", 3600]];
const KEYS = { "+": "in", "=": "in", "-": "out", 0: "whole", ArrowLeft: "left", ArrowRight: "right" };

/** plotly is large, so the rest of the page does not wait for it. */
const library = window.Plotly ?? new Promise((loaded) => document.getElementById("plotly").addEventListener("load", loaded));

/** plotly reads a few tags and entities in its text. A channel's name is only text. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** With the digits that a pixel of `span` can tell apart. */
function rounded(seconds, span, digits = 3) {
  const decimals = Math.ceil(digits - Math.log10(span));
  return Number(seconds.toFixed(Math.min(Math.max(decimals, 0), 15)));
}

/** The title and ticks of a time axis. A view of hours or more is labelled in a longer unit. */
function timeScale([start, end]) {
  const [unit, seconds] = LONG_UNITS.find(([, size]) => end - start >= 3 * size) ?? [];
  if (!unit) return { title: { text: "Time (s)", standoff: 6 } };
  const rough = (end - start) / seconds / 7;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].find((each) => each * power >= rough) * power;
  const first = Math.ceil(start / seconds / step);
  const ticks = Array.from({ length: 8 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
  return { title: { text: `Time (${unit})`, standoff: 6 }, tickvals: ticks.map((tick) => tick * seconds), ticktext: ticks.map(String) };
}

export class Plot {
  /** `state` has channel, window, view and others; `change` is given the parts that a user alters. */
  constructor(limits, state, change) {
    Object.assign(this, { limits, state, change, traces: [], dragging: "select" });
    this.element = document.getElementById("plot");
    this.element.addEventListener("keydown", (event) => {
      if (!(event.key in KEYS) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this.move(KEYS[event.key]);
    });
  }

  get view() {
    return this.state.view ?? this.limits.record;
  }

  move(how) {
    const [start, end] = this.view;
    const [middle, span] = [(start + end) / 2, end - start];
    const around = (centre, width) => [centre - width / 2, centre + width / 2];
    const [from, to] = this.state.window ?? this.limits.window;
    const views = {
      in: around(middle, Math.max(span / 3, 4 * this.limits.step)),
      out: around(middle, span * 3),
      left: around(middle - span / 3, span),
      right: around(middle + span / 3, span),
      window: around((from + to) / 2, (to - from) * 1.1),
    };
    this.#look(views[how]);
  }

  /** Fetch what the view needs, unless it is here, and draw. */
  async update() {
    const query = new URLSearchParams({ channel: this.state.channel });
    if (this.state.view) query.set("window", this.state.view);
    query.set("points", Math.min(Math.max(2 * Math.round(this.element.clientWidth), 500), 4000));
    const runs = [this.element.dataset.pinned, ...this.state.others];
    const urls = runs.map((run) => `${this.element.dataset.traces.replace(/RUN\/trace$/, encodeURIComponent(run))}/trace?${query}`);
    document.getElementById("trace-twin").href = urls[0];
    if (String(urls) !== this.fetched && !(await this.#fetch(urls))) return;
    await this.draw();
    if (!this.controller.pending) this.element.setAttribute("aria-busy", "false");
  }

  async draw() {
    await library;
    const lines = this.traces.map((trace, number) => this.#line(trace, number));
    const options = { displayModeBar: false, responsive: true, doubleClick: false, showTips: false };
    await Plotly.react(this.element, lines, this.#layout(), options);
    if (!this.listening) this.#listen();
  }

  /** False if a later view has taken its place. */
  async #fetch(urls) {
    this.controller?.abort();
    const controller = (this.controller = Object.assign(new AbortController(), { pending: true }));
    this.fetched = String(urls);
    this.element.setAttribute("aria-busy", "true");
    const answers = await Promise.all(urls.map((url) => this.#ask(url, controller.signal)));
    if (controller.signal.aborted) return false;
    controller.pending = false;
    const faults = answers.flatMap((answer) => answer.findings ?? []).map((finding) => finding.message);
    if (faults.length) this.fetched = null;
    Object.assign(document.getElementById("plot-fault"), { hidden: !faults.length, textContent: [...new Set(faults)].join(" ") });
    this.traces = answers.filter((answer) => !answer.findings);
    const [own] = answers;
    document.getElementById("plot-status").textContent = own.findings
      ? ""
      : `${own.samples.toLocaleString("en")} sample${own.samples === 1 ? "" : "s"} in view${own.thinned ? ", thinned to their extremes" : ""}`;
    return true;
  }

  async #ask(url, signal) {
    try {
      return await (await fetch(url, { signal })).json();
    } catch {
      return { findings: [{ message: "The server does not answer. Check the connection, and try again." }] };
    }
  }

  #line(trace, number) {
    const points = this.#points(trace);
    const singly = trace.samples * PIXELS_PER_MARKER < this.element.clientWidth;
    const isAlone = (i) => points[i][1] !== null && [i - 1, i + 1].every((j) => (points[j]?.[1] ?? null) === null);
    const sizes = points.map((_, i) => (singly ? 5 : isAlone(i) ? 3 : 0));
    const otherUnits = trace.units === this.traces[0].units ? "" : ` (in ${trace.units})`;
    return {
      name: plain(trace.run.replace(/^.*\//, "").replace(/@v1$/, "") + otherUnits),
      x: points.map(([time]) => time),
      y: points.map(([, value]) => value),
      mode: sizes.some(Boolean) ? "lines+markers" : "lines",
      line: { color: COLOURS[number % COLOURS.length], dash: DASHES[Math.floor(number / COLOURS.length) % DASHES.length], width: 1.1, simplify: false },
      marker: { size: sizes, opacity: 1, line: { width: 0 } },
      unselected: { marker: { opacity: 1 } },
      zorder: -number,
      hovertemplate: `%{x:.10~g}${this.limits.hasTime ? " s" : ""}, %{y:.7~g}`,
    };
  }

  /** With a null in each gap of time that is wide enough to see, so that no line crosses it. */
  #points(trace) {
    const all = [trace.before, ...trace.seconds.map((time, i) => [time, trace.values[i]]), trace.after].filter(Boolean);
    const steps = all.slice(1).map(([time], i) => time - all[i][0]);
    const usual = steps.toSorted((a, b) => a - b)[Math.floor(0.9 * steps.length)];
    const gap = Math.max(5 * usual, (this.view[1] - this.view[0]) / 300);
    return all.flatMap((point, i) => (steps[i] > gap ? [point, [point[0], null]] : [point]));
  }

  #layout() {
    const axis = { gridcolor: "#e4e8ec", linecolor: "#8793a0", zeroline: false, automargin: true, ticks: "outside", tickcolor: "#8793a0" };
    const [x0, x1] = this.state.window ?? this.limits.window;
    const band = { type: "rect", yref: "paper", x0, x1, y0: 0, y1: 1, fillcolor: "rgba(21, 93, 150, .1)", line: { width: 0 } };
    return {
      font: { family: getComputedStyle(this.element).fontFamily, size: 12, color: "#1c2733" },
      margin: { l: 10, r: 10, t: 10, b: 10 },
      xaxis: { ...axis, ...(this.limits.hasTime ? timeScale(this.view) : { title: { text: "Sample" } }), range: [...this.view], exponentformat: "none", separatethousands: true },
      yaxis: { ...axis, title: { text: plain(this.traces[0]?.label ?? ""), standoff: 8 }, fixedrange: true, exponentformat: "power" },
      shapes: this.state.window || this.limits.hasWindow ? [band] : [],
      selections: [],
      dragmode: this.dragging,
      selectdirection: "h",
      showlegend: this.traces.length > 1,
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    };
  }

  #listen() {
    this.listening = true;
    this.element.on("plotly_selected", (selection) => {
      if (!selection?.range) return;
      const span = this.view[1] - this.view[0];
      this.change({ window: selection.range.x.map((end) => rounded(end, span)).sort((a, b) => a - b) });
    });
    this.element.on("plotly_relayout", (change) => {
      if ("xaxis.range[0]" in change || "xaxis.range[1]" in change) this.#look(this.element.layout.xaxis.range);
    });
    this.element.on("plotly_doubleclick", () => this.move("whole"));
  }

  /** No view, or one that holds the whole record, is the whole run. */
  #look(view) {
    const [first, last] = this.limits.record;
    const span = view ? view[1] - view[0] : 0;
    const isWhole = !(span > 0) || (view[0] <= first && view[1] >= last);
    this.change({ view: isWhole ? null : view.map((end) => rounded(end, span, 4)) });
  }
}
