"""The values of a form, and for each row the element that it came from."""

import re
import secrets
from collections.abc import Callable, Container, Iterable, Iterator, MutableSequence, Sequence
from typing import NamedTuple

from editorfw.definition.components.scopes import Field, Repeat, Scope
from editorfw.definition.controls import Problem, Value
from editorfw.definition.form import Form
from editorfw.document.parser import Element
from editorfw.document.record import Record
from editorfw.form.long_lists import LongList
from editorfw.form.notes import NO_NOTES, Notes

#: Marks of rows that the record does not have: one that the user added, and one that only fills a gap.
ADDED, FILLER = "n", "b"
#: From this many bytes on, a record is large: most of it is probably not on the page.
LARGE_RECORD = 100_000
#: From this many rows on, those of a list in a large record are only made when something asks for them.
LONG_LIST = 40

_POSITION = re.compile(r"\[([0-9]{1,9})\]$")

Rows = MutableSequence["Row"]


class Original:
    """A row as it was first shown. Never changed, so that requests can share it."""

    __slots__ = ("element", "rows", "values")
    #: In a large record, a row is read when it is first looked at.
    is_lazy, is_read = False, True
    #: In a large record, how the rows of each choice mingle, once that is known.
    orders: dict[int, list[int]] | None = None

    def __init__(self, values: list[Value], rows: list[list["Original"]], element: Element | None = None) -> None:
        self.values, self.rows, self.element = values, rows, element

    def twin(self) -> "Original":
        """Rows are told apart by identity."""
        return Original(self.values, self.rows, self.element)


class Row:
    """A row, or the root, as the user has left it. The rows in it are only made when something asks for them."""

    __slots__ = ("_rows", "mark", "notes", "original", "problems", "values")

    def __init__(self, original: Original, mark: str = "") -> None:
        self.original = original
        #: Its index among the original rows, or ADDED or FILLER with an ending that tells it from its siblings.
        self.mark = mark + secrets.token_hex(3) if mark in (ADDED, FILLER) else mark
        self.values = original.values.copy()
        self.notes = NO_NOTES
        self.problems: dict[int | None, list[Problem]] | None = None
        self._rows: list[Rows] | None = None

    @property
    def rows(self) -> list[Rows]:
        """By the number of their repeater."""
        if self._rows is None:
            self._rows = [rows_of(rows) if rows else [] for rows in self.original.rows]
        return self._rows

    @property
    def is_unfolded(self) -> bool:
        """If not, nothing in its rows has been changed, noted or refused."""
        return self._rows is not None

    def own_notes(self) -> Notes:
        """To write in."""
        if self.notes is NO_NOTES:
            self.notes = Notes()
        return self.notes

    def is_changed(self, *, with_parked: bool = False) -> bool:
        """``with_parked`` also counts the input that rules have put aside."""
        notes = self.notes
        if self.values != self.original.values or notes.orders or notes.removed or (with_parked and notes.parked):
            return True
        for rows, originals in zip(self._rows, self.original.rows, strict=True) if self._rows else ():
            if (rows or originals) and (
                not keeps_order(rows, originals)
                or any(row.is_changed(with_parked=with_parked) for _, row in touched(rows))
            ):
                return True
        return False

    def refuse(self, field: Field | None, problem: Problem) -> None:
        """Without a field, the problem is the whole row's."""
        self.problems = self.problems or {}
        self.problems.setdefault(field.index if field else None, []).append(problem)


class _UnreadRow(Row):
    """Listing, counting and ordering rows does not read them."""

    __slots__ = ("_values",)

    def __init__(self, original: Original, mark: str) -> None:
        self.original, self.mark, self.notes, self.problems, self._rows = original, mark, NO_NOTES, None, None
        self._values: list[Value] | None = None

    @property
    def values(self) -> list[Value]:
        if self._values is None:
            self._values = self.original.values.copy()
        return self._values

    @values.setter
    def values(self, values: list[Value]) -> None:
        self._values = values

    def is_changed(self, *, with_parked: bool = False) -> bool:
        is_untouched = self._values is None and self._rows is None and self.notes is NO_NOTES
        return not is_untouched and super().is_changed(with_parked=with_parked)


class Slot(NamedTuple):
    """One control in one row."""

    name: str
    field: Field
    row: Row

    @property
    def value(self) -> Value:
        return self.row.values[self.field.index]


class RowList(NamedTuple):
    """The rows of one repeater, and the path of the row that holds them."""

    base: str
    repeat: Repeat
    outer: Row

    @property
    def rows(self) -> Rows:
        return self.outer.rows[self.repeat.index]


class State(NamedTuple):
    form: Form
    record: Record | None
    root: Row

    @property
    def is_large(self) -> bool:
        return self.record is not None and len(self.record.data) > LARGE_RECORD

    def walk(self) -> Iterator[tuple[str, Scope, Row]]:
        """Every row with its path, the root first."""
        return self._walk(lambda _, repeat, row: enumerate(row.rows[repeat.index]))

    def walk_without(self, skipped: Container[Original]) -> Iterator[tuple[str, Scope, Row]]:
        """Nor the rows in those."""
        return self._walk(
            lambda _, repeat, row: (
                pair for pair in enumerate(row.rows[repeat.index]) if pair[1].original not in skipped
            )
        )

    def walk_unfolded(self) -> Iterator[tuple[str, Scope, Row]]:
        """The rows in which something may have happened."""
        return self._walk(lambda _, repeat, row: touched(row.rows[repeat.index]), unfolds=False)

    def walk_toward(self, *paths: str) -> Iterator[tuple[str, Scope, Row]]:
        """The root, and the rows that are or hold what has these paths."""
        wanted = prefixes(paths)
        return self._walk(lambda path, repeat, row: rows_among(wanted, path, repeat, row.rows[repeat.index]))

    def walk_around(self, elements: Iterable[Element]) -> Iterator[tuple[str, Scope, Row]]:
        """The root, and the stored rows that are or hold these elements."""
        around = {each for element in elements for each in (element, *element.iterancestors())}
        return self._walk(lambda _, repeat, row: rows_from(around, repeat, row))

    def _walk(
        self,
        chosen: Callable[[str, Repeat, Row], Iterable[tuple[int, Row]]],
        *,
        unfolds: bool = True,
    ) -> Iterator[tuple[str, Scope, Row]]:
        pending = [(self.form.name, self.form.scope, self.root)]
        while pending:
            path, scope, row = entry = pending.pop()
            yield entry
            if scope.repeats and (unfolds or row.is_unfolded):
                lists = row.rows if row.is_unfolded else row.original.rows
                pending += [
                    (path + repeat.row_suffix(n), repeat.scope, inner)
                    for repeat in scope.repeats
                    if lists[repeat.index]
                    for n, inner in chosen(path, repeat, row)
                ][::-1]

    def slots(self) -> Iterator[Slot]:
        return (Slot(path + field.suffix, field, row) for path, scope, row in self.walk() for field in scope.fields)


def prefixes(names: Iterable[str]) -> set[str]:
    """The paths of the rows that hold the named controls, and some that are no row's."""
    found: set[str] = set()
    for name in names:
        path = name[name.find("/") :]
        # A "#" can begin the number of a part, or be in a repeater's own name.
        for way in (path, path.rpartition("#")[0]):
            while way and way not in found:
                found.add(way)
                way = way.rpartition("/")[0]
    return found


def positions_among(paths: set[str], base: str, repeat: Repeat, count: int) -> list[int]:
    """Those of a list of ``count`` rows whose paths are among these."""
    positions: Iterable[int] = range(count)
    if count > LONG_LIST:
        ends = filter(None, (_POSITION.search(path, len(base)) for path in paths if path.startswith(base)))
        positions = sorted({0, *(int(end[1]) - 1 - repeat.offset for end in ends)})
    return [n for n in positions if 0 <= n < count and base + repeat.row_suffix(n) in paths]


def rows_among(paths: set[str], base: str, repeat: Repeat, rows: Rows) -> list[tuple[int, Row]]:
    return [(n, rows[n]) for n in positions_among(paths, base, repeat, len(rows))]


def rows_from(elements: Container[Element | None], repeat: Repeat, outer: Row) -> list[tuple[int, Row]]:
    """The rows that were read from these elements, with their positions."""
    numbers = [n for n, row in enumerate(outer.original.rows[repeat.index]) if row.element in elements]
    if not numbers:
        return []
    if type(rows := outer.rows[repeat.index]) is LongList:
        return rows.numbered(numbers)
    return [(n, row) for n, row in enumerate(rows) if row.original.element in elements]


def touched(rows: Rows) -> Iterable[tuple[int, Row]]:
    """With their positions. Any other row is as it was stored, and has no notes or problems."""
    return rows.made() if type(rows) is LongList else enumerate(rows)


def rows_of(originals: list[Original]) -> Rows:
    if len(originals) <= LONG_LIST or not originals[-1].is_lazy:
        return [(Row if original.is_read else _UnreadRow)(original, str(n)) for n, original in enumerate(originals)]

    def number_of(row: Row) -> int | None:
        number = int(row.mark) if row.mark.isdecimal() else len(originals)
        return number if number < len(originals) and originals[number] is row.original else None

    return LongList[Row](len(originals), lambda n: _UnreadRow(originals[n], str(n)), number_of)


def keeps_order(rows: Sequence[Row], originals: list[Original]) -> bool:
    """``originals`` are those that the rows were made of."""
    if type(rows) is LongList:
        return rows.is_in_first_order
    return len(rows) == len(originals) and all(row.original is old for row, old in zip(rows, originals, strict=True))
