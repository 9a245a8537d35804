// Turns a look-up's search field into an ARIA combobox. Its requests bypass the form's queue, so that
// a slow service holds up nothing else.

import { post, textOf } from "./request.js";

const PAUSE_MS = 250;
const MIN_LETTERS = 2;

export class Lookups {
  #form;
  #timer;
  #latest = 0;

  constructor(form) {
    this.#form = form;
    const inBox = (handle) => (event) => event.target.matches(".ef-lookup-box > input") && handle(event, event.target);
    form.addEventListener("input", inBox((_, input) => this.#typed(input)));
    form.addEventListener("keydown", inBox((event, input) => this.#key(event, input)));
    form.addEventListener("focusin", inBox((_, input) => describe(input)));
    form.addEventListener("focusout", inBox((_, input) => this.#close(input)));
    // The focus stays in the field while an option is clicked.
    form.addEventListener("mousedown", (event) => event.target.closest(".ef-suggestions") && event.preventDefault());
    form.addEventListener("click", ({ target }) => target.closest(".ef-suggestions [role=option]") && this.#pick(target.closest("[role=option]")));
    this.describeAll();
  }

  /** Also after each update, since the server's HTML knows nothing of these roles. */
  describeAll() {
    for (const input of this.#form.querySelectorAll(".ef-lookup-box > input")) describe(input);
  }

  #typed(input) {
    clearTimeout(this.#timer);
    if (input.value.trim().length < MIN_LETTERS) this.#close(input);
    else this.#timer = setTimeout(() => this.#search(input), PAUSE_MS);
  }

  async #search(input) {
    const turn = ++this.#latest;
    const body = new URLSearchParams([...textOf(this.#form)].filter(([name]) => [input.name, "_form"].includes(name) || !/^[/_]/.test(name)));
    body.set("_do", input.closest(".ef-lookup").dataset.hits);
    const answer = await post(this.#form.getAttribute("action"), body);
    if (turn !== this.#latest || document.activeElement !== input) return;
    const failed = { hits: [], remark: JSON.parse(this.#form.dataset.words).lookup_failed };
    const { hits, remark } = answer.status === 200 && answer.text.startsWith("{") ? JSON.parse(answer.text) : failed;
    const list = made("div", { id: `${input.id}-list`, role: "listbox", ariaLabel: input.labels[0].textContent });
    for (const [n, hit] of hits.entries()) {
      const option = made("div", { id: `${input.id}-${n}`, role: "option", ariaSelected: "false" });
      option.dataset.token = hit.token;
      option.append(made("span", { textContent: hit.label }), " ", made("span", { className: "ef-hint", textContent: hit.detail }));
      list.append(option);
    }
    suggestionsOf(input).replaceChildren(...(hits.length ? [list] : []), made("div", { className: "ef-hint", role: "status", textContent: remark }));
    describe(input);
  }

  #key(event, input) {
    const options = [...suggestionsOf(input).querySelectorAll("[role=option]")];
    const current = options.findIndex((option) => option.ariaSelected === "true");
    if (event.key === "Enter") current < 0 ? this.#search(input) : this.#pick(options[current]);
    else if (event.key === "Escape") this.#close(input);
    else if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    else if (!options.length) this.#search(input);
    else {
      const next = options.at(event.key === "ArrowDown" ? (current + 1) % options.length : Math.max(current, 0) - 1);
      for (const option of options) option.ariaSelected = String(option === next);
      next.scrollIntoView({ block: "nearest" });
      describe(input);
    }
    event.preventDefault();
  }

  #pick(option) {
    const lookup = option.closest(".ef-lookup");
    const input = lookup.querySelector("input");
    const button = made("button", { name: "_do", hidden: true });
    // Read late, because an answer that is on its way may renumber the row.
    button.action = () => `${lookup.dataset.hits.replace(/^hits/, "pick")}=${option.dataset.token}`;
    this.#close(input);
    input.value = "";
    this.#form.append(button);
    this.#form.requestSubmit(button);
    button.remove();
  }

  #close(input) {
    this.#latest++;
    clearTimeout(this.#timer);
    suggestionsOf(input).replaceChildren();
    describe(input);
  }
}

function suggestionsOf(input) {
  return input.parentElement.querySelector(".ef-suggestions");
}

function describe(input) {
  const list = suggestionsOf(input).querySelector("[role=listbox]");
  const attributes = {
    role: "combobox",
    "aria-autocomplete": "list",
    "aria-expanded": String(Boolean(list)),
    "aria-controls": list?.id,
    "aria-activedescendant": list?.querySelector("[aria-selected=true]")?.id,
  };
  for (const [name, value] of Object.entries(attributes)) value ? input.setAttribute(name, value) : input.removeAttribute(name);
}

function made(name, properties) {
  return Object.assign(document.createElement(name), properties);
}
