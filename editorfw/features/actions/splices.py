"""Puts an element's own text at another place in its record. Only its indentation adapts."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Literal, NamedTuple
from xml.sax.saxutils import quoteattr

from editorfw.document import spans
from editorfw.document.encoding import Piece
from editorfw.document.lineage import Lineage
from editorfw.document.parser import Element, direct_text
from editorfw.document.paths import XML_NAMESPACE
from editorfw.document.record import Record
from editorfw.document.writer.values import Splice

Side = Literal["after", "before", "instead"]

_INDENTATION = re.compile(r"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>|(?<=[\r\n])([ \t]*+)(?![\r\n])", re.DOTALL)


class Spliced(NamedTuple):
    data: bytes
    lineage: Lineage
    #: Where the element begins in the new text.
    offset: int


def copied(record: Record, element: Element, renamed: Iterable[Splice]) -> Spliced:
    """With a copy after the element, to which ``renamed`` is applied."""
    span = record.span(element)
    return _inserted(record, _pieces(span.start, span.end, renamed), element, "after", None)


def moved(record: Record, element: Element, anchor: Element, side: Side, emptied: Element) -> Spliced:
    """``emptied`` is the element, or the outermost wrapper that goes with it."""
    characters, span = record.text.characters, record.span(element)
    old, new = (_lead(record, e).lstrip("\r\n") for e in (element, anchor))
    splices = [*_declarations(record, element, anchor)]
    if old != new and _lead(record, element) and _lead(record, anchor) and not _keeps_spaces(element):
        splices += _indentation(record, element, old, new)
    start, _, _, end = record.span(emptied)
    if (lead := _lead(record, emptied)) and (rest := spans.REST_OF_LINE.match(characters, end)):
        start, end = start - len(lead.lstrip("\r\n")), rest.end()
    return _inserted(record, _pieces(span.start, span.end, splices), anchor, side, Splice(start, end))


def _inserted(record: Record, content: list[Piece], anchor: Element, side: Side, removal: Splice | None) -> Spliced:
    characters, lead, (start, _, _, end) = record.text.characters, _lead(record, anchor), record.span(anchor)
    if side == "after":
        # A comment at the end of the line is about the element before it.
        remark = spans.REMARK_TO_LINE_END.match(characters, end) if lead else None
        start = end = remark.end() if remark else end
    elif side == "before":
        end = start
    is_earlier = removal is not None and removal.start < start
    head = [*_pieces(0, start, [removal] if removal and is_earlier else []), lead * (side == "after")]
    tail = [lead * (side == "before"), *_pieces(end, len(characters), [removal] if removal and not is_earlier else [])]
    # A copy is a new element, whatever it is made of.
    own = content if removal else [" " * _length(content)]
    return Spliced(record.text.assemble([*head, *content, *tail]), Lineage.of([*head, *own, *tail]), _length(head))


def _pieces(start: int, end: int, splices: Iterable[Splice]) -> list[Piece]:
    pieces: list[Piece] = []
    for splice in sorted(splices, key=lambda splice: splice.start):
        pieces += slice(start, splice.start), *splice.pieces
        start = splice.end
    return [*pieces, slice(start, end)]


def _length(pieces: list[Piece]) -> int:
    return sum(len(piece) if isinstance(piece, str) else piece.stop - piece.start for piece in pieces)


def _lead(record: Record, element: Element) -> str:
    return spans.lead(record.text.characters, record.span(element).start)


def _keeps_spaces(element: Element) -> bool:
    stated = (e.get(f"{{{XML_NAMESPACE}}}space") for e in (element, *element.iterancestors()))
    return next(filter(None, stated), "") == "preserve"


def _indentation(record: Record, element: Element, old: str, new: str) -> Iterator[Splice]:
    """Only between elements. In a text, the spaces are part of the value."""
    children = list(element.iterchildren("*"))
    if not children or direct_text(element) or element.get(f"{{{XML_NAMESPACE}}}space") == "preserve":
        return
    own = record.span(element)
    edges = [own.content_start, *(at for child in children for at in record.span(child)[::3]), own.content_end]
    for start, end in list(pairwise(edges))[::2]:
        for found in _INDENTATION.finditer(record.text.characters, start, end):
            if found[1] is not None and found[1].startswith(old):
                yield Splice(found.start(), found.start() + len(old), [new])
    for child in children:
        yield from _indentation(record, child, old, new)


def _declarations(record: Record, element: Element, anchor: Element) -> Iterator[Splice]:
    """The namespaces that the element has from its old ancestors, and would not get from its new ones."""
    characters, span = record.text.characters, record.span(element)
    old, new = (dict(parent.nsmap) if (parent := e.getparent()) is not None else {} for e in (element, anchor))
    own, end = {found[1] for found in spans.attributes(characters, span)}, spans.name_end(characters, span)
    for prefix, uri in {None: "", **old}.items():
        name = f"xmlns:{prefix}" if prefix else "xmlns"
        if new.get(prefix, "") == uri or name in own:
            continue
        if (
            f"{prefix}:" in characters[span.start : span.end]
            if prefix
            else any(not e.prefix for e in element.iter("*"))
        ):
            yield Splice(end, end, [f" {name}={record.text.with_references(quoteattr(uri))}"])
