"""Rewrites one stored value, keeping the references, CDATA sections and comments around the change."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from editorfw.document import spans
from editorfw.document.encoding import Piece
from editorfw.document.parsing import Element
from editorfw.document.record import XML_SPACE, Record, unix_lines
from editorfw.document.spelling import Speller

_CDATA_OPEN, _CDATA_CLOSE = "<![CDATA[", "]]>"
_WORDS_AND_EDGES = re.compile(r"[ \t\r\n]+|.*[^ \t\r\n]", re.DOTALL)


class Splice(NamedTuple):
    start: int
    end: int
    pieces: Sequence[Piece] = ()


class _Unit(NamedTuple):
    start: int
    end: int
    source: str
    text: str


def text_splices(record: Record, element: Element, value: str, speller: Speller) -> list[Splice]:
    span = record.span(element)
    children = [record.span(child) for child in element.iterchildren("*")]
    starts = [span.content_start, *(child.end for child in children)]
    ends = [*(child.start for child in children), span.content_end]
    units = [unit for gap in zip(starts, ends, strict=True) for unit in _units(record, *gap, split=bool(children))]
    if children:
        words = [n for n, unit in enumerate(units) if unit.text.strip(XML_SPACE)]
        units = units[words[0] : words[-1] + 1] if words else []

    def spell(text: str, replaced: Sequence[_Unit]) -> str:
        was_cdata = any(unit.source.startswith(_CDATA_OPEN) for unit in replaced)
        if was_cdata and text and _CDATA_CLOSE not in text and "\r" not in text and record.text.can_encode(text):
            return _CDATA_OPEN + text.replace("\n", record.newline) + _CDATA_CLOSE
        return speller.content(text)

    return _splices(units, value, span.content_start, spell)


def attribute_splices(record: Record, quoted: tuple[int, int], value: str, speller: Speller) -> list[Splice]:
    start, end = quoted[0] + 1, quoted[1] - 1
    units = [
        unit if unit.source.startswith("&#") else unit._replace(text=re.sub(r"[\t\n]", " ", unit.text))
        for unit in _units(record, start, end)
    ]
    quote = record.text.characters[end]
    return _splices(units, value, start, lambda text, _: speller.attribute_value(text, quote))


def _units(record: Record, start: int, end: int, *, split: bool = False) -> Iterator[_Unit]:
    """The pieces that make up a value. Comments and unknown entities add nothing to it, and so stay."""
    characters = record.text.characters
    for found in spans.CONTENT_UNIT.finditer(characters, start, end):
        source = found[0]
        if source.startswith(_CDATA_OPEN):
            yield _Unit(*found.span(), source, unix_lines(source[len(_CDATA_OPEN) : -len(_CDATA_CLOSE)]))
        elif source.startswith("&"):
            if (text := record.expand(source)) is not None:
                yield _Unit(*found.span(), source, text)
        elif not source.startswith("<"):
            for run in _WORDS_AND_EDGES.finditer(characters, *found.span()) if split else [found]:
                yield _Unit(*run.span(), run[0], unix_lines(run[0]))


def _splices(units: list[_Unit], value: str, home: int, spell: Callable[[str, Sequence[_Unit]], str]) -> list[Splice]:
    first, last, start, end = 0, len(units), 0, len(value)
    # Joining kept pieces could spell "]]>", which content must not hold, or fuse a CR with an LF.
    if _CDATA_CLOSE not in value and not any(unit.source.endswith("\r") for unit in units):
        while first < last and value.startswith(units[first].text, start):
            start += len(units[first].text)
            first += 1
        while first < last and value.endswith(units[last - 1].text, start, end):
            last -= 1
            end -= len(units[last].text)
    replaced = units[first:last]
    spelled = spell(value[start:end], replaced)
    if not replaced:
        at = units[first - 1].end if first else units[0].start if units else home
        return [Splice(at, at, [spelled])]
    bearer = next((unit for unit in replaced if unit.text.strip(XML_SPACE)), replaced[0])
    return [Splice(unit.start, unit.end, [spelled] if unit is bearer else ()) for unit in replaced]
