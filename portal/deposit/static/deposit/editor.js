// An editor's page. What is typed is kept on the server as a draft, so that a reload loses nothing.

const form = document.querySelector("form.editor");
let timer = null;
let keeping = null;

async function send() {
  const body = new FormData(form);
  body.set("action", "keep");
  const chosen = [...form.querySelectorAll("[type=file]")].map((input) => [input, input.files[0]]);
  const response = await fetch(location.pathname, { method: "POST", body }).catch(() => null);
  const isKept = response?.status === 204;
  document.getElementById("offline").hidden = isKept;
  if (!isKept) timer ??= setTimeout(keep, 5000);
  else for (const [input, file] of chosen) if (input.files[0] === file) input.value = "";
}

function keep() {
  timer = null;
  const sent = Promise.resolve(keeping).then(send).then(() => keeping === sent && (keeping = null));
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
