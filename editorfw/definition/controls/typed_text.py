"""From typed text to a stored value. Only the part that the user changed is cleaned."""

import re
from bisect import bisect_right
from itertools import accumulate
from unicodedata import normalize

from editorfw.definition.controls.base import writable
from editorfw.document.record import unix_lines
from editorfw.document.writer.textdiff import Change, applied, changes

_SPACES = re.compile(r"(\s+)")
#: How far back a typed accent looks for its letter.
_MAX_MARKS = 4


def edited(shown: str, typed: str, *, trims: bool = True) -> str:
    """``typed``, cleaned where it differs from ``shown``."""
    typed = writable(typed, trims=False)
    if trims:
        (lead, _, trail), (new_lead, words, new_trail) = edges(shown), edges(typed)
        if not words:
            return ""
        typed = _untyped(lead, new_lead) + words + _untyped(trail, new_trail)
    if normalize("NFC", typed) == typed:
        return typed
    found: list[Change] = []
    for start, end, text in changes(shown, typed):
        earliest = max(start - _MAX_MARKS, found[-1].end if found else 0)
        first = next((n for n in reversed(range(earliest, start)) if _combine(shown[n:start], text)), start)
        found.append(Change(first, end, normalize("NFC", shown[first:start] + text)))
    return applied(shown, found)


def with_stored_spaces(stored: str, shown: str, value: str) -> str:
    """Gives ``value``, an edit of ``shown``, the line breaks and spaces of ``stored`` that its control cannot show."""
    if stored == shown or not value or stored.split() != shown.split():
        return value
    (lead, old, trail), (shown_lead, seen, shown_trail), (new_lead, new, new_trail) = map(edges, (stored, shown, value))
    if old != seen:
        olds, seens = _SPACES.split(old), _SPACES.split(seen)
        at_old, at_seen = ([0, *accumulate(map(len, runs))] for runs in (olds, seens))

        def place(position: int) -> int:
            n = bisect_right(at_seen, position) - 1
            return at_old[n] if position == at_seen[n] else at_old[n + 1] - (at_seen[n + 1] - position)

        found = changes(seen, new)
        new = applied(old, [Change(place(start), place(end), text) for start, end, text in found])
    result = (lead if new_lead == shown_lead else new_lead) + new + (trail if new_trail == shown_trail else new_trail)
    # A CR that the edit has parted from its LF, or joined to one, would change the number of lines.
    return value if unix_lines(stored) == shown and unix_lines(result) != value else result


def edges(text: str) -> tuple[str, str, str]:
    """The space before the words, the words, and the space after them."""
    start = len(text) - len(text.lstrip())
    end = max(start, len(text.rstrip()))
    return text[:start], text[start:end], text[end:]


def _untyped(stored: str, typed: str) -> str:
    """What is left of the stored space at one edge, without any that was added."""
    if stored in typed:
        return stored
    return typed if typed in stored else ""


def _combine(before: str, text: str) -> bool:
    return normalize("NFC", before + text) != normalize("NFC", before) + normalize("NFC", text)
