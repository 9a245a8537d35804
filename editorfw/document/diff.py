"""The lines in which two documents differ."""

import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Literal

from editorfw.document.encoding import Text
from editorfw.document.writer.textdiff import differing

Kind = Literal["added", "removed", "place", "same"]

#: In characters. What differs beyond that is left out.
MAX_SHOWN = 500_000

_AROUND = 2
_LONG_LINE = 400
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_BEFORE_START_TAG = re.compile(r"(?<=>)(?=<[^/])")


def lines_of(text: str) -> list[str]:
    """A record without line breaks is taken apart at its elements."""
    lines = _LINE.findall(text)
    if max(map(len, lines), default=0) <= _LONG_LINE:
        return lines
    return [part for line in lines for part in (_BEFORE_START_TAG.split(line) if len(line) > _LONG_LINE else [line])]


def changed_lines(old: bytes, new: bytes) -> list[tuple[Kind, str]]:
    """As in a unified diff."""
    shown, room = list[tuple[Kind, str]](), MAX_SHOWN
    for kind, line in _hunks(*(lines_of(Text(data).characters) for data in (old, new))):
        shown.append((kind, line.rstrip("\r\n")[:room]))
        # A line has markup around it on a page.
        if (room := room - len(line) - 30) <= 0:
            return [*shown, ("place", "…")]
    return shown


def _hunks(a: list[str], b: list[str]) -> Iterator[tuple[Kind, str]]:
    hunks: list[list[tuple[int, int, int, int]]] = []
    for gap in differing(a, b):
        if not hunks or gap[0] - hunks[-1][-1][1] > 2 * _AROUND:
            hunks.append([])
        hunks[-1].append(gap)
    in_a, in_b = (list(accumulate((line[-1] in "\r\n" for line in lines), initial=1)) for lines in (a, b))
    for gaps in hunks:
        before, after = min(_AROUND, gaps[0][0]), min(_AROUND, len(a) - gaps[-1][1])
        position, end = gaps[0][0] - before, gaps[-1][1] + after
        yield "place", f"@@ -{_range(in_a, position, end)} +{_range(in_b, gaps[0][2] - before, gaps[-1][3] + after)} @@"
        for i, i_end, j, j_end in [*gaps, (end, end, 0, 0)]:
            yield from (("same", f" {line}") for line in a[position:i])
            yield from (("removed", f"-{line}") for line in a[i:i_end])
            yield from (("added", f"+{line}") for line in b[j:j_end])
            position = i_end


def _range(numbers: list[int], start: int, end: int) -> str:
    """In the file's own lines."""
    count = numbers[end - 1] - numbers[start] + 1 if end > start else 0
    return str(numbers[start]) if count == 1 else f"{numbers[start]},{count}"
