// The run's page: one state, which the address, the plot, the analysis and the forms all show.

import { Analyses, remember } from "./analyses.js";
import { Plot } from "./plot.js";

const byId = (id) => document.getElementById(id);
const limits = JSON.parse(byId("limits").textContent);
const ends = [byId("start"), byId("end")];
const repeats = [...document.querySelectorAll("#repeats input")];
const ticked = () => repeats.filter((box) => box.checked).map((box) => box.value);

function pairInAddress(key) {
  const pair = new URLSearchParams(location.search).getAll(key).join().split(",").map(parseFloat);
  return pair.length === 2 && pair.every(Number.isFinite) ? pair : null;
}

const state = { channel: byId("channel").value, window: pairInAddress("window"), view: pairInAddress("view"), others: ticked() };
const analyses = new Analyses(change);
const plot = new Plot(limits, state, change);

function selection() {
  const window = state.window ? [["window", String(state.window)]] : [];
  return [["channel", state.channel], ...window, ...state.others.map((run) => ["with", run])];
}

function show() {
  (state.window ?? limits.window).forEach((seconds, end) => {
    if (ends[end].valueAsNumber !== seconds) ends[end].value = seconds;
  });
  byId("window-actions").hidden = !state.window;
  for (const link of document.querySelectorAll("[data-neighbour]")) {
    link.search = new URLSearchParams({ analysis: analyses.name });
  }
  analyses.load(selection());
  plot.update();
}

function change(parts = {}) {
  Object.assign(state, parts);
  const view = state.view ? [["view", String(state.view)]] : [];
  remember([...selection(), ...view, ["analysis", analyses.name], ...analyses.parameters]);
  show();
}

byId("channel").addEventListener("change", ({ target }) => change({ channel: target.value }));
byId("selection").addEventListener("submit", (event) => event.preventDefault());
byId("reset-window").addEventListener("click", () => {
  change({ window: null });
  ends[0].focus();
});
for (const input of ends) {
  input.addEventListener("change", () => {
    change({ window: ends.map((each, end) => (each.value === "" ? limits.record[end] : Number(each.value))) });
  });
}
byId("dragging").addEventListener("change", ({ target }) => {
  plot.dragging = target.value;
  plot.draw();
});
byId("repeats")?.addEventListener("change", () => change({ others: ticked() }));
byId("all-repeats")?.addEventListener("click", () => {
  const wanted = repeats.filter((box) => !("excluded" in box.dataset));
  const tick = !wanted.every((box) => box.checked);
  for (const box of repeats) box.checked = tick && wanted.includes(box);
  change({ others: ticked() });
});
document.addEventListener("click", ({ target }) => {
  if (target.dataset.view) plot.move(target.dataset.view);
  if (target.dataset.window) change({ window: target.dataset.window.split(",").map(Number) });
});
byId("store-window")?.addEventListener("formdata", ({ formData }) => {
  formData.set("window", state.window);
  formData.set("channel", state.channel);
  formData.set("analysis", analyses.name);
  formData.set("reason", `Chose the window on the plot of ${state.channel}`);
});
byId("export").addEventListener("formdata", ({ formData }) => {
  if (byId("only-window").checked) formData.set("window", state.window ?? limits.window);
});

plot.dragging = document.querySelector("#dragging :checked").value;
show();
