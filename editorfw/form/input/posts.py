"""Form + posted -> State. A name is only ever looked up, and what is absent stays as it is."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from editorfw.definition.binder.builder import MAX_ROWS
from editorfw.definition.components.scopes import Field, Repeat, Scope
from editorfw.definition.controls import Value
from editorfw.definition.controls.text import Text
from editorfw.document.garbage_collector import builds_much
from editorfw.form.blanks import Blanks
from editorfw.form.input.spaces import Around, spaces_count
from editorfw.form.long_lists import LongList
from editorfw.form.reader import MAX_NESTING
from editorfw.form.row_order import take_order
from editorfw.form.state import ADDED, FILLER, Row, Rows, State, prefixes, rows_among

Posted = Mapping[str, Sequence[str]]

#: Followed by a repeater's name, the field that holds the marks of its rows. ``4-90`` stands for a run of them.
ROWS = "_rows:"
#: Followed by a control's name, the field that holds its sealed value.
KEPT = "_kept:"
#: The field that lists the names of the page's passwords.
SECRETS = "_secret"
#: Followed by ``PATH#NUMBER``, the field that says how the rows of a choice mingle.
MIX = "_mix:"
#: Followed by a control's name, the field that brings a text file for it.
LOAD = "_load:"
#: Followed by a text field's name, the field that says that it showed its line breaks.
LINES = "_lines:"

_RUN = re.compile(r"([0-9]{1,7})-([0-9]{1,7})")
_NEW_MARK = re.compile(f"[{ADDED}{FILLER}][0-9a-f]{{0,8}}")


class BadPost(ValueError):
    """A request that no page of this form sends."""


def names_starting(posted: Posted, prefix: str) -> list[str]:
    return [name for name in posted if name.startswith(prefix)] if prefix in "".join(posted) else []


@builds_much
def take_post(state: State, posted: Posted, blanks: Blanks, *, is_outdated: bool = False) -> None:
    """A post ``is_outdated`` if its page came from an earlier definition, which may have allowed other rows."""
    taker = _Taker(posted, blanks, is_outdated)
    if state.is_large and state.form.hides_rows:
        taker.posted_rows = prefixes(posted)
    taker.row(state.form.scope, state.root, state.form.name)


def take_value(state: State, name: str, values: Sequence[str], blanks: Blanks) -> None:
    """For a program, which means each line break and its absence."""
    taker = _Taker({name: values, LINES + name: ("1",)}, blanks, False)
    taker.posted_rows = prefixes([name])
    taker.row(state.form.scope, state.root, state.form.name)


def take_row(scope: Scope, row: Row, path: str, posted: Posted, blanks: Blanks) -> None:
    _Taker(posted, blanks, False).row(scope, row, path)


class _Taker:
    def __init__(self, posted: Posted, blanks: Blanks, is_outdated: bool) -> None:
        self._is_outdated = is_outdated
        self._posted = posted
        self._blanks = blanks
        self._added = 0
        self._outer: Around = []
        #: If known, the paths of the only rows that are worth looking at.
        self.posted_rows: set[str] | None = None

    def row(self, scope: Scope, row: Row, path: str) -> None:
        posted, stored, texts = self._posted, row.original.values, []
        for field in scope.editable:
            if values := posted.get(path + field.suffix):
                old = stored[field.index]
                if not isinstance(field.control, Text):
                    row.values[field.index] = field.control.accept(values, old)
                elif len(values) == 1 and (
                    values[0] == old or (field.control.multiline and values[0].replace("\r\n", "\n") == old)
                ):
                    row.values[field.index] = old
                else:
                    texts.append(field)
        # Last, because a control for xml:space may say that their spaces count.
        for field in sorted(texts, key=lambda field: not field.path.attribute) if texts else ():
            row.values[field.index] = self._text(field, scope, row, path + field.suffix)
        for mix in scope.mixes:
            if order := posted.get(f"{MIX}{path}#{mix.number}"):
                take_order(mix, row, order[0])
        for repeat in scope.repeats:
            if marks := posted.get(ROWS + path + repeat.suffix):
                row.rows[repeat.index] = self._rows(repeat, row, marks[0].split(), path + repeat.suffix)
            if rows := row.rows[repeat.index]:
                self._outer.append((scope, row, repeat))
                wanted = self.posted_rows
                for n, inner in enumerate(rows) if wanted is None else rows_among(wanted, path, repeat, rows):
                    self.row(repeat.scope, inner, path + repeat.row_suffix(n))
                self._outer.pop()

    def _text(self, field: Field, scope: Scope, row: Row, name: str) -> Value:
        control, stored = field.control, row.original.values[field.index]
        text, *others = self._posted[name]
        if text != text.strip() and spaces_count(field, scope, row, self._outer):
            control = control.untrimmed
        # A text without any break could come from a single line, such as a draft's, which cannot have lost one.
        if LINES + name in self._posted and control.grows_lines(stored):
            text += "\n"
        return control.accept([text, *others], stored)

    def _rows(self, repeat: Repeat, outer: Row, words: list[str], name: str) -> Rows:
        present, parts = outer.rows[repeat.index], [_run_of(word) or word for word in words]
        runs = sorted((part for part in parts if isinstance(part, range)), key=lambda run: run.start)
        count = len(parts) - len(runs) + sum(map(len, runs))
        self._added += max(0, count - len(present))
        is_over = count > max(repeat.maximum, len(present)) and not self._is_outdated
        if is_over or self._added > MAX_ROWS or len(self._outer) > MAX_NESTING:
            raise BadPost(f"{name} has more rows than the form allows")
        if (
            type(present) is LongList
            and present.is_in_first_order
            and all(earlier.stop <= later.start for earlier, later in pairwise([*runs, range(len(present), 0)]))
            and all(isinstance(part, range) or _NEW_MARK.fullmatch(part) for part in parts)
        ):
            present.arrange(p if isinstance(p, range) else self._blanks.new_row(repeat.scope, p) for p in parts)
            return present
        marks = [str(mark) for part in parts for mark in (part if isinstance(part, range) else [part])]
        known = {row.mark: row for row in present}
        rows = []
        for mark in marks:
            if _NEW_MARK.fullmatch(mark):
                rows.append(self._blanks.new_row(repeat.scope, mark))
            elif mark in known:
                rows.append(known.pop(mark))
            elif self._is_outdated:
                rows.append(self._blanks.new_row(repeat.scope, FILLER))
            else:
                raise BadPost(f'{name} has no row "{mark[:20]}"')
        return rows


def _run_of(word: str) -> range | None:
    return range(int(found[1]), int(found[2]) + 1) if "-" in word and (found := _RUN.fullmatch(word)) else None
