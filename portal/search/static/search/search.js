// A facet applies at once. Where the filters would push the results off the screen, they are folded.

const form = document.getElementById("filters");
const narrow = document.getElementById("narrow");

narrow.addEventListener("change", ({ target }) => {
  if (target.type === "checkbox") form.requestSubmit();
  if (target.name === "condition" && !target.value)
    for (const input of target.parentNode.querySelectorAll("input")) input.value = "";
});

if (matchMedia("(max-width: 56rem)").matches) narrow.open = false;
