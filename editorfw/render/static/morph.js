// Makes the page equal to the server's new version of it by changing as little as possible.
// Elements that stay keep their focus, their selection and their chosen files.

import { LEFT_OUT } from "./answer.js";

const CONTROLS = "input:not([type=hidden], [type=file]), select, textarea";

/**
 * `isHeld(control)` tells whether what the user has in a control outranks the server's value.
 * The controls in `departed` get that value even if their HTML is unchanged. Afterwards, it has the held ones.
 */
export function morph(element, fresh, answer, isHeld, departed) {
  const held = [...element.querySelectorAll(CONTROLS)].filter(isHeld).map((control) => [control, liveValue(control)]);
  // The server does not repeat what is typed into the page's own boxes.
  const work = { answer, updated: [...departed].filter((control) => control.matches(CONTROLS) && !control.name.startsWith("_")) };
  morphElement(element, fresh, work);
  // Afterwards, because renaming a radio button unchecks others on the way.
  for (const control of work.updated) if (!isHeld(control)) setValue(control, declaredValue(control));
  departed.clear();
  for (const [control, value] of held) {
    setValue(control, value);
    departed.add(control);
  }
}

function morphElement(element, fresh, work) {
  if (element.hasAttribute("data-own") || element.isEqualNode(fresh)) return;
  if (element.matches(CONTROLS)) work.updated.push(element);
  morphAttributes(element, fresh);
  if (!fresh.hasAttribute(LEFT_OUT)) morphChildren(element, fresh, work);
}

function morphAttributes(element, fresh) {
  for (const name of element.getAttributeNames()) {
    // The user decides what is folded, unless a problem has to be seen.
    if (!fresh.hasAttribute(name) && name !== "open" && name !== "aria-busy") element.removeAttribute(name);
  }
  for (const name of fresh.getAttributeNames()) {
    const value = fresh.getAttribute(name);
    if (element.getAttribute(name) === value || name === LEFT_OUT) continue;
    if (name !== "open" || fresh.querySelector("[aria-invalid], [autofocus]")) element.setAttribute(name, value);
  }
}

function morphChildren(parent, fresh, work) {
  let [place, node] = [parent.firstChild, fresh.firstChild];
  // Mostly the children are the same ones, which needs no search.
  for (; place && node && keyOf(place) === keyOf(node); [place, node] = [place.nextSibling, node.nextSibling]) morphNode(place, node, work);
  if (!place && !node) return;
  const unused = new Map();
  for (const old of siblingsFrom(place).reverse()) unused.get(keyOf(old))?.push(old) ?? unused.set(keyOf(old), [old]);
  const pairs = siblingsFrom(node).map((wanted) => [unused.get(keyOf(wanted))?.pop(), wanted]);
  const surplus = new Set([...unused.values()].flat());
  while (surplus.has(place)) place = place.nextSibling;
  for (const old of surplus) old.remove();
  for (const [old, wanted] of pairs) {
    if (old && old === place) place = place.nextSibling;
    else if (old && parent.moveBefore) parent.moveBefore(old, place);
    else parent.insertBefore(old ?? work.answer.completed(wanted), place);
    if (old) morphNode(old, wanted, work);
  }
}

function morphNode(old, fresh, work) {
  if (old.nodeType === Node.ELEMENT_NODE) morphElement(old, fresh, work);
  else if (old.data !== fresh.data) old.data = fresh.data;
}

function siblingsFrom(node) {
  const nodes = [];
  for (; node; node = node.nextSibling) nodes.push(node);
  return nodes;
}

function keyOf(node) {
  if (node.nodeType !== Node.ELEMENT_NODE) return node.nodeName;
  // An element with `data-key` may share its id with others.
  const name = node.getAttribute("data-key") ?? node.getAttribute("id");
  return `${node.nodeName} ${name ?? node.getAttribute("class")?.split(" ", 1)[0]} ${node.getAttribute("type")}`;
}

function isTicked(control) {
  return control.type === "checkbox" || control.type === "radio";
}

function liveValue(control) {
  if (control.options) return [...control.selectedOptions].map((option) => option.value);
  return isTicked(control) ? control.checked : control.value;
}

function declaredValue(control) {
  if (control.options) return [...control.options].filter((option) => option.defaultSelected).map((option) => option.value);
  return isTicked(control) ? control.defaultChecked : control.defaultValue;
}

function setValue(control, value) {
  if (control.options) for (const option of control.options) option.selected = value.includes(option.value);
  else if (isTicked(control)) control.checked = value;
  // A password is never sent back, and wiping it would look like a loss.
  else if (control.value !== value && control.type !== "password") control.value = value;
}
