// A report is issued with the options that it was looked at with.

document.getElementById("issue")?.addEventListener("formdata", ({ formData }) => {
  for (const [key, value] of new FormData(document.getElementById("options"))) formData.set(key, value);
});
