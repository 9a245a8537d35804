// The toolbar that floats at the box with the focus, with its list of elements and its panel of attributes.

import { AttributePanel } from "./attributes.js";
import { Chooser } from "./chooser.js";
import { make, rove } from "./dom.js";
import { unwrapped } from "./edits.js";
import { isBlockName, partners } from "./tokens.js";

const QUICK_OFFERS = 4;
const MARGIN = 4;
const HIGHLIGHT = "ef-rich-selection";
// Leaves free the buttons at the end of the line above.
const INSET = 80;
const KEYS = { toolbar: "Alt+F10", elements: "Control+E", attributes: "Alt+Enter", unwrap: "Control+Shift+X" };

export class Tools {
  #page;
  #element;
  #bar;
  #status = make("div", { class: "ef-rich-status", role: "status" });
  #chooser;
  #panel;
  #box;
  /** What the buttons were made for. */
  #shown;

  constructor(page) {
    this.#page = page;
    this.#chooser = new Chooser(page, {
      take: (tag) => this.#wrap(tag),
      takeNew: (name) => this.#take(this.#box.vocabulary.newOffer(this.#box.editor.state, name)),
      allowsNew: (name) => name && this.#box.vocabulary.newOffer(this.#box.editor.state, name),
    });
    this.#panel = new AttributePanel(page, () => this.#back());
    this.#bar = make("div", { class: "ef-rich-bar", role: "toolbar", "aria-label": page.say("toolbar"), onkeydown: (event) => this.#arrow(event) });
    this.#element = make("div", { class: "ef-rich-tools", popover: "manual", tabindex: "-1" }, this.#bar, this.#status, this.#chooser.element, this.#panel.element);
    // A click on a button leaves the focus and the selection in the text.
    this.#element.addEventListener("mousedown", (event) => event.target.closest("button") && event.preventDefault());
    for (const type of ["input", "change"]) this.#element.addEventListener(type, (event) => event.stopPropagation());
    for (const type of ["scroll", "resize"]) addEventListener(type, () => this.#place(), { capture: true, passive: true });
    new ResizeObserver(() => this.#place()).observe(this.#element);
  }

  show(box) {
    if (!box.vocabulary || !box.element.isContentEditable) return;
    if (this.#box !== box || !this.#element.matches(":popover-open")) {
      [this.#box, this.#shown] = [box, undefined];
      box.element.after(this.#element);
      this.#element.showPopover();
    }
    if (document.activeElement === box.element) this.#closeSheets();
    this.#fill();
    this.#place();
  }

  hide(box) {
    if (this.#box !== box) return;
    this.#box = undefined;
    this.#closeSheets();
    if (this.#element.matches(":popover-open")) this.#element.hidePopover();
  }

  say(text) {
    if (this.#status.textContent !== text) this.#status.textContent = text;
  }

  /** A key that was pressed in a box or in its tools. */
  async key(box, event) {
    if (event.isComposing || !box.element.isContentEditable) return;
    const key = event.key.length === 1 && !/[a-z]/i.test(event.key) ? event.code.replace("Key", "") : event.key;
    const pressed = [(event.ctrlKey || event.metaKey) && "Control", event.altKey && "Alt", event.shiftKey && "Shift", key].filter(Boolean).join("+");
    const command = Object.keys(KEYS).find((name) => KEYS[name].toLowerCase() === pressed.toLowerCase());
    if (!command && !(pressed === "Escape" && this.#box === box)) return;
    event.preventDefault();
    event.stopPropagation();
    if (!command) return event.target === box.element ? this.hide(box) : this.#back();
    if (!box.vocabulary) await box.ask();
    if (!box.vocabulary) return;
    box.editor.selectionChanged();
    this.show(box);
    if (command === "toolbar") this.#bar.querySelector("button")?.focus();
    else this.#bar.querySelector(`[data-command=${command}]`)?.click();
  }

  #fill() {
    const { editor, vocabulary } = this.#box;
    const [{ tokens }, at] = [editor, editor.current];
    const offers = vocabulary.offers(editor.state);
    const token = tokens[at];
    const label = token && (token.name ? (vocabulary.element(tokens, at).declaration?.label ?? token.name) : this.#page.say(token.kind));
    const hasAttributes = token?.name && (vocabulary.isOpen || vocabulary.attributes(tokens, at).length > 0);
    const canUnwrap = token && (token.kind !== "open" || vocabulary.canUnwrap(tokens, at, partners(tokens).get(at)));
    const shown = JSON.stringify([label, token?.kind, hasAttributes, canUnwrap, offers.map(({ declaration }) => declaration.tag)]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    const button = (attributes, text) => make("button", { type: "button", tabindex: "-1", ...attributes }, text);
    const command = (name, text, onclick, opens) => {
      const keys = KEYS[name].replace("Control", this.#page.say("control_key")).replace("Shift", this.#page.say("shift_key"));
      return button({ "data-command": name, "aria-keyshortcuts": KEYS[name], title: keys, "aria-haspopup": opens && "dialog", onclick }, text);
    };
    const quick = offers.filter(({ isUsed, name }) => (isUsed && !isBlockName(name)) || offers.length <= QUICK_OFFERS).slice(0, QUICK_OFFERS);
    const buttons = [
      token && make("bdi", { class: "ef-rich-name", role: "status" }, label),
      hasAttributes && command("attributes", this.#page.say("attributes"), () => this.#openPanel(editor.current), true),
      canUnwrap && command("unwrap", this.#page.say(token.kind === "open" ? "unwrap" : "remove"), () => this.#apply(unwrapped(editor.state, editor.current))),
      ...quick.map(({ name, declaration }) => button({ "data-wrap": name, title: [name, declaration.help].filter(Boolean).join(": "), onclick: () => this.#wrap(declaration.tag) }, declaration.label)),
      (offers.length > 0 || vocabulary.isOpen) && command("elements", this.#page.say("mark"), () => this.#openChooser(), true),
    ];
    this.#bar.replaceChildren(...buttons.filter(Boolean));
    this.#bar.hidden = !this.#bar.firstChild;
    this.#chooser.offers = offers;
  }

  #wrap(tag) {
    const { editor, vocabulary } = this.#box;
    const offer = vocabulary.offers(editor.state).find(({ declaration }) => declaration.tag === tag);
    if (offer) this.#take(offer);
  }

  #take({ made, at }) {
    const { editor, vocabulary } = this.#box;
    this.#apply(made());
    if (vocabulary.attributes(editor.tokens, at).some(({ required, spelled }) => required && !spelled)) this.#openPanel(at);
  }

  #apply(state) {
    const { editor } = this.#box;
    editor.apply(state);
    editor.focus();
  }

  #openChooser() {
    this.#closeSheets();
    // The search box takes the selection away, but the user still has to see what will be marked.
    const range = getSelection().rangeCount && getSelection().getRangeAt(0).cloneRange();
    if (range && this.#box.element.contains(range.startContainer)) CSS.highlights?.set(HIGHLIGHT, new Highlight(range));
    this.#chooser.open();
  }

  #openPanel(at) {
    this.#closeSheets();
    this.#panel.open(this.#box, at);
  }

  #back() {
    this.#box.editor.focus();
  }

  #closeSheets() {
    this.say("");
    CSS.highlights?.delete(HIGHLIGHT);
    this.#chooser.element.hidden = this.#panel.element.hidden = true;
  }

  #arrow(event) {
    const keys = ["ArrowLeft", "ArrowRight"];
    rove(event, [...this.#bar.querySelectorAll("button")], ...(this.#bar.matches(":dir(rtl)") ? keys.reverse() : keys));
  }

  /** Above the box and at its far end, where it hides least. In a text that fills the window it keeps clear of the caret. */
  #place() {
    if (!this.#box?.element.isConnected) return;
    const [box, own] = [this.#box.element, this.#element].map((element) => element.getBoundingClientRect());
    const { clientWidth: width, clientHeight: height } = document.documentElement;
    const [above, below] = [box.top - own.height - MARGIN, box.bottom + MARGIN];
    const caret = getSelection().rangeCount ? getSelection().getRangeAt(0).getBoundingClientRect() : box;
    const edge = caret.top > height / 2 ? MARGIN : height - own.height - MARGIN;
    const top = above >= 0 ? above : below + own.height <= height ? below : edge;
    const left = this.#element.matches(":dir(rtl)") ? box.left + INSET : box.right - own.width - INSET;
    Object.assign(this.#element.style, { top: `${top}px`, left: `${Math.max(MARGIN, Math.min(left, width - own.width - MARGIN))}px` });
    this.#element.classList.toggle("ef-rich-above", above >= 0);
  }
}
