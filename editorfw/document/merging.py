"""Merges two edits of one record in its source text, so that neither loses a byte."""

import hashlib
import re
from bisect import bisect_left
from collections.abc import Callable, Hashable, Mapping
from typing import NamedTuple

from editorfw.document.aligning import align
from editorfw.document.errors import DocumentError
from editorfw.document.parsing import Element
from editorfw.document.parts import Part, Role
from editorfw.document.paths import XML_NAMESPACE
from editorfw.document.record import XML_SPACE, Record
from editorfw.document.spans import REMARK_TO_LINE_END

MINE, THEIRS = "mine", "theirs"

Roles = Callable[[Element], Mapping[Element, Role]]

_OWN_LINE = re.compile(r"(?:\r\n?|\n)[ \t]*$")


class Clash(NamedTuple):
    #: Changes with their value, so that a choice only counts against what the user saw.
    key: str
    #: From the one side that has the element.
    element: Element
    role: Role
    attribute: str | None
    #: The values as people read them; None where it was removed.
    mine: str | None
    theirs: str | None
    is_order: bool = False


class Merged(NamedTuple):
    data: bytes
    #: Those that ``choices`` did not settle. While there are any, ``data`` must not be stored.
    clashes: list[Clash]


def merge(base: bytes | None, mine: bytes, theirs: bytes, roles: Roles, choices: Mapping[str, str]) -> Merged:
    """Without a ``base``, both have made the record anew. ``choices`` holds MINE or THEIRS for a clash's key."""
    if base == theirs or mine == theirs:
        return Merged(mine, [])
    if base == mine:
        return Merged(theirs, [])
    my_root = _root(mine, roles)
    try:
        merger, their_root = _Merger(choices), _root(theirs, roles)
        base_root = my_root.bare() if base is None else _root(base, roles)
        if base_root.element.tag == my_root.element.tag == their_root.element.tag:
            data = _replace_root(their_root, merger.element(base_root, my_root, their_root, ""))
            Record(data)
            return Merged(data, merger.clashes)
    except DocumentError:
        pass
    merger = _Merger(choices)
    texts = [data.decode(errors="replace") for data in (mine, theirs)]
    return Merged(mine if merger.mine_wins("", my_root, None, texts[0], texts[1]) else theirs, merger.clashes)


class _Merger:
    def __init__(self, choices: Mapping[str, str]) -> None:
        self._choices = choices
        self.clashes: list[Clash] = []

    def mine_wins(
        self, path: str, part: Part, attribute: str | None, mine: str | None, theirs: str | None, is_order: bool = False
    ) -> bool:
        key = hashlib.sha256(repr((path, attribute, theirs)).encode()).hexdigest()[:16]
        if self._choices.get(key) not in (MINE, THEIRS):
            self.clashes.append(Clash(key, part.element, part.role, attribute, mine, theirs, is_order))
        return self._choices.get(key) == MINE

    def element(self, base: Part, mine: Part, theirs: Part, path: str) -> str:
        if mine.source in (base.source, theirs.source):
            return theirs.source
        if not base.is_bare and not base.element.nsmap.items() <= theirs.element.nsmap.items():
            raise DocumentError("prefixes have changed their meaning")
        if theirs.source == base.source:
            return mine.source
        return theirs.spell(self._attributes(base, mine, theirs, path), self._inner(base, mine, theirs, path))

    def _attributes(self, base: Part, mine: Part, theirs: Part, path: str) -> dict[str, str]:
        merged = dict(theirs.attributes)
        for name in {**base.attributes, **mine.attributes}:
            old, my, their = (_attribute_value(part, name) for part in (base, mine, theirs))
            if my not in (old, their) and (their == old or self.mine_wins(path, mine, name, my, their)):
                if my is None:
                    del merged[name]
                else:
                    merged[name] = mine.attributes[name]
        return merged

    def _inner(self, base: Part, mine: Part, theirs: Part, path: str) -> str:
        if mine.inner in (base.inner, theirs.inner):
            return theirs.inner
        if theirs.inner == base.inner:
            return mine.inner
        for frame, other in ((theirs, mine), (mine, theirs)):
            if _only_children_changed(base, other) and (frame.children or not frame.is_mixed):
                return self._children(base, frame, other, frame is mine, path)
        if (my := _readable(mine, True)) == (their := _readable(theirs, True)) and not mine.children:
            return theirs.inner
        return mine.inner if self.mine_wins(path, mine, None, my, their) else theirs.inner

    def _children(self, base: Part, frame: Part, other: Part, frame_is_mine: bool, path: str) -> str:
        """Takes the other side's changes to the children into the frame's text."""

        def sides(own: Part, others: Part) -> tuple[Part, Part]:
            return (own, others) if frame_is_mine else (others, own)

        in_frame, in_other = align(base.children, frame.children), align(base.children, other.children)
        texts: dict[Part, str | None] = {child: child.source for child in frame.children}
        # For each of the other side's children, the frame's version of it, or its own text if there is none.
        twins: dict[Part, Part | str | None] = {}
        for n, old in enumerate(base.children):
            own, others, at = in_frame.get(old), in_other.get(old), f"{path}/{n}"
            if own and others:
                texts[own], twins[others] = self.element(old, *sides(own, others), at), own
            elif own:
                texts[own] = self._against_removal(old, own, frame_is_mine, at)
            elif others:
                twins[others] = self._against_removal(old, others, not frame_is_mine, at)
        stayed = set(in_frame.values())
        added = {_identity(child): child for child in frame.children if child not in stayed}
        for n, others in enumerate(other.children):
            if others not in twins:
                twins[others] = (own := added.pop(_identity(others), None)) or others.source
                if own:
                    texts[own] = self.element(own.bare(), *sides(own, others), f"{path}/new{n}")
        order = self._order(base, frame, other, in_frame, in_other, frame_is_mine, path)
        return _assemble(frame, other, order, texts, twins)

    def _against_removal(self, base: Part, kept: Part, is_mine: bool, path: str) -> str | None:
        """One side has removed an element that the other has kept."""
        if kept.source == base.source:
            return None
        if base.role.repeats or not (base.children and kept.attributes == base.attributes):
            values = (_readable(kept), None) if is_mine else (None, _readable(kept))
            return kept.source if self.mine_wins(path, kept, None, *values) == is_mine else None
        # A wrapper went with its last value, which says nothing against other values in it.
        inner = self._inner(base, *((kept, base.emptied()) if is_mine else (base.emptied(), kept)), path)
        return kept.spell(kept.attributes, inner) if inner.strip(XML_SPACE) else None

    def _order(
        self,
        base: Part,
        frame: Part,
        other: Part,
        in_frame: dict[Part, Part],
        in_other: dict[Part, Part],
        frame_is_mine: bool,
        path: str,
    ) -> list[Part]:
        """The frame's children, after the rows that the other side has moved have traded places."""
        groups: dict[Hashable, list[Part]] = {}
        for old in base.children:
            if old in in_frame and old in in_other:
                groups.setdefault(old.role.key, []).append(old)
        place = {child: n for side in (frame, other) for n, child in enumerate(side.children)}
        order = list(frame.children)
        for n, rows in enumerate(groups.values()):
            own = sorted(rows, key=lambda row: place[in_frame[row]])
            others = sorted(rows, key=lambda row: place[in_other[row]])
            if others in (rows, own):
                continue
            if own != rows:
                mine, theirs = (own, others) if frame_is_mine else (others, own)
                values = ["\n".join(map(_readable, side)) for side in (mine, theirs)]
                if self.mine_wins(f"{path}/order{n}", rows[0], None, values[0], values[1], True) == frame_is_mine:
                    continue
            for slot, occupant in zip(own, others, strict=True):
                order[place[in_frame[slot]]] = in_frame[occupant]
        return order


def _assemble(
    frame: Part, other: Part, order: list[Part], texts: dict[Part, str | None], twins: dict[Part, Part | str | None]
) -> str:
    """What only the other side has follows the child that it follows there."""
    following: dict[Part | None, list[str]] = {}
    anchor = None
    for gap, child in zip(other.gaps, other.children, strict=False):
        if isinstance(twin := twins[child], Part):
            anchor = twin
        elif twin:
            lead = _OWN_LINE.search(gap)
            following.setdefault(anchor, []).append((lead[0] if lead else "") + twin)
    pieces, waiting = [], following.get(None, [])
    gaps = [*frame.gaps[:-1], frame.gaps[-1] or ("" if frame.children else other.gaps[-1])]
    for gap, next_child in zip(gaps, [*order, None], strict=True):
        # A comment at the end of a line stays with what stands before it.
        remark = found[0] if waiting and (found := REMARK_TO_LINE_END.match(gap)) else ""
        text, gap = texts[next_child] if next_child else "", gap[len(remark) :]
        pieces += [remark, *waiting, _OWN_LINE.sub("", gap) if text is None else gap + text]
        waiting = following.get(next_child, []) if next_child else []
    return "".join(pieces)


def _only_children_changed(base: Part, edited: Part) -> bool:
    if base.is_mixed or edited.is_mixed:
        return base.gaps == edited.gaps
    return "".join("".join(base.gaps).split()) == "".join("".join(edited.gaps).split())


def _identity(part: Part) -> Hashable:
    """Two additions with one identity are one element."""
    return (part.role.key, part.source) if part.role.repeats else (part.role.key,)


def _attribute_value(part: Part, name: str) -> str | None:
    if name not in part.attributes:
        return None
    prefix, _, local = name.rpartition(":")
    uri = XML_NAMESPACE if prefix == "xml" else part.element.nsmap.get(prefix)
    return part.element.get(f"{{{uri}}}{local}" if prefix else local, part.attributes[name].strip())


def _readable(part: Part, only_content: bool = False) -> str:
    if part.children and part.is_mixed:
        return part.inner
    if only_content and not part.children:
        return "" if part.is_emptied else part.record.own_text(part.element)
    texts = [text for e in part.element.iter("*") for text in (part.record.own_text(e).strip(),) if text]
    return ", ".join(texts) or part.source


def _root(data: bytes, roles: Roles) -> Part:
    record = Record(data)
    return Part(record, record.root, roles(record.root))


def _replace_root(root: Part, source: str) -> bytes:
    text, span = root.record.text, root.record.span(root.element)
    head = _shared_length(root.source, source)
    tail = _shared_length(root.source[head:][::-1], source[head:][::-1])
    changed = text.with_references(source[head : len(source) - tail])
    return text.assemble([slice(0, span.start + head), changed, slice(span.end - tail, len(text.characters))])


def _shared_length(one: str, other: str) -> int:
    return bisect_left(range(1, len(one) + 1), True, key=lambda length: not other.startswith(one[:length]))
