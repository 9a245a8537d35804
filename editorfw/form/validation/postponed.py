"""The old problems of a record that has very many. They are located once, and noted only in the rows that are shown."""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from editorfw.definition.components.scopes import Field, Scope
from editorfw.definition.controls import Problem
from editorfw.definition.form import Form
from editorfw.document.parser import Element
from editorfw.document.record import Record
from editorfw.form.long_lists import LongList
from editorfw.form.state import Original, Row, Rows, State, keeps_order
from editorfw.form.validation.schema import FaultKinds, Schema, note_old_problems, warn

#: Up to so many are simply noted for each page.
FEW = 20


class OldProblem(NamedTuple):
    scope: Scope
    #: That of its row.
    element: Element
    field: Field | None
    problem: Problem


class Postponed:
    """It holds no row, since that would keep the record in memory."""

    def __init__(self, problems: list[OldProblem], fault_count: int) -> None:
        self._all, self.fault_count = problems, fault_count
        self._by_row: dict[tuple[Scope, Element | None], list[OldProblem]] = {}
        for each in problems:
            self._by_row.setdefault((each.scope, each.element), []).append(each)

    def note(self, scope: Scope, row: Row) -> None:
        for each in self._by_row.get((scope, row.original.element), ()):
            if not _is_edited(each.field, row):
                warn(row, each.field, each.problem)

    def remaining(self, state: State) -> list[OldProblem]:
        """Without those whose value is edited or refused, or whose row is removed."""
        gone, removed = set[int](), set[Element | None]()
        for _, scope, row in state.walk_unfolded():
            for each in self._by_row.get((scope, row.original.element), ()):
                if _is_edited(each.field, row) or (each.field.index if each.field else None) in (row.problems or ()):
                    gone.add(id(each))
            for rows, originals in zip(row.rows, row.original.rows, strict=True) if row.is_unfolded else ():
                removed.update(_removed(rows, originals))
        left = [each for each in self._all if id(each) not in gone] if gone else self._all
        return [e for e in left if removed.isdisjoint((e.element, *e.element.iterancestors()))] if removed else left


_known = WeakKeyDictionary[Record, dict[tuple[Form, Schema, FaultKinds | None], Postponed | None]]()


def postponed(state: State, schema: Schema, opened: FaultKinds | None) -> Postponed | None:
    """None if they have to be noted at once: if they are few, or if some stand in the way of saving."""
    if state.record is None or len(schema.faults(state.record)) <= FEW:
        return None
    known, key = _known.setdefault(state.record, {}), (state.form, schema, opened)
    if key not in known:
        known[key] = _located(state._replace(root=Row(state.root.original)), schema, opened)
    return known[key]


def _located(untouched: State, schema: Schema, opened: FaultKinds | None) -> Postponed | None:
    count, problems = note_old_problems(untouched, schema, opened), list[OldProblem]()
    for _, scope, row in untouched.walk_unfolded():
        if row.problems:
            return None
        for index, found in row.notes.warnings.items():
            field, element = None if index is None else scope.fields[index], row.original.element
            problems += (OldProblem(scope, element, field, problem) for problem in found if element is not None)
    return Postponed(problems, count)


def _is_edited(field: Field | None, row: Row) -> bool:
    return field is not None and row.values[field.index] != row.original.values[field.index]


def _removed(rows: Rows, originals: list[Original]) -> Iterator[Element | None]:
    if keeps_order(rows, originals):
        return iter(())
    if type(rows) is LongList:
        kept = {originals[number] for run in rows.runs() if isinstance(run, range) for number in run}
    else:
        kept = {row.original for row in rows}
    return (each.element for each in originals if each not in kept)
