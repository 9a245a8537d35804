"""An element as pieces of source text, for merging."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from editorfw.document import spans
from editorfw.document.lineage import Lineage
from editorfw.document.merging.excerpts import Excerpt
from editorfw.document.parser import Element
from editorfw.document.record import XML_SPACE, Record


class Role(NamedTuple):
    """What an element is to a form. Elements of different roles are never versions of each other."""

    key: Hashable
    #: Whether its parent can have many in this role.
    repeats: bool = True
    #: Whether it stands for a ticked item, which is never edited into another one.
    is_choice: bool = False


Roles = Callable[[Element], Role | None]


@dataclass(frozen=True, eq=False)
class Part:
    record: Record
    element: Element
    roles: Roles | None
    #: From the base to the version that it is part of.
    lineage: Lineage | None
    #: Stand for an element that is not there, without its content or also without its attributes.
    is_emptied: bool = False
    is_bare: bool = False

    def emptied(self) -> Self:
        return replace(self, is_emptied=True)

    def bare(self) -> Self:
        return replace(self, is_emptied=True, is_bare=True)

    @cached_property
    def role(self) -> Role:
        return (self.roles and self.roles(self.element)) or Role(str(self.element.tag))

    @property
    def is_mapped(self) -> bool:
        return bool(self.roles and self.roles(self.element))

    @property
    def start(self) -> int:
        return self._span.start

    @cached_property
    def source(self) -> str:
        if self.is_emptied:
            return "".join(self.spell(self.attributes, []))
        return self._excerpt(self._span.start, self._span.end)

    @cached_property
    def inner(self) -> str:
        return "" if self.is_emptied else self._excerpt(self._span.content_start, self._span.content_end)

    @cached_property
    def attributes(self) -> dict[str, str]:
        """Each one's source with the space before it, by its name as it is spelled."""
        found = () if self.is_bare else spans.attributes(self._characters, self._span)
        return {attribute[1]: self._excerpt(*attribute.span()) for attribute in found}

    @cached_property
    def children(self) -> list["Part"]:
        found = () if self.is_emptied else self.element.iterchildren("*")
        return [Part(self.record, child, self.roles, self.lineage) for child in found]

    @cached_property
    def gaps(self) -> list[str]:
        """What stands before each child, and after the last."""
        if self.is_emptied:
            return [""]
        starts = [self._span.content_start, *(child._span.end for child in self.children)]
        ends = [*(child._span.start for child in self.children), self._span.content_end]
        return [self._excerpt(start, end) for start, end in zip(starts, ends, strict=True)]

    @cached_property
    def is_mixed(self) -> bool:
        return not self.is_emptied and bool(self.record.own_text(self.element).strip())

    @cached_property
    def texts(self) -> frozenset[tuple[object, ...]]:
        return frozenset((e.tag, text) for e in self.element.iter("*") if (text := (e.text or "").strip()))

    @cached_property
    def facts(self) -> frozenset[tuple[object, ...]]:
        """Its texts and attributes at any depth, by which it is recognised after an edit."""
        return self.texts | {(e.tag, *attribute) for e in self.element.iter("*") for attribute in e.items()}

    @cached_property
    def meaning(self) -> Hashable:
        """The same however it is indented, quoted or escaped."""
        return _meaning(self.element)

    def says_the_same(self, other: "Part") -> bool:
        return self.source == other.source or self.meaning == other.meaning

    def spell(self, attributes: Mapping[str, str], inner: Sequence[str]) -> list[str]:
        """This element's own tags around other attributes and content."""
        span, excerpt = self._span, self._excerpt
        name_end = spans.name_end(self._characters, span)
        attributes_end = max((found.end() for found in spans.attributes(self._characters, span)), default=name_end)
        start = [excerpt(span.start, name_end), *attributes.values()]
        if span.content_start < span.end:
            return [*start, excerpt(attributes_end, span.content_start), *inner, excerpt(span.content_end, span.end)]
        if not any(inner):
            return [*start, excerpt(attributes_end, span.end)]
        name = self._characters[span.start + 1 : name_end]
        return [*start, excerpt(attributes_end, span.end - len("/>")), ">", *inner, f"</{name}>"]

    def _excerpt(self, start: int, end: int) -> Excerpt:
        return Excerpt.of(self.record.text, start, end)

    @cached_property
    def _span(self) -> spans.Span:
        return self.record.span(self.element)

    @property
    def _characters(self) -> str:
        return self.record.text.characters


def _meaning(element: Element) -> Hashable:
    if not isinstance(element.tag, str):
        return repr(element)  # A comment, an instruction or an entity, as it is written
    texts = (element.text or "", *(child.tail or "" for child in element))
    is_layout = len(element) and not "".join(texts).strip(XML_SPACE)
    return element.tag, frozenset(element.items()), () if is_layout else texts, tuple(map(_meaning, element))
