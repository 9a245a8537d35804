"""Reads libxml2's validation messages as Faults, so that people never have to."""

import re
from collections.abc import Container
from functools import cache, partial
from typing import Any

from lxml import etree

from editorfw.document.faults import Fault
from editorfw.document.parser import Element

_ATTRIBUTE = re.compile(r"Element '[^']*', attribute '([^']*)'")
_MISSING_ATTRIBUTE = re.compile(r"The attribute '([^']*)' is required")
_EXPECTED = re.compile(r"Expected is (?:one of )?\( (.*) \)")
_STEP = re.compile(r"(?:([^:\[]+):)?([^\[]+)(?:\[(\d+)\])?")
_LIMIT = re.compile(r"(?:allowed \(|than |length of |\()'([^']*)'\)?\.\s*$")
_KINDS = {
    "ENUMERATION_VALID": "choice",
    "PATTERN_VALID": "pattern",
    "MININCLUSIVE_VALID": "min",
    "MAXINCLUSIVE_VALID": "max",
    "MINEXCLUSIVE_VALID": "above",
    "MAXEXCLUSIVE_VALID": "below",
    "MINLENGTH_VALID": "short",
    "MAXLENGTH_VALID": "long",
    "LENGTH_VALID": "length",
    "COMPLEX_TYPE_2_3": "text",
    "COMPLEX_TYPE_3_2_1": "unknown",
    "COMPLEX_TYPE_3_2_2": "unknown",
    "TYPE_3_1_1": "unknown",
    "ELT_1": "unknown",
}
_TYPES = {
    "integer": r"(?i)xs:\w*(?:integer|int|long|short|byte)'",
    "number": r"xs:(?:decimal|float|double)'",
    "date": r"xs:date'",
    "moment": r"xs:dateTime'",
    "year": r"xs:gYear'",
    "uri": r"xs:anyURI'",
    "id": r"xs:ID'",
    "name": r"xs:(?:IDREFS?|NCName|NMTOKENS?|Name)'",
    "language": r"xs:language'",
}
_MAX_LISTED = 12


def fault_of(entry: Any, element: Element) -> Fault:
    message, code = entry.message, entry.type_name.partition("CVC_")[2]
    attribute = found[1] if (found := _ATTRIBUTE.match(message)) else None
    if missing := _MISSING_ATTRIBUTE.search(message):
        return Fault("missing", element, missing[1])
    if entry.type_name == "SCHEMAV_ELEMENT_CONTENT":
        return _listed_fault(element, message)
    if code == "IDC":
        return Fault("duplicate" if "Duplicate" in message else "reference", element)
    kind = _KINDS.get(code) or kind_for_type(message)
    if kind == "choice":
        return choice_fault(element, attribute, re.findall(r"'([^']*)'", message.rpartition("of the set")[2]))
    return Fault(kind, element, attribute, details={"limit": limit[1] if (limit := _LIMIT.search(message)) else ""})


def kind_for_type(message: str) -> str:
    return next((kind for kind, pattern in _TYPES.items() if re.search(pattern, message)), "value")


def choice_fault(element: Element, attribute: str | None, allowed: list[str]) -> Fault:
    listed = ", ".join(allowed[:_MAX_LISTED]) + "…" * (len(allowed) > _MAX_LISTED)
    return Fault("choice", element, attribute, details={"limit": listed})


def _listed_fault(element: Element, message: str) -> Fault:
    listed, parent = _EXPECTED.search(message), element.getparent()
    expected = tuple(tag for tag in listed[1].split(", ") if not tag.endswith("*")) if listed else ()
    if "Missing child" in message or parent is None:
        return Fault("missing" if expected else "value", element, expected=expected)
    return content_fault(parent, element, expected)


def content_fault(parent: Element, element: Element, expected: tuple[str, ...]) -> Fault:
    # A child is "not expected" also where one that must precede it is absent.
    if len(expected) == 1 and next(element.itersiblings(expected[0]), None) is None:
        return Fault("missing", parent, expected=expected)
    is_incomplete = expected and not any(sibling.tag == element.tag for sibling in element.itersiblings(preceding=True))
    return Fault("misplaced_after" if is_incomplete else "misplaced", parent, child=element, expected=expected)


class Finder:
    """Follows the paths in libxml2's messages. Thousands may lead into one long list."""

    def __init__(self, root: Element, left_out: Container[Element] = ()) -> None:
        """The paths are those in a copy that lacks the elements ``left_out``."""
        self._root = root
        self._children = cache(partial(_children_named, left_out))

    def element_at(self, path: str) -> Element:
        element = self._root
        for step in filter(None, map(_STEP.fullmatch, path.split("/")[2:])):
            children, position = self._children(element, step[1], step[2]), int(step[3] or 1)
            if position > len(children):
                break
            element = children[position - 1]
        return element


def _children_named(left_out: Container[Element], parent: Element, prefix: str | None, name: str) -> list[Element]:
    """libxml2 counts among all elements where it writes ``*``, and else among those spelled alike."""
    return [
        child
        for child in parent.iterchildren("*")
        if child not in left_out and (name == "*" or (child.prefix == prefix and etree.QName(child).localname == name))
    ]
