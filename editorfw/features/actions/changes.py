"""The places in which the record with the input differs from the one that was opened."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Literal, NamedTuple

from editorfw.document.diff import lines_of
from editorfw.document.encoding import Text
from editorfw.document.errors import DocumentError
from editorfw.document.record import unix_lines
from editorfw.document.writer.textdiff import differing
from editorfw.edit.edit import Expired
from editorfw.edit.form_edit import FormEdit

Kind = Literal["same", "del", "ins"]
_Gap = tuple[int, int, int, int]

#: The most that is counted on each page: of the record in bytes, and from the first change to the last in characters.
_COUNTED_RECORD, _COUNTED_STRETCH = 1_000_000, 200_000
_LINE_END = re.compile(r"\r\n?|\n")
_WORD = re.compile(r"\w+|\s+|.", re.DOTALL)


class Change(NamedTuple):
    #: In the new text.
    line: int
    old: str
    new: str
    #: The lines around it.
    before: str
    after: str

    @property
    def parts(self) -> list[tuple[Kind, str]]:
        """Word by word, unless little is left of the old."""
        old, new = _WORD.findall(unix_lines(self.old)), _WORD.findall(unix_lines(self.new))
        gaps = differing(old, new) if old and new else []
        if not gaps or sum(i_end - i for i, i_end, _, _ in gaps) > 0.8 * len(old):
            gaps = [(0, len(old), 0, len(new))]
        parts: list[tuple[Kind, list[str]]] = []
        position = 0
        for i, i_end, j, j_end in gaps:
            parts += ("same", old[position:i]), ("del", old[i:i_end]), ("ins", new[j:j_end])
            position = i_end
        return [(kind, "".join(words)) for kind, words in (*parts, ("same", old[position:])) if words]


class Changes(list[Change]):
    """What ``changes`` returns."""


def changes_of(edit: FormEdit) -> Changes:
    """Raises DocumentError and Expired."""
    return Changes(_between(*_texts(edit)))


def count_changes(edit: FormEdit) -> int | None:
    """None while the input cannot be written, or if counting would slow every page down."""
    if edit.is_changed and edit.state.record and len(edit.state.record.data) > _COUNTED_RECORD:
        return None
    try:
        old, new = _texts(edit)
    except (DocumentError, Expired):
        return None
    return None if len(new) - sum(_shared(old, new)) > _COUNTED_STRETCH else sum(1 for _ in _between(old, new))


def _texts(edit: FormEdit) -> tuple[str, str]:
    if not edit.is_changed:
        return "", ""
    return Text(edit.source).characters if edit.source else "", Text(edit.document()).characters


def _between(old: str, new: str) -> Iterator[Change]:
    head, tail = _shared(old, new)
    a, b = (lines_of(text[head : len(text) - tail]) for text in (old, new))
    line, reached = max(new.count("\n", 0, head), new.count("\r", 0, head)) + 1, 0
    gaps, i_end = differing(a, b), 0
    for gap, high in zip(gaps, [*(later[0] for later in gaps[1:]), len(a)], strict=False):
        i, i_end, j, j_end = _slid(a, b, gap, i_end, high)
        is_line_by_line = i_end - i == j_end - j
        pairs = [(n, n + 1, j + n - i, j + n - i + 1) for n in range(i, i_end)]
        for x, x_end, y, y_end in pairs if is_line_by_line else [(i, i_end, j, j_end)]:
            line, reached = line + len(_LINE_END.findall("".join(b[reached:y]))), y
            if a[x:x_end] != b[y:y_end]:
                before, after = ("".join(b[stretch]) for stretch in (slice(max(0, y - 1), y), slice(y_end, y_end + 1)))
                yield Change(line, "".join(a[x:x_end]), "".join(b[y:y_end]), unix_lines(before), unix_lines(after))


def _slid(a: list[str], b: list[str], gap: _Gap, low: int, high: int) -> _Gap:
    """Where lines repeat, a run that was only added or removed can be read in several ways. It should be an element.

    ``low`` and ``high`` are the ends of the gaps beside it, in ``a``.
    """
    i, i_end, j, j_end = gap
    if i < i_end and j < j_end:
        return gap
    lines, start, end = (b, j, j_end) if i == i_end else (a, i, i_end)
    down = takewhile(lambda n: lines[start + n - 1] == lines[end + n - 1], range(1, high - i_end + 1))
    up = takewhile(lambda n: lines[start + n] == lines[end + n], range(-1, low - i - 1, -1))
    firsts = {n: lines[start + n] for n in (0, *down, *up)}
    n = min(firsts, key=lambda n: (firsts[n].lstrip().startswith("</"), len(firsts[n]) - len(firsts[n].lstrip())))
    return i + n, i_end + n, j + n, j_end + n


def _shared(old: str, new: str, block: int = 4096) -> tuple[int, int]:
    """How many characters at either end need no closer look: whole lines or tags, and not those next to a change."""
    head = tail = 0
    limit = min(len(old), len(new)) - block
    while head <= limit and old[head : head + block] == new[head : head + block]:
        head += block
    while head + tail <= limit and old[-tail - block : -tail or None] == new[-tail - block : -tail or None]:
        tail += block
    first, last = max(0, head - block), len(old) - tail + block
    start = old.rfind("\n", max(0, first - block), first) + 1 or old.rfind("><", 0, first) + 1
    end = old.find("\n", last, last + block) + 1 or old.find("><", last) + 1
    return start, len(old) - end if end else 0
