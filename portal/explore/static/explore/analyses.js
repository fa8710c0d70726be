// The choice of an analysis, its form, and its outcome. The forms come from the parameter models.

export class Analyses {
  /** `changed` is called when another analysis, or other parameters, have been asked for. */
  constructor(changed) {
    this.section = document.getElementById("analyses");
    this.outcome = document.getElementById("outcome");
    this.name = this.section.dataset.chosen;
    this.section.addEventListener("click", ({ target }) => {
      if (!target.dataset.analysis) return;
      this.#choose(target.dataset.analysis);
      changed();
    });
    for (const form of this.section.querySelectorAll("form.parameters")) {
      form.addEventListener("submit", (event) => {
        event.preventDefault();
        this.loaded = null;
        changed();
        this.outcome.scrollIntoView({ block: "nearest" });
      });
    }
  }

  get form() {
    return this.section.querySelector(`form.parameters[data-name="${this.name}"]`);
  }

  /** What the form states beyond the defaults. */
  get parameters() {
    return [...new FormData(this.form)].filter(([, value]) => value !== "");
  }

  /** Of `shared`, as pairs of key and value, only what this analysis takes is sent. */
  load(shared = []) {
    if (!this.form.checkValidity()) return this.#askForParameters();
    const takes = this.form.dataset.parameters.split(" ");
    if (this.form.dataset.takes.includes("repeats")) takes.push("with");
    const query = new URLSearchParams([...shared.filter(([key]) => takes.includes(key)), ...this.parameters]);
    const url = `${this.section.dataset.outcomes.replace(/NAME\/$/, this.name)}/?${query}`;
    if (url === this.loaded) return;
    this.loaded = url;
    // A request that a later one replaces is aborted, and a lost connection is shown by the site.
    htmx.ajax("GET", url, { source: this.outcome, target: this.outcome }).catch(() => {});
  }

  #choose(name) {
    this.form.hidden = true;
    this.name = name;
    this.form.hidden = false;
    for (const button of this.section.querySelectorAll("[data-analysis]")) {
      button.setAttribute("aria-pressed", button.dataset.analysis === name);
    }
  }

  #askForParameters() {
    htmx.trigger(this.outcome, "htmx:abort");
    const names = [...this.form.querySelectorAll(":is(input, select):invalid")].map((each) => each.name);
    const notice = Object.assign(document.createElement("p"), { className: "notice" });
    notice.textContent = `Give the ${names.join(" and the ").replaceAll("_", " ")}, and press Analyse.`;
    this.outcome.replaceChildren(notice);
    this.loaded = null;
  }
}

/** Make the address the link that restores this view. */
export function remember(pairs) {
  const query = String(new URLSearchParams(pairs)).replaceAll("%2C", ",").replaceAll("%40", "@");
  history.replaceState(history.state, "", `?${query}${location.hash}`);
}
