"""Rewrites one stored value. All that the edit left alone keeps its spelling, and comments keep their place."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from html.entities import html5
from itertools import accumulate
from typing import Literal, NamedTuple
from xml.sax.saxutils import unescape

from editorfw.document import spans
from editorfw.document.encoding import Piece
from editorfw.document.parser import Element
from editorfw.document.record import XML_SPACE, Record, unix_lines
from editorfw.document.writer.revision import AddedMarkup, Markup
from editorfw.document.writer.serializer import Speller
from editorfw.document.writer.textdiff import Change, applied, changes

_CDATA_OPEN, _CDATA_CLOSE = "<![CDATA[", "]]>"
_WORDS_AND_EDGES = re.compile(r"[ \t\r\n]+|.*[^ \t\r\n]", re.DOTALL)
_NAMED_REFERENCE = re.compile(r"(&[^\s&;#<>\"']+;)")
#: All in markup but its text, as long as that is spelled in the plainest way.
_NOT_TEXT = re.compile(
    r"""<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>|<(?:[^>"']|"[^"]*"|'[^']*')*+>|&(?!lt;|gt;|amp;)[^;]*;""", re.DOTALL
)
#: No text holds it, and no encoding can write it.
_PLACEHOLDER = "\ud800"

Spell = Callable[[str], str]


class Splice(NamedTuple):
    start: int
    end: int
    pieces: Sequence[Piece] = ()


class _Unit(NamedTuple):
    """A stretch of the source, and the text that it stands for."""

    start: int
    end: int
    text: str
    #: An "unread" reference stands for itself, since its meaning is in a DTD.
    kind: Literal["plain", "cdata", "reference", "unread"] = "plain"


def text_splices(record: Record, element: Element, value: str, speller: Speller) -> list[Splice]:
    span = record.span(element)
    if isinstance(value, AddedMarkup):
        return _added_markup_splices(record, element, value, speller)
    if isinstance(value, Markup):
        units = [_Unit(span.content_start, span.content_end, record.inner_markup(element))]
        return _splices(record, units, value, span.content_start, lambda text: speller.content(Markup(text)))
    source = record.text.characters[span.content_start : span.content_end]
    if not len(element) and source == speller.content(element.text or "") and record.text.is_spelled_by_codec:
        # It has no spelling of its own to keep.
        return [Splice(span.content_start, span.content_end, [speller.content(value)])]
    children = [record.span(child) for child in element.iterchildren("*")]
    starts = [span.content_start, *(child.end for child in children)]
    ends = [*(child.start for child in children), span.content_end]
    units = [unit for gap in zip(starts, ends, strict=True) for unit in _units(record, *gap, split=bool(children))]
    if children:
        # Among elements, an unread entity may well stand for more elements, and so is no part of the text.
        units = [unit for unit in units if unit.kind != "unread"]
        words = [n for n, unit in enumerate(units) if unit.text.strip(XML_SPACE)]
        units = units[words[0] : words[-1] + 1] if words else []
    return _splices(record, units, value, span.content_start, speller.content, is_text=True)


def _added_markup_splices(record: Record, element: Element, value: str, speller: Speller) -> list[Splice]:
    """Each tag is edited in as one more character, so that the text around it keeps its spelling."""
    span, tags = record.span(element), iter(_NOT_TEXT.findall(value))

    def spell(text: str) -> str:
        first, *others = map(speller.content, text.split(_PLACEHOLDER))
        return first + "".join(speller.content(Markup(next(tags))) + other for other in others)

    units, text = list(_units(record, span.content_start, span.content_end)), _NOT_TEXT.sub(_PLACEHOLDER, value)
    return _splices(record, units, unescape(text), span.content_start, spell, is_text=True)


def attribute_splices(record: Record, quoted: tuple[int, int], value: str, speller: Speller) -> list[Splice]:
    start, end = quoted[0] + 1, quoted[1] - 1
    characters = record.text.characters
    units = [
        unit if characters.startswith("&#", unit.start) else unit._replace(text=re.sub(r"[\t\n]", " ", unit.text))
        for unit in _units(record, start, end)
    ]
    return _splices(record, units, value, start, lambda text: speller.attribute_value(text, characters[end]))


def _units(record: Record, start: int, end: int, *, split: bool = False) -> Iterator[_Unit]:
    """The pieces that make up a value. Comments add nothing to it, and so stay."""
    characters = record.text.characters
    for found in spans.CONTENT_UNIT.finditer(characters, start, end):
        source = found[0]
        if source.startswith(_CDATA_OPEN):
            yield _Unit(*found.span(), unix_lines(source[len(_CDATA_OPEN) : -len(_CDATA_CLOSE)]), "cdata")
        elif source.startswith("&"):
            text = record.expand(source)
            yield _Unit(*found.span(), source, "unread") if text is None else _Unit(*found.span(), text, "reference")
        elif not source.startswith("<"):
            for run in _WORDS_AND_EDGES.finditer(characters, *found.span()) if split else [found]:
                yield _Unit(*run.span(), unix_lines(run[0]))


def _splices(
    record: Record, units: list[_Unit], value: str, home: int, spell: Spell, *, is_text: bool = False
) -> list[Splice]:
    units = units or [_Unit(home, home, "")]
    old, offsets = "".join(unit.text for unit in units), [0, *accumulate(len(unit.text) for unit in units)]
    found = changes(old, value)
    if unread := {unit.text for unit in units if unit.kind == "unread"}:
        found = _whole_references(found, old, value)
        spell = _with_references(spell, unread, record)
    touched: dict[int, list[Change]] = {}
    for start, end, text in found:
        for n, bears in _affected(units, offsets, start, end):
            part = max(start - offsets[n], 0), min(end, offsets[n + 1]) - offsets[n]
            touched.setdefault(n, []).append(Change(*part, text if bears else ""))
    splices = [
        splice
        for n, own in touched.items()
        for splice in (_in_cdata if units[n].kind == "cdata" else _in_unit)(record, units[n], own, spell)
    ]
    return list(_without_fusing(record, splices, is_text))


def _affected(units: list[_Unit], offsets: list[int], start: int, end: int) -> list[tuple[int, bool]]:
    """The numbers of the units that a change touches, and for each whether it takes the new text."""
    if start == end:
        return [(max(bisect_left(offsets, start) - 1, 0), True)]
    numbers = range(bisect_right(offsets, start) - 1, bisect_left(offsets, end))
    bearer = next((n for n in numbers if units[n].text.strip(XML_SPACE)), numbers[0])
    return [(n, n == bearer) for n in numbers]


def _in_unit(record: Record, unit: _Unit, found: list[Change], spell: Spell) -> list[Splice]:
    if unit.kind == "plain":
        place = _places(record, unit.start, unit.end)
        return [Splice(place(start), place(end), [spell(text)]) for start, end, text in found]
    if all(start == end and start in (0, len(unit.text)) for start, end, _ in found):
        return [Splice(at := unit.end if start else unit.start, at, [spell(text)]) for start, _, text in found]
    return [Splice(unit.start, unit.end, [spell(applied(unit.text, found))])]


def _in_cdata(record: Record, unit: _Unit, found: list[Change], spell: Spell) -> list[Splice]:
    place = _places(record, unit.start + len(_CDATA_OPEN), unit.end - len(_CDATA_CLOSE))
    result, typed = applied(unit.text, found), "".join(change.text for change in found)
    if result and _CDATA_CLOSE not in result and "\r" not in typed and record.text.can_encode(typed):
        return [Splice(place(start), place(end), [text.replace("\n", record.newline)]) for start, end, text in found]
    # What a section cannot hold stands between two of them.
    pieces: list[Piece] = []
    position = 0
    for start, end, text in (*found, Change(len(unit.text), len(unit.text), "")):
        pieces += (_CDATA_OPEN, slice(place(position), place(start)), _CDATA_CLOSE) if position < start else ()
        pieces.append(spell(text))
        position = end
    return [Splice(unit.start, unit.end, pieces)]


def _places(record: Record, start: int, end: int) -> Callable[[int], int]:
    """From a position in a unit's text to that in the source, where a line end may take two characters."""
    source = record.text.characters[start:end]
    doubles = [found.start() - n for n, found in enumerate(re.finditer("\r\n", source))]
    return lambda position: start + position + bisect_left(doubles, position)


def _without_fusing(record: Record, splices: list[Splice], is_text: bool) -> Iterator[Splice]:
    """Keeps what an edit brings together from spelling "]]>", which text must not hold, or one CRLF."""
    characters, tail, position = record.text.characters, "", 0
    for n, (start, end, pieces) in enumerate(splices):
        tail = (tail + characters[max(position, start - 2) : start])[-2:]
        text = "".join(piece if isinstance(piece, str) else characters[piece] for piece in pieces)
        limit = splices[n + 1].start if n + 1 < len(splices) else len(characters)
        following = characters[end : min(end + 2, limit)]
        if tail.endswith("\r") and text.startswith("\n"):
            pieces = ["\n", *pieces]
        tail = (tail + text)[-2:]
        if tail.endswith("\r") and following.startswith("\n"):
            pieces, tail = [*pieces, "\n"], "\n"
        elif is_text and _CDATA_CLOSE in tail + following:
            pieces, tail = [*pieces, following[: following.index(">")], "&gt;"], ""
            end += following.index(">") + 1
        position = end
        yield Splice(start, end, pieces)


def _whole_references(found: list[Change], old: str, new: str) -> list[Change]:
    """The same edit, in changes that cut no reference in two."""
    inner_old, inner_new = (
        {n for reference in _NAMED_REFERENCE.finditer(text) for n in range(reference.start() + 1, reference.end())}
        for text in (old, new)
    )
    widened: list[Change] = []
    shift, opened = 0, None
    for n, (start, end, text) in enumerate(found):
        while not opened and (start in inner_old or start + shift in inner_new):
            start, text = start - 1, old[start - 1] + text
        opened = opened or (start, start + shift)
        shift += len(text) - (end - start)
        limit = found[n + 1].start if n + 1 < len(found) else len(old)
        while end < limit and (end in inner_old or end + shift in inner_new):
            end += 1
        if end not in inner_old and end + shift not in inner_new:
            widened.append(Change(opened[0], end, new[opened[1] : end + shift]))
            opened = None
    return widened


def _with_references(spell: Spell, unread: set[str], record: Record) -> Spell:
    """Where a value shows references as they are spelled, one that is moved or typed is a reference too."""
    has_dtd = any(reference[1:-1] not in record.entities for reference in unread)

    def is_reference(text: str) -> bool:
        is_usual = has_dtd and text.startswith("&") and text[1:] in html5 and text.endswith(";")
        return text in unread or (is_usual and record.expand(text) is None)

    return lambda text: "".join(part if is_reference(part) else spell(part) for part in _NAMED_REFERENCE.split(text))
