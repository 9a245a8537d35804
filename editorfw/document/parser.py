"""Parsing that never reads a DTD, an external entity, a file or the network."""

import re
import threading
from typing import Any

from lxml import etree

from editorfw.document.encoding import Text
from editorfw.document.errors import DocumentError

Element = etree._Element

#: The characters that no document can hold, not even as a reference.
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_LATE_DECLARATION = re.compile(r"([ \t\r\n]+)(<\?xml\s[^>]*\?>)")
_STRING_VALUE = etree.XPath("string()", smart_strings=False)


class _NothingExternal(etree.Resolver):
    def resolve(self, system_url: str | None, public_id: str | None, context: object, /) -> Any:
        return self.resolve_string(" ", context)


class _Parsers(threading.local):
    """Each thread has its own, since one parses a single document at a time."""

    def __init__(self) -> None:
        self.literal, self.expanding = _parser(False), _parser(True)


def _parser(expand_entities: bool) -> etree.XMLParser:
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=expand_entities, no_network=True, huge_tree=True, collect_ids=False
    )
    parser.resolvers.add(_NothingExternal())
    return parser


_parsers = _Parsers()


def parse_characters(characters: str, *, expand_entities: bool, utf8: bytes | None = None) -> Element:
    """``utf8`` spares a copy, if the caller has the characters in that encoding."""
    if not characters or characters.isspace():
        raise DocumentError("the file is empty")
    if late := _LATE_DECLARATION.match(characters):
        # Templates and pasting leave blank lines on top. Swapping keeps the line numbers right.
        characters, utf8 = late[2] + late[1] + characters[late.end() :], None
    parser = _parsers.expanding if expand_entities else _parsers.literal
    try:
        return etree.fromstring(utf8 or characters.encode(), parser)
    except etree.XMLSyntaxError as error:
        reason = re.sub(r"\s*, line \d+, column \d+$", "", error.msg).strip()
        raise DocumentError(f"not well-formed XML: {reason}", error.lineno) from None


def all_text(element: Element) -> str:
    """The text in and below an element, with that of the entities that the document declares."""
    return str(_STRING_VALUE(element)) if len(element) else element.text or ""


def direct_text(element: Element) -> str:
    """The text around an element's children, trimmed."""
    if not len(element):
        return (element.text or "").strip()
    return "".join([element.text or "", *[child.tail or "" for child in element]]).strip()


def parse(data: bytes) -> Element:
    """The root element, with entities expanded unless one is declared only in an external DTD."""
    text = Text(data)
    try:
        return parse_characters(text.characters, expand_entities=True, utf8=text.utf8)
    except DocumentError:
        return parse_characters(text.characters, expand_entities=False, utf8=text.utf8)
