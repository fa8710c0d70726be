// A deposit's page. Every keystroke is kept on the server, which answers with the page as it stands.

import "./grid.js";
import { chosen, dropped, pause, upload } from "./upload.js";

const MOST_FIELDS = 500;
const byId = (id) => document.getElementById(id);
const store = () => `unsaved ${location.pathname}`;
const token = JSON.parse(document.body.getAttribute("hx-headers"))["X-CSRFToken"];

// What was typed and has not reached the server. It outlasts a reload.
let unsaved = JSON.parse(sessionStorage.getItem(store()) ?? "{}");
let turn = Promise.resolve();
let uploads = Promise.resolve();
let uploading = 0;
let timer;

/** One request at a time, so that an older answer never replaces a newer one. */
function inTurn(work) {
  turn = turn.then(work).catch((fault) => complain(fault.message));
  return turn;
}

function complain(message) {
  byId("trouble").textContent = message;
  byId("trouble").hidden = !message;
}

async function request(fields) {
  const body = fields && new URLSearchParams({ ...fields, csrfmiddlewaretoken: token });
  const response = await fetch(location.pathname, body ? { method: "POST", body } : {}).catch(() => {
    throw new Error("The server does not answer. What you typed is kept, and is sent when it does.");
  });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!page.getElementById("deposit")) {
    const reason = page.querySelector(".findings span:last-child")?.textContent;
    throw new Error(reason ?? "You are signed out. Reload the page to sign in: what you typed is kept.");
  }
  if (response.redirected) history.replaceState(null, "", response.url);
  return page;
}

/** Send what is unsaved, and `more` with the last of it. */
async function save(more = {}) {
  const all = Object.entries(unsaved);
  const batch = all.slice(0, MOST_FIELDS);
  const isLast = batch.length === all.length;
  const page = await request({ ...Object.fromEntries(batch), ...(isLast ? more : {}) }).catch((fault) => {
    if (all.length) saveSoon(5);
    throw fault;
  });
  for (const [name, value] of batch) if (unsaved[name] === value) delete unsaved[name];
  sessionStorage.setItem(store(), JSON.stringify(unsaved));
  if (batch.length) complain("");
  return isLast ? page : save(more);
}

function saveSoon(seconds) {
  clearTimeout(timer);
  timer = setTimeout(() => inTurn(async () => Object.keys(unsaved).length && update(await save())), 1000 * seconds);
}

const cellsOf = (page) => [...page.querySelectorAll("input[aria-invalid]")].map((input) => input.id).join();

/** Take over the server's verdicts, and leave what is being typed alone. */
function update(page) {
  const { id: focused, selectionStart, selectionEnd } = document.activeElement;
  if (cellsOf(page) !== cellsOf(document)) {
    show(page);
    if (selectionStart != null) byId(focused)?.setSelectionRange(selectionStart, selectionEnd);
  }
  for (const fresh of page.querySelectorAll("[data-live]")) {
    const old = byId(fresh.id);
    if (old && old.outerHTML !== fresh.outerHTML) old.replaceWith(fresh);
  }
  for (const fresh of page.querySelectorAll("[data-shown], input[aria-invalid]")) {
    if (!byId(fresh.id)) continue;
    byId(fresh.id).hidden = fresh.hidden;
    if (!fresh.matches("input")) continue;
    // The attribute is only the default value, so it does not touch a field that was typed in.
    for (const name of ["value", "placeholder", "aria-invalid"]) byId(fresh.id).setAttribute(name, fresh.getAttribute(name));
  }
  if (focused) byId(focused)?.focus({ preventScroll: true });
  if (byId("saved") && !Object.keys(unsaved).length) byId("saved").textContent = "Your entries are saved";
}

function show(page) {
  byId("deposit").replaceWith(page.getElementById("deposit"));
  restore();
}

function restore() {
  for (const field of byId("sheet")?.elements ?? []) {
    if (!(field.name in unsaved)) continue;
    if (field.type === "checkbox") field.checked = Boolean(unsaved[field.name]);
    else field.value = unsaved[field.name];
  }
}

async function followJob() {
  while ("busy" in byId("deposit").dataset) {
    await pause(0.4);
    const page = await request().catch(() => pause(2));
    if (page) "busy" in page.getElementById("deposit").dataset ? update(page) : show(page);
  }
}

async function act(fields) {
  complain("");
  const page = await save(fields);
  const isRefused = page.querySelector("#refusals li");
  if (isRefused) update(page);
  else show(page);
  if (fields.action === "column" && !isRefused) return byId("column").focus();
  scrollTo(0, 0);
  await followJob();
  byId("deposit").querySelector("h1").focus();
}

function report(sent, total, text) {
  Object.assign(byId("sending").querySelector("progress"), { max: total || 1, value: sent });
  byId("sending").querySelector("p").textContent = text;
}

/** `pairs` may be a promise. Files that are dropped during an upload wait for their turn. */
function add(pairs) {
  uploading += 1;
  uploads = uploads.then(async () => {
    complain("");
    report(0, 1, "Uploading");
    byId("sending").hidden = false;
    scrollTo(0, 0);
    try {
      if (!byId("deposit").dataset.files) show(await request({}));
      await upload(byId("deposit").dataset.files, token, await pairs, report);
      if (uploading === 1) inTurn(() => act({ action: "read" }));
    } catch (fault) {
      complain(fault.message);
    }
    uploading -= 1;
    byId("sending").hidden = true;
  });
}

document.addEventListener("input", ({ target }) => {
  if (!target.name || target.form !== byId("sheet")) return;
  unsaved[target.name] = target.type === "checkbox" && !target.checked ? "" : target.value;
  sessionStorage.setItem(store(), JSON.stringify(unsaved));
  byId("saved").textContent = "";
  saveSoon(0.4);
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") {
    add(chosen(target.files));
    target.value = "";
  } else if (target.matches(".question select")) inTurn(() => act({ action: "read" }));
});

document.addEventListener("click", async (event) => {
  const button = event.target.closest("#sheet button[name]");
  if (button && (!button.dataset.ask || confirm(button.dataset.ask))) {
    const fields = { [button.name]: button.value, column: byId("column")?.value ?? "" };
    inTurn(() => button.isConnected || button.value === "read" ? act(fields) : null);
  }
  const link = event.target.closest("[data-reading]");
  if (link) {
    event.preventDefault();
    await htmx.ajax("GET", link.href, "#reading > div");
    byId("reading").showModal();
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.dataset.enter) byId(event.target.dataset.enter).click();
});
document.addEventListener("submit", (event) => event.target === byId("sheet") && event.preventDefault());

// The whole page takes a drop, since a near miss would open the file in its place.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    byId("drop")?.classList.toggle("over", type === "dragover");
    if (type === "drop") add(dropped(event.dataTransfer));
  });
}

addEventListener("beforeunload", (event) => uploading && event.preventDefault());

restore();
saveSoon(0);
inTurn(followJob);
