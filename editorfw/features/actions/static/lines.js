// Finds a page's rows, and their own buttons. A workspace also has lines that are no rows.

export const LINE = ".ef-row, .ef-line";
export const STOPS = ":is(input:not([type=hidden]), select, textarea, button, summary, a[href], [contenteditable]):not(:disabled, [tabindex='-1'])";

// These are about a list inside the row.
const OFFER = ".ef-add-first, .ef-menu *, :has(code)";
const BOX = "textarea, input:not([type=checkbox], [type=radio], [type=file], [type=button])";

export function isBox(element) {
  return element.isContentEditable || element.matches(BOX);
}

export function isShown(element) {
  return element.checkVisibility() && element.getBoundingClientRect().width > 2;
}

export function outerOf(line) {
  return line.parentElement.closest(LINE);
}

/** From the line with the element outward. */
export function linesAround(element) {
  const line = element?.closest(LINE);
  return line ? [line, ...linesAround(line.parentElement)] : [];
}

/** Not those of the lines inside it. */
export function ownParts(line, selector) {
  return [...line.querySelectorAll(selector)].filter((part) => part.closest(LINE) === line);
}

export function buttonOf(line, verb) {
  return ownParts(line, `button[value^="${verb}:"]`).find((button) => !button.matches(OFFER));
}

function subjectOf(button) {
  return button.value.slice(button.value.indexOf(":") + 1);
}

/** Of a line or an entry of the outline. Undefined if it is no row. */
export function pathOf(element) {
  const line = element.hash ? document.getElementById(element.hash.slice(1)) : element;
  if (!line?.matches(LINE)) return /^part:(\/.+\/[^#]+)$/.exec(element.value)?.[1];
  const button = ["cut", "remove", "up"].map((verb) => buttonOf(line, verb)).find(Boolean);
  return button && subjectOf(button);
}

/** Its first control, rather than a button of its menu. */
export function entranceOf(line) {
  const stops = [...line.querySelectorAll(STOPS)].filter((stop) => stop.checkVisibility());
  return stops.find((stop) => isShown(stop) && !stop.closest(".ef-row-tools, .ef-row-buttons")) ?? stops[0];
}

/** The next or previous line that is not deeper than this one. */
export function neighbourOf(line, step) {
  const all = [...line.closest(".ef-body").querySelectorAll(LINE)];
  const [at, depth] = [all.indexOf(line), linesAround(line).length];
  const others = step > 0 ? all.slice(at + 1) : all.slice(0, at).reverse();
  return others.find((other) => linesAround(other).length <= depth && other.checkVisibility());
}
