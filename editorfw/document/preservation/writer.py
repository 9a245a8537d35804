"""Puts the changed document together from stretches of the original and new text."""

import re
from collections.abc import Iterator
from itertools import pairwise

from lxml import etree

from editorfw.document import spans
from editorfw.document.encoding import Piece
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element
from editorfw.document.paths import namespace_of
from editorfw.document.preservation.content import Content, Contents, source_of
from editorfw.document.preservation.matching import Matching
from editorfw.document.preservation.tags import StartTag
from editorfw.document.preservation.text import respell
from editorfw.document.record import Record
from editorfw.document.writer.serializer import Namespaces, Speller
from editorfw.document.writer.values import Splice

_LINE_END = re.compile(r"[ \t]*(?:\r\n?|\n)|")


class Writer:
    def __init__(self, record: Record) -> None:
        self._record = record
        self._characters = record.text.characters
        self._speller = Speller(record, {})
        self._contents = Contents(record)
        self._matching = Matching(self._contents)

    def document(self, root: Element, *, is_same: bool) -> list[Piece]:
        """If the root ``is_same``, only what stands around it can have changed."""
        old = self._record.root
        before, after = (_siblings(root, preceding=side) if root.getparent() is None else [] for side in (True, False))
        old_before, old_after = (_siblings(old, preceding=side) for side in (True, False))
        # Serialising an element, and most stylesheets, drop them all without meaning to.
        sides = [list(map(source_of, side)) for side in (before, after, old_before, old_after)]
        keeps_all = not (before or after) or sides[:2] == sides[2:]
        if is_same and keeps_all:
            return [slice(0, len(self._characters))]
        span, size = self._record.span(old), len(self._characters)
        element: list[Piece] = [slice(span.start, span.end)]
        if not is_same:
            self._matching.align(old, root)
            element = self._edited(old, root, {}) if self._can_become(old, root) else self._new(root, {})
        if keeps_all:
            return [slice(0, span.start), *element, slice(span.end, size)]
        head, tail = (
            self._outside(slice(0, span.start), old_before, before),
            self._outside(slice(span.end, size), old_after, after),
        )
        return [*head, *element, *tail]

    def _node(self, new: Element, scope: Namespaces) -> list[Piece]:
        if not isinstance(new.tag, str):
            return [self._remark(new)]
        if (match := self._matching.find(new)) is None or not self._can_become(match.node, new):
            return self._new(new, scope)
        if not match.is_exact:
            return self._edited(match.node, new, scope)
        span, tag = self._record.span(match.node), StartTag(self._record, self._speller, scope)
        tag.carry(match.node)
        end = spans.name_end(self._characters, span)
        return [slice(span.start, end), tag.added, slice(end, span.end)]

    def _can_become(self, old: Element, new: Element) -> bool:
        """An element that changes its namespace would need its declarations rewritten."""
        return namespace_of(str(old.tag)) == namespace_of(str(new.tag))

    def _new(self, new: Element, scope: Namespaces) -> list[Piece]:
        tag = StartTag(self._record, self._speller, scope)
        (name, rest), (nodes, texts) = tag.of_new(new), self._contents.of(new)
        if not nodes and not texts[0]:
            return [f"<{name}{rest}/>"]
        pieces: list[Piece] = [f"<{name}{rest}>", self._speller.content(texts[0])]
        for node, text in zip(nodes, texts[1:], strict=True):
            pieces += *self._node(node, tag.scope), self._speller.content(text)
        return [*pieces, f"</{name}>"]

    def _edited(self, old: Element, new: Element, scope: Namespaces) -> list[Piece]:
        span, tag = self._record.span(old), StartTag(self._record, self._speller, scope)
        tag.carry(old)
        name, splices = tag.changes(old, new)
        content = list(self._content(old, new, tag.scope))
        if span.content_start < span.end:
            splices.append(Splice(span.content_start, span.content_end, content))
            length = spans.name_end(self._characters, span) - span.start - 1
            splices += [Splice(at := span.content_end + len("</"), at + length, [name])] if old.tag != new.tag else []
        elif len(new) or new.text:
            splices.append(Splice(span.end - len("/>"), span.end, [">", *content, f"</{name}>"]))
        return _spliced(slice(span.start, span.end), splices)

    def _content(self, old: Element, new: Element, scope: Namespaces) -> Iterator[Piece]:
        before, after, origins, stable = self._matching.align(old, new)
        span, places = self._record.span(old), self._contents.places(old, before.nodes)
        starts, ends = [span.content_start, *(p.stop for p in places)], [*(p.start for p in places), span.content_end]
        is_at_home = {None: "", **scope} == {None: "", **old.nsmap}

        def node(j: int) -> list[Piece]:
            if j in origins and not isinstance(after.nodes[j].tag, str):
                return [places[origins[j]]]
            if is_at_home and j in origins and self._matching.find(after.nodes[j]) == (before.nodes[origins[j]], True):
                return [places[origins[j]]]
            return self._node(after.nodes[j], scope)

        for (i, j), (next_i, next_j) in pairwise([(-1, -1), *stable, (len(before.nodes), len(after.nodes))]):
            gaps, texts = [slice(starts[n], ends[n]) for n in range(i + 1, next_i + 1)], after.texts[j + 1 : next_j + 1]
            if texts == before.texts[i + 1 : next_i + 1]:
                spelled: list[list[Piece]] = [[gap] for gap in gaps]
            else:
                spelled = respell(self._record, self._speller, gaps, texts)
            for n, pieces in enumerate(spelled, j + 1):
                yield from pieces
                yield from node(n) if n < len(after.nodes) else ()

    def _outside(self, stretch: slice, old: list[Element], new: list[Element]) -> list[Piece]:
        """The comments and instructions before or after the root. The declaration and the DOCTYPE stay."""
        places, newline = list(spans.remarks(self._characters, stretch)), self._record.newline
        stable = self._matching.align_contents(Content(old, []), Content(new, [])).stable
        splices = []
        for (i, j), (next_i, next_j) in pairwise([(-1, -1), *stable, (len(old), len(new))]):
            removed, added = places[i + 1 : next_i], [self._remark(node) for node in new[j + 1 : next_j]]
            if removed and added:
                splices.append(Splice(removed[0].start, removed.pop(0).stop, [newline.join(added)]))
            elif added and next_i < len(old):
                splices.append(Splice(at := places[next_i].start, at, [text + newline for text in added]))
            elif added and stretch.start:
                splices.append(
                    Splice(at := places[-1].stop if old else stretch.start, at, [newline + t for t in added])
                )
            elif added:
                splices.append(Splice(stretch.stop, stretch.stop, [text + newline for text in added]))
            for place in removed:
                line_end = _LINE_END.match(self._characters, place.stop)
                splices.append(Splice(place.start, line_end.end() if line_end else place.stop))
        return _spliced(stretch, splices)

    def _remark(self, node: Element) -> str:
        """A comment, an instruction or a reference."""
        text = etree.tostring(node, encoding="unicode", with_tail=False)
        if not self._record.text.can_encode(text):
            raise DocumentError(f"{text[:80]} cannot be written in {self._record.text.encoding.upper()}")
        return text.replace("\n", self._record.newline)


def _siblings(root: Element, *, preceding: bool) -> list[Element]:
    return list(root.itersiblings(preceding=preceding))[:: -1 if preceding else 1]


def _spliced(stretch: slice, splices: list[Splice]) -> list[Piece]:
    pieces: list[Piece] = []
    position = stretch.start
    for start, end, own in sorted(splices, key=lambda splice: splice[:2]):
        pieces += slice(position, start), *own
        position = end
    return [*pieces, slice(position, stretch.stop)]
