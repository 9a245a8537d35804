// Makes the page equal to the server's new version of it by changing as little as possible.
// Elements that stay keep their focus, their selection and their chosen files.

const CONTROLS = "input:not([type=hidden], [type=file]), select, textarea";

/** `isHeld(control)` tells whether what the user has in a control outranks the server's value. */
export function morph(element, fresh, isHeld) {
  const held = [...element.querySelectorAll(CONTROLS)].filter(isHeld).map((control) => [control, liveValue(control)]);
  const updated = [];
  morphElement(element, fresh, updated);
  // Afterwards, because renaming a radio button unchecks others on the way.
  for (const control of updated) if (!isHeld(control)) setValue(control, declaredValue(control));
  for (const [control, value] of held) setValue(control, value);
}

function morphElement(element, fresh, updated) {
  if (element.hasAttribute("data-own") || element.isEqualNode(fresh)) return;
  if (element.matches(CONTROLS)) updated.push(element);
  for (const name of element.getAttributeNames()) {
    // The user decides what is folded, unless a problem has to be seen.
    if (!fresh.hasAttribute(name) && name !== "open" && name !== "aria-busy") element.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    const staysFolded = name === "open" && !fresh.querySelector("[aria-invalid], [autofocus]");
    if (element.getAttribute(name) !== value && !staysFolded) element.setAttribute(name, value);
  }
  morphChildren(element, fresh, updated);
}

function morphChildren(parent, fresh, updated) {
  const unused = new Map();
  for (let node = parent.lastChild; node; node = node.previousSibling) {
    const key = keyOf(node);
    unused.has(key) ? unused.get(key).push(node) : unused.set(key, [node]);
  }
  const pairs = [...fresh.childNodes].map((node) => [unused.get(keyOf(node))?.pop(), node]);
  for (const nodes of unused.values()) for (const node of nodes) node.remove();
  let place = parent.firstChild;
  for (const [old, node] of pairs) {
    if (old && old === place) place = place.nextSibling;
    else if (old && parent.moveBefore) parent.moveBefore(old, place);
    else parent.insertBefore(old ?? node, place);
    if (old?.nodeType === Node.ELEMENT_NODE) morphElement(old, node, updated);
    else if (old && old.data !== node.data) old.data = node.data;
  }
}

function keyOf(node) {
  if (node.nodeType !== Node.ELEMENT_NODE) return node.nodeName;
  return `${node.nodeName} ${node.getAttribute("id") ?? node.classList[0]} ${node.getAttribute("type")}`;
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
