// Fetches a document as soon as its job is done.

document.addEventListener("job-done", () => {
  const ready = document.getElementById("ready");
  document.getElementById("working").hidden = true;
  ready.hidden = false;
  location.replace(ready.querySelector("a").href);
});
