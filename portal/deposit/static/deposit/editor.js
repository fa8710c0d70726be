// An editor's page. What is typed is kept on the server as a draft, so that a reload loses nothing.

const form = document.querySelector("form.editor");
let timer = null;
let keeping = null;

function texts() {
  const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
  body.set("action", "keep");
  return body;
}

function keep() {
  timer = null;
  const sent = fetch(location.pathname, { method: "POST", body: texts() })
    .then((response) => response.status === 204, () => false)
    .then((isKept) => {
      document.getElementById("offline").hidden = isKept;
      if (keeping === sent) keeping = null;
      if (!isKept) timer ??= setTimeout(keep, 5000);
    });
  keeping = sent;
}

if (form && "keep" in form.dataset) {
  form.addEventListener("input", () => {
    document.getElementById("unsaved").hidden = false;
    clearTimeout(timer);
    timer = setTimeout(keep, 500);
  });
  form.addEventListener("submit", (event) => {
    clearTimeout(timer);
    timer = null;
    if (!keeping) return;
    // A draft that arrived after the save would come back as unsaved.
    event.preventDefault();
    event.stopPropagation();
    keeping.then(() => setTimeout(() => form.requestSubmit(event.submitter)));
  });
  addEventListener("beforeunload", (event) => (timer || keeping) && event.preventDefault());
}

form?.addEventListener("change", ({ target }) => {
  if (target.type === "file" && target.files.length) target.previousElementSibling.value = target.files[0].name;
});

for (const type of ["job-done", "job-failed"]) document.addEventListener(type, () => location.reload());

const added = document.getElementById(form?.dataset.focus);
const fault = form?.querySelector("[aria-invalid], .card .notice.error");
(fault ?? added)?.scrollIntoView({ block: "center" });
(fault ?? (added?.matches(".entry") ? added.querySelector("input:not([type=hidden])") : added))?.focus();
