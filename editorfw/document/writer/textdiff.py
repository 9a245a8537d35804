"""Which stretches of a text an edit has left alone."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate
from typing import NamedTuple

_TOKEN = re.compile(r"\w+|\s+|.", re.DOTALL)
_WORD = re.compile(r"\w")
#: The product of two lengths up to which difflib is quick whatever it compares.
_SMALL = 40_000
_MAX_DEPTH = 8

#: A range of the old sequence, and the range of the new one that stands in its place.
_Gap = tuple[int, int, int, int]


class Change(NamedTuple):
    """``old[start:end]`` gives way to ``text``."""

    start: int
    end: int
    text: str


def changes(old: str, new: str) -> list[Change]:
    """In order, and none touches the next. Words are matched first, then the letters of those that differ."""
    a, b = _TOKEN.findall(old), _TOKEN.findall(new)
    at_a, at_b = ([0, *accumulate(map(len, tokens))] for tokens in (a, b))
    gaps = [word for gap in _gaps(a, b, 0, len(a), 0, len(b), _MAX_DEPTH) for word in _word_by_word(a, b, *gap)]
    return [
        Change(at_a[i] + start, at_a[i] + end, text)
        for i, i_end, j, j_end in gaps
        for start, end, text in _letters(old[at_a[i] : at_a[i_end]], new[at_b[j] : at_b[j_end]])
    ]


def differing(a: Sequence[str], b: Sequence[str]) -> list[_Gap]:
    """The ranges in which two lists of lines or words differ."""
    return list(_gaps(a, b, 0, len(a), 0, len(b), _MAX_DEPTH))


def applied(old: str, found: Sequence[Change]) -> str:
    parts: list[str] = []
    position = 0
    for start, end, text in found:
        parts += old[position:start], text
        position = end
    return "".join(parts) + old[position:]


def _gaps(a: Sequence[str], b: Sequence[str], i: int, i_end: int, j: int, j_end: int, depth: int) -> Iterator[_Gap]:
    """The ranges in which two sequences differ."""
    while i < i_end and j < j_end and a[i] == b[j]:
        i, j = i + 1, j + 1
    while i < i_end and j < j_end and a[i_end - 1] == b[j_end - 1]:
        i_end, j_end = i_end - 1, j_end - 1
    anchors = _anchors(a[i:i_end], b[j:j_end]) if depth and i < i_end and j < j_end else []
    if anchors:
        for x, y in [*((i + x, j + y) for x, y in anchors), (i_end, j_end)]:
            yield from _gaps(a, b, i, x, j, y, depth - 1)
            i, j = x + 1, y + 1
    elif i < i_end or j < j_end:
        yield i, i_end, j, j_end


def _word_by_word(a: Sequence[str], b: Sequence[str], i: int, i_end: int, j: int, j_end: int) -> Iterator[_Gap]:
    """Splits a range at its spaces and punctuation, if the edit has left them all."""
    old, new = (
        [n for n in span if not _WORD.match(tokens[n])] for tokens, span in ((a, range(i, i_end)), (b, range(j, j_end)))
    )
    if [a[n] for n in old] == [b[n] for n in new]:
        for x, y in zip(old, new, strict=True):
            yield i, x, j, y
            i, j = x + 1, y + 1
    yield i, i_end, j, j_end


def _anchors(a: Sequence[str], b: Sequence[str]) -> list[tuple[int, int]]:
    """Pairs of equal words, in rising order. Spaces match anywhere, and so prove nothing."""
    if len(a) * len(b) <= _SMALL:
        blocks = SequenceMatcher(str.isspace, a, b, autojunk=False).get_matching_blocks()
        return [(i + n, j + n) for i, j, size in blocks for n in range(size) if not a[i + n].isspace()]
    # As in patience diff, but also with words that both have equally often.
    in_a, in_b = Counter(a), Counter(b)
    places: dict[str, list[int]] = {}
    for j in reversed(range(len(b))):
        if in_a[b[j]] == in_b[b[j]] and not b[j].isspace():
            places.setdefault(b[j], []).append(j)
    return longest_rising([(i, places[token].pop()) for i, token in enumerate(a) if token in places])


def longest_rising(pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    ends: list[int] = []
    previous = []
    for n, (_, j) in enumerate(pairs):
        length = bisect_left(ends, j, key=lambda end: pairs[end][1])
        previous.append(ends[length - 1] if length else -1)
        ends[length : length + 1] = [n]
    found, n = [], ends[-1] if ends else -1
    while n >= 0:
        found.append(pairs[n])
        n = previous[n]
    return found[::-1]


def _letters(old: str, new: str) -> Iterator[Change]:
    for i, i_end, j, j_end in _gaps(old, new, 0, len(old), 0, len(new), 0):
        inner = list(_gaps(old, new, i, i_end, j, j_end, _MAX_DEPTH))
        # Any two texts have a few letters in common.
        differing = sum(x_end - x + y_end - y for x, x_end, y, y_end in inner)
        is_alike = differing * 3 <= (len(old) + len(new)) * 2
        for x, x_end, y, y_end in inner if is_alike else [(i, i_end, j, j_end)]:
            yield Change(x, x_end, new[y:y_end])
