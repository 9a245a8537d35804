"""An element as pieces of source text, for merging."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from editorfw.document import spans
from editorfw.document.parsing import Element
from editorfw.document.record import Record


class Role(NamedTuple):
    """What an element is to a form. Elements of different roles are never versions of each other."""

    key: Hashable
    #: Whether its parent can have many in this role.
    repeats: bool = True


@dataclass(frozen=True, eq=False)
class Part:
    record: Record
    element: Element
    roles: Mapping[Element, Role]
    #: Stand for an element that is not there, without its content or also without its attributes.
    is_emptied: bool = False
    is_bare: bool = False

    def emptied(self) -> Self:
        return replace(self, is_emptied=True)

    def bare(self) -> Self:
        return replace(self, is_emptied=True, is_bare=True)

    @cached_property
    def role(self) -> Role:
        return self.roles.get(self.element) or Role(str(self.element.tag))

    @cached_property
    def source(self) -> str:
        if self.is_emptied:
            return self.spell(self.attributes, "")
        return self._characters[self._span.start : self._span.end]

    @cached_property
    def inner(self) -> str:
        return "" if self.is_emptied else self._characters[self._span.content_start : self._span.content_end]

    @cached_property
    def attributes(self) -> dict[str, str]:
        """Each one's source with the space before it, by its name as it is spelled."""
        return {} if self.is_bare else {found[1]: found[0] for found in spans.attributes(self._characters, self._span)}

    @cached_property
    def children(self) -> list["Part"]:
        return [] if self.is_emptied else [Part(self.record, c, self.roles) for c in self.element.iterchildren("*")]

    @cached_property
    def gaps(self) -> list[str]:
        """What stands before each child, and after the last."""
        if self.is_emptied:
            return [""]
        starts = [self._span.content_start, *(child._span.end for child in self.children)]
        ends = [*(child._span.start for child in self.children), self._span.content_end]
        return [self._characters[start:end] for start, end in zip(starts, ends, strict=True)]

    @cached_property
    def is_mixed(self) -> bool:
        return not self.is_emptied and bool(self.record.own_text(self.element).strip())

    @cached_property
    def facts(self) -> frozenset[tuple[object, ...]]:
        """Its texts and attributes at any depth, by which it is recognised after an edit."""
        elements = list(self.element.iter("*"))
        texts = {(e.tag, text) for e in elements if (text := (e.text or "").strip())}
        return frozenset(texts | {(e.tag, *attribute) for e in elements for attribute in e.items()})

    def spell(self, attributes: Mapping[str, str], inner: str) -> str:
        """This element's own tags around other attributes and content."""
        span, characters = self._span, self._characters
        name_end = spans.name_end(characters, span)
        attributes_end = max((found.end() for found in spans.attributes(characters, span)), default=name_end)
        start = characters[span.start : name_end] + "".join(attributes.values())
        rest = characters[attributes_end : span.content_start]
        if span.content_start < span.end:
            return start + rest + inner + characters[span.content_end : span.end]
        return f"{start}{rest[:-2]}>{inner}</{characters[span.start + 1 : name_end]}>" if inner else start + rest

    @cached_property
    def _span(self) -> spans.Span:
        return self.record.span(self.element)

    @property
    def _characters(self) -> str:
        return self.record.text.characters
