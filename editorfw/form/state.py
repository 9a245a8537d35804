"""The values of a form, and for each row the element that it came from."""

import secrets
from collections.abc import Callable, Iterator
from typing import NamedTuple

from editorfw.definition.binding import Field, Repeat, Scope
from editorfw.definition.controls import Problem, Value
from editorfw.definition.editor import Form
from editorfw.document.parsing import Element
from editorfw.document.record import Record
from editorfw.form.notes import NO_NOTES, Notes

#: Marks of rows that the record does not have: one that the user added, and one that only fills a gap.
ADDED, FILLER = "n", "b"


class Original(NamedTuple):
    """A row as it was first shown. Never changed, so that requests can share it."""

    values: list[Value]
    rows: list[list["Original"]]
    element: Element | None = None


class Row:
    """A row, or the root, as the user has left it."""

    __slots__ = ("mark", "notes", "original", "problems", "rows", "values")

    def __init__(self, original: Original, mark: str = "") -> None:
        self.original = original
        #: Its index among the original rows, or ADDED or FILLER with an ending that tells it from its siblings.
        self.mark = mark + secrets.token_hex(3) if mark in (ADDED, FILLER) else mark
        self.values = original.values.copy()
        self.rows = [rows_of(rows) if rows else [] for rows in original.rows]
        self.notes = NO_NOTES
        self.problems: dict[int | None, list[Problem]] | None = None

    def own_notes(self) -> Notes:
        """To write in."""
        if self.notes is NO_NOTES:
            self.notes = Notes()
        return self.notes

    def is_changed(self) -> bool:
        if self.values != self.original.values or self.notes.orders:
            return True
        for rows, originals in zip(self.rows, self.original.rows, strict=True):
            if (rows or originals) and (not keeps_order(rows, originals) or any(row.is_changed() for row in rows)):
                return True
        return False

    def holds_input(self) -> bool:
        """Also counts what rules have put aside."""
        if self.values != self.original.values or self.notes.orders or self.notes.parked:
            return True
        pairs = zip(self.rows, self.original.rows, strict=True)
        return any(
            not keeps_order(rows, old) or any(row.holds_input() for row in rows) for rows, old in pairs if rows or old
        )

    def refuse(self, field: Field | None, problem: Problem) -> None:
        """Without a field, the problem is the whole row's."""
        self.problems = self.problems or {}
        self.problems.setdefault(field.index if field else None, []).append(problem)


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
    def rows(self) -> list[Row]:
        return self.outer.rows[self.repeat.index]


class State(NamedTuple):
    form: Form
    record: Record | None
    root: Row

    def walk(self, wanted: Callable[[str], bool] | None = None) -> Iterator[tuple[str, Scope, Row]]:
        """Every row with its path, the root first. A row whose path is not ``wanted`` is left out with all in it."""
        pending = [(self.form.name, self.form.scope, self.root)]
        while pending:
            path, scope, row = entry = pending.pop()
            if wanted and not wanted(path):
                continue
            yield entry
            for repeat in reversed(scope.repeats):
                if rows := row.rows[repeat.index]:
                    pending += [
                        (path + repeat.row_suffix(n), repeat.scope, rows[n]) for n in reversed(range(len(rows)))
                    ]

    def slots(self) -> Iterator[Slot]:
        return (Slot(path + field.suffix, field, row) for path, scope, row in self.walk() for field in scope.fields)

    def row_lists(self) -> Iterator[RowList]:
        for path, scope, row in self.walk():
            yield from (RowList(path, repeat, row) for repeat in scope.repeats)


def rows_of(originals: list[Original]) -> list[Row]:
    return [Row(original, str(n)) for n, original in enumerate(originals)]


def keeps_order(rows: list[Row], originals: list[Original]) -> bool:
    return len(rows) == len(originals) and all(row.original is old for row, old in zip(rows, originals, strict=True))
