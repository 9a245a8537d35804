"""Adds, moves and removes elements so that they are indented as their neighbours are."""

from collections.abc import Mapping

from lxml import etree

from editorfw.document.parser import Element
from editorfw.document.paths import namespace_of

METS = "{http://www.loc.gov/METS/}"
MODS = "{http://www.loc.gov/mods/v3}"
XLINK = "{http://www.w3.org/1999/xlink}"
GOOBI = "{http://meta.goobi.org/v1.5.1/}"
KITODO = "{http://meta.kitodo.org/v1/}"
DV = "{http://dfg-viewer.de/}"
PREFIXES = {
    uri[1:-1]: prefix
    for prefix, uri in {"mets": METS, "mods": MODS, "xlink": XLINK, "goobi": GOOBI, "kitodo": KITODO, "dv": DV}.items()
}


def add(parent: Element, tag: str, attributes: Mapping[str, str] = {}, *, before: Element | None = None) -> Element:
    """A new child, by default the last."""
    lacking = {namespace_of(name) for name in (tag, *attributes)} - {"", *parent.nsmap.values()}
    made = etree.SubElement(parent, tag, attributes, {PREFIXES[uri]: uri for uri in lacking})
    _settle(made, before)
    return made


def move(element: Element, parent: Element, before: Element | None) -> None:
    if before is element:
        return
    old = _lead(element)
    remove(element)
    parent.append(element)
    _settle(element, before)
    new = _lead(element)
    for inner in element.iterdescendants() if "\n" in old and old != new else ():
        if not (inner.tail or "").strip():
            inner.tail = inner.tail and inner.tail.replace(old, new)
        if inner.getprevious() is None and (outer := inner.getparent()) is not None and not (outer.text or "").strip():
            outer.text = outer.text and outer.text.replace(old, new)


def remove(element: Element) -> None:
    """It takes its line along."""
    parent, previous = parent_of(element), element.getprevious()
    lead = _text_before(element)
    rest = (lead if lead.strip() else "") + (element.tail or "")
    element.tail = None
    parent.remove(element)
    if previous is not None:
        previous.tail = rest
    else:
        parent.text = rest if len(parent) or rest.strip() else None


def parent_of(element: Element) -> Element:
    parent = element.getparent()
    assert parent is not None
    return parent


def _settle(last: Element, before: Element | None) -> None:
    """Takes a parent's last child, which has no space around it yet, to its place."""
    parent, previous = parent_of(last), last.getprevious()
    if before is not None:
        lead = _lead(before)
        before.addprevious(last)
        last.tail = lead
    elif previous is not None:
        last.tail, previous.tail = previous.tail, _lead(previous)
    elif not (parent.text or "").strip():
        outer = _lead(parent) if parent.getparent() is not None else "\n"
        parent.text, last.tail = (outer + _step(parent), outer) if "\n" in outer else (None, None)


def _text_before(element: Element) -> str:
    previous, parent = element.getprevious(), element.getparent()
    return (previous.tail if previous is not None else parent.text if parent is not None else None) or ""


def _lead(element: Element) -> str:
    """The line break and the indentation before it."""
    text = _text_before(element)
    return "" if text.strip() else text[max(text.rfind("\n"), 0) :]


def _step(element: Element) -> str:
    parent = element.getparent()
    return "  " if parent is None else _lead(element).removeprefix(_lead(parent) or "\n")
