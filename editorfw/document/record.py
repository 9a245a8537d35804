"""A stored document: its bytes, its tree, and the place of each element in its text."""

import re
from collections.abc import Callable, Mapping
from functools import cached_property
from xml.sax.saxutils import quoteattr

from lxml import etree

from editorfw.document import spans
from editorfw.document.encoding import Text
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element, parse_characters
from editorfw.document.paths import XML_NAMESPACE

XML_SPACE = " \t\r\n"

MAX_DEPTH = 200

_WORTH_COUNTING = 20_000
_TOO_DEEP = etree.XPath(f"boolean({'/'.join('*' * MAX_DEPTH)})")
PREDEFINED_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
_REFERENCE = re.compile(r"(&[^;]+;)")
_NAMED_REFERENCE = re.compile(r"&[^\s&;#<>]+;")
_LITERAL_MARKUP = re.compile(r"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>|</?[^\s>]+|\s[^\s<>=]+=(?=[\"'])", re.DOTALL)


class Record:
    """Never changed. Entities stay references, so each element of the tree has its own tags in the text."""

    def __init__(self, data: bytes, dtd_entities: Callable[[], Mapping[str, str]] = dict) -> None:
        """``dtd_entities`` gives the entities that are declared outside, since a record reads no file."""
        self.data, self.dtd_entities = data, dtd_entities
        self.text = Text(data)
        self.root = parse_characters(self.text.characters, expand_entities=False, utf8=self.text.utf8)
        if len(data) > _WORTH_COUNTING or data.count(b"/") >= MAX_DEPTH:
            check_depth(self.root)
        self._spans = spans.Spans(self.text.characters)
        self._expansions: dict[str, str | None] = dict(PREDEFINED_ENTITIES)

    def span(self, element: Element) -> spans.Span:
        return self._spans.of(element)

    def own_text(self, element: Element) -> str:
        """The text directly in an element. Around child elements, outer space is only layout."""
        if not len(element):
            return element.text or ""
        parts = [element.text or ""]
        for child in element:
            if isinstance(child, etree._Entity):
                parts.append(self.expand(child.text) or "")
            parts.append(child.tail or "")
        text = "".join(parts)
        return text if element.find("*") is None else text.strip(XML_SPACE)

    def value(self, element: Element, attribute: str | None = None) -> str:
        """An attribute or the own text, as a form shows it: an entity that only a DTD explains stays a reference."""
        if not self.has_unread_entities:
            return element.get(attribute, "") if attribute else self.own_text(element)
        if attribute:
            for found in spans.attributes(self.text.characters, self.span(element)):
                if attribute_name(found[1], element.nsmap) == attribute and self._has_unread(found[2]):
                    return "".join(map(self._in_attribute, _REFERENCE.split(unix_lines(found[2][1:-1]))))
            return element.get(attribute, "")
        if element.find("*") is not None:
            return self.own_text(element)
        return (element.text or "") + "".join(
            (self._shown(child.text) if isinstance(child, etree._Entity) else "") + (child.tail or "")
            for child in element
        )

    @cached_property
    def has_unread_entities(self) -> bool:
        """The parser drops these from attributes without a word."""
        characters = self.text.characters
        return characters.find("<!DOCTYPE", 0, spans.prolog_end(characters)) >= 0 and self._has_unread(characters)

    def _has_unread(self, source: str) -> bool:
        references = (
            found for found in set(_NAMED_REFERENCE.findall(source)) if found[1:-1] not in PREDEFINED_ENTITIES
        )
        return any(self.expand(reference) is None or self._outer_entities for reference in references)

    @cached_property
    def _outer_entities(self) -> Mapping[str, str]:
        return self.dtd_entities()

    def _shown(self, reference: str) -> str:
        text = self.expand(reference)
        return reference if text is None else text

    def _in_attribute(self, source: str) -> str:
        text = self._shown(source) if source.startswith("&") else source
        return text if source.startswith("&#") else re.sub(r"[\t\n]", " ", text)

    def has_markup(self, element: Element) -> bool:
        """Whether plain text cannot show the content: it has elements, or entities that are not plain text."""
        return element.find("*") is not None or any(
            self.expand(child.text) is None for child in element if isinstance(child, etree._Entity)
        )

    def lacks_entities(self, element: Element) -> bool:
        """Whether it has no elements, but references to entities that the record does not declare."""
        references = (child.text for child in element if isinstance(child, etree._Entity))
        unknown = (found for found in references if found[1:-1] not in self.entities and self.expand(found) is None)
        return element.find("*") is None and any(unknown)

    def inner_markup(self, element: Element) -> str:
        span = self.span(element)
        return unix_lines(self.text.characters[span.content_start : span.content_end])

    def check_markup(self, markup: str, element: Element) -> None:
        """Raises DocumentError unless the markup can be the element's content."""
        for literal in _LITERAL_MARKUP.findall(markup):
            if not self.text.can_encode(literal):
                raise DocumentError(f"{literal.strip()} cannot be written in {self.text.encoding.upper()}")
        prolog = self.text.characters[: spans.prolog_end(self.text.characters)]
        declarations = "".join(
            f" xmlns{':' + prefix if prefix else ''}={quoteattr(uri)}" for prefix, uri in element.nsmap.items()
        )
        name = etree.QName(element).localname
        parse_characters(f"{prolog}<{name}{declarations}>{markup}</{name}>", expand_entities=False)

    def expand(self, reference: str) -> str | None:
        """The text that a reference stands for, or None if that is unknown or holds elements."""
        name = reference[1:-1]
        if name.startswith("#"):
            return chr(int(name[2:], 16) if name[1] == "x" else int(name[1:]))
        if name not in self._expansions:
            self._expansions[name] = None
            if (content := self.entities.get(name)) is None:
                self._expansions[name] = self._outer_entities.get(name)
            elif "<" not in content:
                parts = [self.expand(part) if part.startswith("&") else part for part in _REFERENCE.split(content)]
                if None not in parts:
                    self._expansions[name] = "".join(filter(None, parts))
        return self._expansions[name]

    @cached_property
    def newline(self) -> str:
        first = re.search(r"\r\n?|\n", self.text.characters)
        return first[0] if first else "\n"

    @cached_property
    def entities(self) -> dict[str | None, str | None]:
        dtd = self.root.getroottree().docinfo.internalDTD
        return {} if dtd is None else {e.name: e.content for e in dtd.iterentities() if e.system_url is None}


def check_depth(root: Element) -> None:
    if _TOO_DEEP(root):
        raise DocumentError(f"elements are nested more than {MAX_DEPTH} deep")


def attribute_name(spelled: str, namespaces: Mapping[str | None, str]) -> str:
    """With its namespace in place of its prefix."""
    prefix, _, name = spelled.rpartition(":")
    return f"{{{XML_NAMESPACE if prefix == 'xml' else namespaces.get(prefix)}}}{name}" if prefix else name


def unix_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
