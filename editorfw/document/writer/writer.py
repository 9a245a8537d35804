"""Writes a revision by splicing its changes into the record's own text."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from editorfw.document import spans
from editorfw.document.encoding import Piece
from editorfw.document.lineage import Lineage
from editorfw.document.parser import Element
from editorfw.document.qnames import XSI_TYPE
from editorfw.document.record import XML_SPACE, Record, attribute_name
from editorfw.document.writer.revision import Markup, Node, Revision
from editorfw.document.writer.serializer import Layout, Namespaces, Speller
from editorfw.document.writer.values import Splice, attribute_splices, text_splices

_INDENT = "  "
_SPACES = re.compile(r"[ \t]*")


class Written(NamedTuple):
    data: bytes
    #: None for a new document.
    pieces: list[Piece] | None

    @property
    def lineage(self) -> Lineage | None:
        """From the record to ``data``."""
        return None if self.pieces is None else Lineage.of(self.pieces)


def write(revision: Revision, prefixes: Mapping[str, str]) -> bytes:
    return write_with_lineage(revision, prefixes).data


def write_with_lineage(revision: Revision, prefixes: Mapping[str, str]) -> Written:
    """``prefixes`` suggests a prefix for each namespace that the document does not have yet."""
    record, speller = revision.record, Speller(revision.record, prefixes)
    if record is None:
        dtd, layout = revision.external_id, Layout("\n", _INDENT)
        root = speller.element(revision.root, {}, layout, outermost=not dtd, default=revision.default_namespace)
        doctype = f"<!DOCTYPE {re.split('[ />]', root[1:], maxsplit=1)[0]} {dtd}>\n" if dtd else ""
        return Written(f'<?xml version="1.0" encoding="UTF-8"?>\n{doctype}{root}\n'.encode(), None)
    span = record.span(record.root)
    pieces = _Writer(record, speller).element(revision.root, record.root)
    pieces = [slice(0, span.start), *pieces, slice(span.end, len(record.text.characters))]
    return Written(record.text.assemble(pieces), pieces)


class _Writer:
    def __init__(self, record: Record, speller: Speller) -> None:
        self.record = record
        self.speller = speller
        self.characters = record.text.characters

    def element(self, node: Node, element: Element) -> list[Piece]:
        span = self.record.span(element)
        if node.is_untouched:
            return [slice(span.start, span.end)]
        scope: Namespaces = dict(element.nsmap)
        splices = list(self._attributes(node, element, scope)) if node.attributes else []
        content = list(self._content(node, element, scope))
        if span.content_start < span.end:
            splices += content
        elif inside := [piece for splice in content for piece in splice.pieces if piece]:
            name = self.characters[span.start + 1 : spans.name_end(self.characters, span)]
            splices.append(Splice(span.end - len("/>"), span.end, [">", *inside, f"</{name}>"]))
        pieces: list[Piece] = []
        position = span.start
        for splice in sorted(splices, key=lambda splice: (splice.start, splice.end)):
            pieces += slice(position, max(position, splice.start)), *splice.pieces
            position = max(position, splice.end)
        return [*pieces, slice(position, span.end)]

    def _attributes(self, node: Node, element: Element, scope: Namespaces) -> Iterator[Splice]:
        span = self.record.span(element)
        unwritten, end, quote = dict(node.attributes), spans.name_end(self.characters, span), '"'
        declaration = ""
        if (named := unwritten.get(XSI_TYPE)) and element.get(XSI_TYPE) is not None:
            declaration, unwritten[XSI_TYPE] = self.speller.type_name(named, scope, quote)
        for found in spans.attributes(self.characters, span):
            end, quote = found.end(), found[2][0]
            if (name := attribute_name(found[1], scope)) not in unwritten:
                continue
            if (value := unwritten.pop(name)) is None:
                yield Splice(*found.span())
            else:
                yield from attribute_splices(self.record, found.span(2), value, self.speller)
        yield Splice(end, end, [declaration + self.speller.within(element).attributes(unwritten, scope, quote)])

    def _content(self, node: Node, element: Element, scope: Namespaces) -> Iterator[Splice]:
        if node.content is not None:
            yield from text_splices(self.record, element, node.content, self.speller)
        if not isinstance(node.content, Markup):
            splices = [
                splice
                for slot in node.visited
                if slot.element is not None and not slot.is_undisturbed
                for splice in self._slot(slot, slot.element, element, scope)
            ]
            yield from splices
            if removals := [splice for splice in splices if splice.pieces == ()]:
                yield from self._emptied_lines(sorted(removals))
        if appended := [child for child in node.appended if not child.removed]:
            yield self._append(node, element, appended, scope)

    def _slot(self, slot: Node, element: Element, parent: Element, scope: Namespaces) -> Iterator[Splice]:
        start, _, _, end = self.record.span(element)
        occupant = slot.occupant
        kept = [] if occupant.removed or occupant.element is None else self.element(occupant, occupant.element)
        if kept and not (slot.before or slot.after):
            yield Splice(start, end, kept)
            return
        layout = self._layout(element, parent)
        before, after = (
            [self.speller.within(parent, element).element(new, scope, layout) for new in side if not new.removed]
            for side in (slot.before, slot.after)
        )
        if kept:
            yield Splice(start, end, [*(new + layout.lead for new in before), *kept])
            yield self._after(end, layout, after)
        elif before or after:
            yield Splice(start, end, [layout.lead.join(before + after)])
        elif self.characters.startswith((">", "]>"), end) and "]" in self._text(slot.parent, parent):
            yield Splice(start, end, ["<!---->"])  # Joining the text on both sides could spell "]]>".
        else:
            yield Splice(start, end)

    def _text(self, node: Node | None, element: Element) -> str:
        return self.record.own_text(element) if node is None or node.content is None else node.content

    def _emptied_lines(self, removals: list[Splice]) -> Iterator[Splice]:
        """The lines that held nothing but removed elements."""
        first = previous_end = 0
        for start, end, _ in removals:
            if not previous_end or not _SPACES.fullmatch(self.characters, previous_end, start):
                first = start
            previous_end = end
            if (rest := spans.REST_OF_LINE.match(self.characters, end)) and (lead := self._lead(first)):
                yield Splice(first - len(lead.lstrip("\r\n")), rest.end())

    def _after(self, end: int, layout: Layout, elements: list[str]) -> Splice:
        # A comment at the end of the line is about the element before it, so the two stay together.
        if layout.lead and (remark := spans.REMARK_TO_LINE_END.match(self.characters, end)):
            end = remark.end()
        return Splice(end, end, [layout.lead + new for new in elements])

    def _append(self, node: Node, element: Element, children: list[Node], scope: Namespaces) -> Splice:
        span = self.record.span(element)
        speller = self.speller.within(element)
        if self._text(node, element).strip(XML_SPACE) or isinstance(node.content, Markup):
            inline = [speller.element(child, scope, Layout()) for child in children]
            return Splice(span.content_end, span.content_end, inline)
        content = self.characters[span.content_start : span.content_end]
        closing = content[len(content.rstrip(XML_SPACE)) :] if node.content is None else ""
        own = self._layout(element, element.getparent())
        if not own.lead and (lead := self._lead(span.content_end, span.content_start)):
            own = Layout(lead, self._unit)
        inner = own.deeper()
        pieces = [inner.lead + speller.element(child, scope, inner) for child in children]
        at = span.content_end - len(closing)
        return Splice(at, at, pieces if "\n" in closing or "\r" in closing else [*pieces, own.lead])

    def _layout(self, element: Element, parent: Element | None) -> Layout:
        lead = self._lead(self.record.span(element).start)
        if not lead:
            return Layout()
        if parent is None:
            return Layout(lead, self._unit)
        own, outer = lead.lstrip("\r\n"), self._lead(self.record.span(parent).start).lstrip("\r\n")
        return Layout(lead, own[len(outer) :] if own.startswith(outer) and outer else self._unit)

    def _lead(self, position: int, limit: int = 0) -> str:
        return spans.lead(self.characters, position, limit)

    @cached_property
    def _unit(self) -> str:
        """One level of indentation: that of the first element that begins a line."""
        root = self.record.root
        outer = self._lead(self.record.span(root).start).lstrip("\r\n")
        leads = (self._lead(self.record.span(element).start) for element in root.iterdescendants("*"))
        return next(filter(None, leads), outer + _INDENT).lstrip("\r\n").removeprefix(outer)
