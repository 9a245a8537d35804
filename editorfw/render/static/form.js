// Sends a form's buttons and changes to the server one after the other, and shows each answer in place.

import { Answer } from "./answer.js";
import { focusAfter, followSummaryLink } from "./focus.js";
import { Lookups } from "./lookup.js";
import { morph } from "./morph.js";
import { post, textOf } from "./request.js";
import { localizeTimes } from "./times.js";

const PAUSE_MS = 1000;
// These lead to another page, or change all of this one.
const LEAVING = /^(save|select:|lang:|restore:)/;
// What a proxy says of a server that is away.
const UNREACHABLE = [0, 502, 503, 504];

export class LiveForm {
  #form;
  #words;
  #lookups;
  #queue = Promise.resolve();
  #waiting = 0;
  #timer;
  #answer;
  #isLeaving = false;
  #isChanged;
  #pointerUp = Promise.resolve();
  /** Controls that were edited, and those that were left, since the last request. */
  #edited = new Set();
  #left = new Set();
  /** Controls that may hold something else than their HTML says. */
  #departed = new Set();

  constructor(form) {
    this.#form = form;
    this.#words = JSON.parse(form.dataset.words);
    this.#lookups = new Lookups(form);
    this.#isChanged = "changed" in form.dataset;
    form.addEventListener("submit", (event) => this.#pressed(event));
    form.addEventListener("input", (event) => this.#typed(event.target));
    form.addEventListener("change", (event) => this.#changed(event.target));
    form.addEventListener("focusout", (event) => this.#passedBy(event));
    form.addEventListener("click", followSummaryLink);
    form.addEventListener("pointerdown", (event) => this.#holdStill(event));
    addEventListener("beforeunload", (event) => this.#isChanged && !this.#isLeaving && event.preventDefault());
    addEventListener("pageshow", () => this.#stopLeaving());
    document.addEventListener("visibilitychange", () => this.#lastDraft());
  }

  refresh() {
    return this.#enqueue(() => this.#exchange("refresh"));
  }

  #pressed(event) {
    if (this.#isLeaving === "now") return;
    event.preventDefault();
    const button = event.submitter;
    const focused = document.activeElement;
    this.#enqueue(async () => {
      if (button.action) return this.#exchange(button.action());
      // An earlier answer may have renumbered the button's row, or removed it.
      if (!button.isConnected && !LEAVING.test(button.value)) return;
      if (LEAVING.test(button.value)) return this.#leave(button.value);
      if (!(await this.#exchange(button.value, (row) => this.#isOutOfSight(row)))) return;
      button.closest(".ef-menu")?.removeAttribute("open");
      if ([focused, document.body].includes(document.activeElement)) focusAfter(this.#form, button);
      while (this.#answer?.hasWaitingRows) {
        await painted();
        this.#updateWaitingRows();
      }
    });
  }

  #isOutOfSight(row) {
    const { top, bottom } = row.getBoundingClientRect();
    const isInUse = [document.activeElement, ...this.#edited, ...this.#departed].some((control) => row.contains(control));
    return !isInUse && (bottom < -innerHeight || top > 2 * innerHeight);
  }

  #updateWaitingRows() {
    for (const [row, fresh] of this.#answer.nextRows()) morph(row, fresh, this.#answer, (control) => this.#edited.has(control), new Set());
    this.#lookups.describeAll();
  }

  /** Only once the server has answered, since the browser's own error page would replace the input. */
  async #leave(action) {
    if (this.#isLeaving || !(await this.#exchange(this.#chosenFiles().length ? "refresh" : "ping"))) return;
    const button = Object.assign(document.createElement("button"), { name: "_do", value: action, hidden: true });
    this.#form.append(button);
    this.#isLeaving = "now";
    this.#form.requestSubmit(button);
    this.#isLeaving = true;
    button.remove();
    // An answer that is a download leaves this page standing.
    setTimeout(() => this.#stopLeaving(), 5000);
  }

  #stopLeaving() {
    this.#isLeaving = false;
    this.#showBusy();
  }

  #typed(control) {
    if (!control.name || control.name.startsWith("_words:")) return;
    this.#isChanged = true;
    this.#edited.add(control);
    // Choosing a radio button changes the others too.
    const changed = control.type === "radio" ? this.#form.querySelectorAll(`[name="${CSS.escape(control.name)}"]`) : [control];
    for (const each of changed) this.#departed.add(each);
    this.#say("");
    this.#timer ??= setTimeout(() => this.#enqueue(() => this.#exchange("live" in this.#form.dataset ? "refresh" : "draft")), PAUSE_MS);
  }

  #changed(control) {
    if (control.type === "file") this.refresh();
    else if (control.name && !control.name.startsWith("_")) this.#check(control);
  }

  /** A required field that is left empty has not changed, but is wrong. Going to a button is not leaving it. */
  #passedBy({ target, relatedTarget }) {
    if (target.ariaRequired && target.value === "" && relatedTarget?.matches("input, select, textarea")) this.#check(target);
  }

  #check(control) {
    this.#left.add(control);
    this.#enqueue(() => this.#left.size && this.#exchange("check"));
  }

  /** A page that moves between pressing and releasing the mouse would lose the click. */
  #holdStill({ target }) {
    if (!target.closest("button, a, summary, label, [type=checkbox], [type=radio]")) return;
    this.#pointerUp = new Promise((resolve) => {
      for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => setTimeout(resolve), { once: true });
      setTimeout(resolve, 3000);
    });
  }

  #lastDraft() {
    if (!this.#timer || this.#isLeaving) return;
    while (this.#answer?.hasWaitingRows) this.#updateWaitingRows();
    const body = textOf(this.#form);
    body.set("_do", "draft");
    navigator.sendBeacon(this.#form.getAttribute("action"), body);
  }

  #enqueue(task) {
    this.#waiting++;
    this.#showBusy();
    this.#queue = this.#queue.then(task).catch(reportError).finally(() => {
      this.#waiting--;
      this.#showBusy();
    });
    return this.#queue;
  }

  #showBusy() {
    this.#form.ariaBusy = this.#waiting || this.#isLeaving ? "true" : null;
  }

  #chosenFiles() {
    return [...this.#form.querySelectorAll("[type=file]")].filter((input) => input.files.length).map((input) => [input, input.files[0]]);
  }

  /** Returns whether the server took the request. */
  async #exchange(action, canWait = () => false) {
    if (this.#isLeaving) return false;
    this.#timer = clearTimeout(this.#timer);
    const files = ["draft", "ping"].includes(action) ? [] : this.#chosenFiles();
    const body = files.length ? new FormData(this.#form) : textOf(this.#form);
    body.set("_do", files.length && action === "check" ? "refresh" : action);
    if (action !== "draft") for (const control of this.#left) body.append("_left", control.name);
    if (action !== "draft") this.#left.clear();
    this.#edited.clear();
    const answer = await post(this.#form.getAttribute("action"), body, files.length ? (part) => this.#showProgress(part) : null);
    await this.#pointerUp;
    this.#say(answer.status === 507 ? this.#words.draft_failed : answer.status === 204 && this.#isChanged ? this.#words.draft_kept : "");
    if (UNREACHABLE.includes(answer.status)) return this.#alert(this.#words.unreachable);
    // Whatever else is wrong, the real request gets a page that explains it.
    if (action === "ping" || [204, 507].includes(answer.status)) return this.#alert("") || true;
    const { page } = (this.#answer = new Answer(answer.text, canWait));
    const fresh = page.getElementById(this.#form.getAttribute("id"));
    if (!fresh) return this.#alert(page.querySelector("[type=password]") ? this.#words.logged_out : this.#words.failed, page);
    this.#show(fresh, files);
    return this.#alert("") || true;
  }

  #show(fresh, sentFiles) {
    localizeTimes(fresh);
    const focused = document.activeElement;
    const isBeingTyped = focused.matches("textarea:not([readonly]), input:is([type=text], [type=search]):not([readonly])");
    const top = focused.getBoundingClientRect().top;
    morph(this.#form, fresh, this.#answer, (control) => this.#edited.has(control) || (isBeingTyped && control === focused), this.#departed);
    this.#lookups.describeAll();
    for (const [input, file] of sentFiles) if (input.files[0] === file) input.value = "";
    this.#isChanged = "changed" in fresh.dataset || this.#edited.size > 0;
    if (!focused.isConnected || !this.#form.contains(focused)) return;
    focused.focus({ preventScroll: true });
    if (focused.closest(".ef-body")) scrollBy(0, focused.getBoundingClientRect().top - top);
  }

  #showProgress(part) {
    const status = this.#form.querySelector(".ef-status");
    if (!status.querySelector("progress")) {
      status.replaceChildren(`${this.#words.uploading} `, Object.assign(document.createElement("progress"), { ariaLabel: this.#words.uploading }));
    }
    status.lastChild.value = part;
  }

  #say(text) {
    const status = this.#form.querySelector(".ef-status");
    if (status.textContent !== text) status.textContent = text;
  }

  #alert(text, page) {
    this.#form.querySelector(".ef-alert").replaceChildren(...(text ? [text, page?.querySelector(".ef-failure") ?? ""] : []));
    return false;
  }
}

/** A tab in the background paints nothing. */
function painted() {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, 100);
  });
}
