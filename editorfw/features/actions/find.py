"""Finds words in the values that the form has controls for, whether they are on the page or not."""

import html
import re
import textwrap
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from editorfw.definition.components.scopes import Bound, Field, Repeat, Scope
from editorfw.document.garbage_collector import builds_much
from editorfw.document.parser import Element, all_text, direct_text
from editorfw.document.record import Record
from editorfw.document.words import unaccented
from editorfw.document.writer.revision import Markup
from editorfw.edit.form_edit import FormEdit
from editorfw.form.row_order import entries
from editorfw.form.state import Row
from editorfw.form.validation.rules import settle
from editorfw.render.names import name_of, row_name

MAX_HITS, MAX_WORDS = 50, 10

_AROUND = 50
_TAG = re.compile(r"""<!--.*?-->|<\?.*?\?>|<!\[CDATA\[|\]\]>|<(?:[^>"']|"[^"]*"|'[^']*')*+>""", re.DOTALL)
_QUOTED = re.compile(r"""'[^']*'|"[^"]*\"""")
_REFERENCE = re.compile(r"&[^\s&;]+;")
_TITLE = re.compile(r"title(?:\[|$)", re.IGNORECASE)

#: The rows around a value: each with its repeater and its position.
Way = list[tuple[Repeat, int, Row]]


class Hit(NamedTuple):
    #: The control's name.
    path: str
    #: The names of its rows, and its own.
    place: str
    #: The words before the first match, the match, and those after it.
    excerpt: tuple[str, str, str]


class Hits(list[Hit]):
    """At most MAX_HITS."""

    words = ""
    has_more = False


class _Index:
    """The texts of a record's elements as one, so that only rows with a match need be read."""

    @builds_much
    def __init__(self, record: Record) -> None:
        self._elements = list(record.root.iter("*"))
        own = (
            [e.text or "" if not len(e) else all_text(e) if _is_prose(record, e) else "", *e.values()]
            for e in self._elements
        )
        self._text = unaccented("\0".join(map(" ".join, own)))
        self._ends = list(accumulate(len(text) + 1 for text in self._text.split("\0")))

    def around(self, word: str) -> set[Element | None]:
        """The elements with the word, and their ancestors."""
        found: set[Element | None] = {None}
        position = self._text.find(word)
        while position >= 0:
            element: Element | None = self._elements[number := bisect_right(self._ends, position)]
            while element is not None and element not in found:
                found.add(element)
                element = element.getparent()
            position = self._text.find(word, self._ends[number])
        return found


_indexes = WeakKeyDictionary[Record, _Index]()


def find(edit: FormEdit, text: str) -> Hits:
    """A value is a hit if it has all the words, whatever their case and accents."""
    state, words = edit.state, unaccented(text).replace("\0", " ").split()[:MAX_WORDS]
    hits = Hits()
    hits.words = text.strip()
    if words:
        settle(state, edit.blanks)
        if (record := state.record) and state.is_large:
            index = _indexes.get(record) or _indexes.setdefault(record, _Index(record))
            wanted = index.around(max(words, key=len))
        else:
            wanted = None
        hits += islice(
            _Search(edit, text.split()[0], words, wanted).row(state.form.scope, state.root, state.form.name, []),
            MAX_HITS + 1,
        )
        hits.has_more = len(hits) > MAX_HITS
        del hits[MAX_HITS:]
    return hits


class _Search:
    def __init__(self, edit: FormEdit, typed: str, words: list[str], wanted: set[Element | None] | None) -> None:
        self._record, self._wording = edit.state.record, edit.app.wording()
        self._typed, self._words, self._wanted = typed, words, wanted

    def row(self, scope: Scope, row: Row, path: str, way: Way) -> Iterator[Hit]:
        hidden = _hidden_in(row)
        for part in (part for part in scope.parts if part not in hidden):
            if isinstance(part, Field):
                if row.values[part.index] and (excerpt := self._excerpt(part, row)):
                    yield Hit(path + part.suffix, self._place(way, part), excerpt)
            elif isinstance(part, Repeat) and (not part.mix or part is part.mix.repeats[0]):
                rows = entries(part.mix, row) if part.mix else ((part, n) for n in range(len(row.rows[part.index])))
                for repeat, n in rows:
                    if self._may_match(inner := row.rows[repeat.index][n]) and repeat not in hidden:
                        yield from self.row(
                            repeat.scope, inner, path + repeat.row_suffix(n), [*way, (repeat, n, inner)]
                        )

    def _may_match(self, row: Row) -> bool:
        return self._wanted is None or row.original.element in self._wanted or row.is_changed()

    def _excerpt(self, field: Field, row: Row) -> tuple[str, str, str] | None:
        control, value = field.control, row.values[field.index]
        if control.is_secret or control.is_incidental or not control.shows_node:
            return None
        texts = (
            self._texts(value) if isinstance(value, Markup) else [value if isinstance(value, str) else ", ".join(value)]
        )
        if not (texts := [" ".join(text.split()) for text in texts if all(w in unaccented(text) for w in self._words)]):
            return None
        # Of several matches, one that is spelled as it was typed is shown.
        text, word = next((text for text in texts if self._typed in text), texts[0]), self._words[0]
        # Folding can change the length, so each character is folded by itself.
        ends = list(accumulate(len(unaccented(character)) for character in text))
        exact = unaccented(text).find(word, len(unaccented(text[: max(text.find(self._typed), 0)])))
        at = exact if exact >= 0 else unaccented(text).index(word)
        start, end = bisect_right(ends, at), max(bisect_right(ends, at + len(word)), bisect_right(ends, at) + 1)
        before, after = text[:start], text[end:]
        before = "…" + before[-_AROUND:].partition(" ")[2] if len(before) > _AROUND else before
        return before, text[start:end], after[:_AROUND].rsplit(" ", 1)[0] + "…" if len(after) > _AROUND else after

    def _texts(self, markup: str) -> list[str]:
        """Its prose, and the attributes of its elements."""
        tags = (tag for tag in _TAG.findall(markup) if tag[1] not in "!?")
        return [
            self._prose(text) for text in (markup, *(value[1:-1] for tag in tags for value in _QUOTED.findall(tag)))
        ]

    def _prose(self, markup: str) -> str:
        def expanded(found: re.Match[str]) -> str:
            known = self._record.expand(found[0]) if self._record and "#" not in found[0] else None
            return known or html.unescape(found[0])

        return _REFERENCE.sub(expanded, _TAG.sub("", markup))

    def _place(self, way: Way, field: Field) -> str:
        names = [self._row_name(*step, is_outer=step is not way[-1]) for step in way]
        own = [name_of(field, None, "", self._wording)] if field.label or not way else []
        return " › ".join([*names, *own][-4:])

    def _row_name(self, repeat: Repeat, n: int, row: Row, *, is_outer: bool) -> str:
        title = next(_titles(repeat.scope, row), "") if is_outer else ""
        text = textwrap.shorten(self._prose(title) if isinstance(title, Markup) else title, _AROUND, placeholder="…")
        return text or row_name(repeat, str(n + 1), self._wording)


def _hidden_in(row: Row) -> set[Bound]:
    return {part for guard in row.notes.tripped if guard.kind == "relevant" for part in guard.members}


def _titles(scope: Scope, row: Row, *, is_title: bool = False) -> Iterator[str]:
    """The values of a row's controls whose elements are named like a title."""
    for part in (part for part in scope.parts if part not in _hidden_in(row)):
        is_named = _TITLE.search(part.path.segments[-1]) if part.path.segments else is_title
        if isinstance(part, Repeat) and (is_named or part.maximum == 1):
            for inner in row.rows[part.index][:1]:
                yield from _titles(part.scope, inner, is_title=bool(is_named))
        elif is_named and isinstance(part, Field) and part.control.typed and not part.control.is_secret:
            yield from [value] if (value := row.values[part.index]) and isinstance(value, str) else ()


def _is_prose(record: Record, element: Element) -> bool:
    """Words may run across its children."""
    return bool(direct_text(element)) or (bool(record.entities) and element.find("*") is None)
