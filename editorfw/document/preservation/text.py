"""Spells the text between nodes with the original's references, CDATA sections and line ends."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, groupby
from typing import NamedTuple

from editorfw.document import spans
from editorfw.document.encoding import Piece
from editorfw.document.record import Record, unix_lines
from editorfw.document.writer.serializer import Speller
from editorfw.document.writer.textdiff import changes

_OPEN, _CLOSE = "<![CDATA[", "]]>"
_RUN = re.compile(r"\r\n?|[^\r]+")


class _Unit(NamedTuple):
    """A stretch of the original, and the text that it stands for. Without a ``start``, new text."""

    text: str
    start: int | None = None
    end: int = 0
    #: Where the CDATA section begins that it lies in.
    section: int | None = None

    def part(self, first: int, last: int) -> "_Unit":
        if (first, last) == (0, len(self.text)):
            return self
        if self.start is None or self.end - self.start != len(self.text) or self.section == -1:
            return _Unit(self.text[first:last], section=None if self.section == -1 else self.section)
        return _Unit(self.text[first:last], self.start + first, self.start + last, self.section)


def respell(record: Record, speller: Speller, old: list[slice], new: list[str]) -> list[list[Piece]]:
    """The pieces of each new text. All old ones count as one, so it does not matter where nodes have cut it."""
    units = [unit for place in old for unit in _units(record, place)]
    source, edited, position = _Stream(units), list[_Unit](), 0
    for start, end, text in changes(source.text, "".join(new)):
        edited += source.between(position, start)
        # What is typed into a CDATA section stays in it.
        around = source.between(start, end) or source.between(max(start - 1, 0), start)
        section = around[0].section if around and around[0].section != -1 else None
        edited += [_Unit(text, section=section)] if text else []
        position = end
    result = _Stream([*edited, *source.between(position, len(source.text))])
    ends = list(accumulate(map(len, new)))
    return [
        _pieces(record, speller, result.between(end - len(text), end), text)
        for text, end in zip(new, ends, strict=True)
    ]


class _Stream:
    def __init__(self, units: list[_Unit]) -> None:
        self._units = units
        self._offsets = [0, *accumulate(len(unit.text) for unit in units)]
        self.text = "".join(unit.text for unit in units)

    def between(self, start: int, end: int) -> list[_Unit]:
        found, n = [], bisect_right(self._offsets, start) - 1
        while start < end and n < len(self._units) and (offset := self._offsets[n]) < end:
            unit = self._units[n]
            found.append(unit.part(max(start - offset, 0), min(end - offset, len(unit.text))))
            n += 1
        return found


def _units(record: Record, place: slice) -> Iterator[_Unit]:
    characters = record.text.characters
    for found in spans.CONTENT_UNIT.finditer(characters, place.start, place.stop):
        start, end = found.span()
        if found[0].startswith("&"):
            # A section of -1 marks what cannot be cut, even if its text happens to be as long as its source.
            yield _Unit(record.expand(found[0]) or "", start, end, -1)
            continue
        section = start if found[0].startswith(_OPEN) else None
        inner = (start, end) if section is None else (start + len(_OPEN), end - len(_CLOSE))
        yield from (_Unit(unix_lines(run[0]), *run.span(), section) for run in _RUN.finditer(characters, *inner))


def _pieces(record: Record, speller: Speller, units: list[_Unit], text: str) -> list[Piece]:
    pieces: list[Piece] = []
    spelled = ""
    for section, group in groupby(units, lambda unit: None if unit.section == -1 else unit.section):
        members = list(group)
        typed = "".join(unit.text for unit in members if unit.start is None)
        is_cdata = section is not None and "\r" not in typed and record.text.can_encode(typed)
        own: list[Piece] = [
            slice(unit.start, unit.end)
            if unit.start is not None and (is_cdata or section is None)
            else unit.text.replace("\n", record.newline)
            if is_cdata
            else speller.content(unit.text)
            for unit in members
        ]
        parts = [piece if isinstance(piece, str) else record.text.characters[piece] for piece in own]
        spelled = "\0".join([spelled[-2:] * (not is_cdata), *parts])
        # Pieces that the change has brought together must spell neither "]]>" nor one line end instead of two.
        if re.search(r"\]\0*\]\0*>|\r\0+\n", spelled):
            return [speller.content(text)]
        spelled = "" if is_cdata else spelled.replace("\0", "")
        pieces += [_OPEN, *own, _CLOSE] if is_cdata else own
    return pieces
