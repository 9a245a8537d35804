"""Brings what a schema finds wrong to the controls and rows concerned."""

from collections.abc import Hashable, Iterator
from itertools import chain
from typing import Protocol

from editorfw.definition.components.scopes import Field, Scope, Trail
from editorfw.definition.controls import Problem
from editorfw.definition.labels import label_from_name
from editorfw.document.faults import Fault
from editorfw.document.garbage_collector import building_much, builds_much
from editorfw.document.parser import Element, direct_text
from editorfw.document.paths import local_name
from editorfw.document.record import Record
from editorfw.form.result.order import Outline
from editorfw.form.result.result import Result
from editorfw.form.state import Row, State

#: What ``kind_of_fault`` gives for those of one record.
FaultKinds = frozenset[Hashable]


class Schema(Outline, Protocol):
    def faults(self, record: Record) -> list[Fault]: ...

    def vouches_for(self, data: bytes) -> bool: ...


def follow(element: Element | None, trail: Trail) -> Element | None:
    for branch, position in trail:
        found = [] if element is None else branch.select(element)
        element = found[position - 1] if position <= len(found) else None
    return element


def new_problems(state: State, result: Result, schema: Schema) -> Iterator[tuple[Row, Field | None, Problem]]:
    """Those that stop a save. New warnings are noted."""
    if state.record and result.data == state.record.data:
        return
    # A second tree would double the memory that a large record takes.
    if state.record and state.is_large and not schema.faults(state.record) and schema.vouches_for(result.data):
        return
    faults = schema.faults(result.record)
    known = (
        {fault.identity(fault.element) for fault in schema.faults(state.record)} if state.record and faults else set()
    )
    with building_much():
        faults = [fault for fault in faults if not _is_old(fault, result.stored(fault.element), known)]
    if faults:
        written = {each for subject in _subjects(faults) for each in (subject, *subject.iterancestors())}
        stored = (element for element in map(result.stored, written) if element is not None)
        near = chain(state.walk_unfolded(), state.walk_around(stored))
        rows = {element: (scope, row) for _, scope, row in near if (element := result.element(row)) is not None}
        for fault in faults:
            if fault.is_warning:
                warn(*_located(fault, rows))
            else:
                yield _located(fault, rows)


def _subjects(faults: list[Fault]) -> Iterator[Element]:
    return (element for fault in faults for element in (fault.element, fault.child) if element is not None)


def warn(row: Row, field: Field | None, problem: Problem) -> None:
    noted = row.own_notes().warnings.setdefault(field.index if field else None, [])
    if problem not in noted:
        noted.append(problem)


def _is_old(fault: Fault, stored: Element | None, known: set[Hashable]) -> bool:
    if fault.identity(stored) in known:
        return True
    if stored is None or fault.is_of_rule or fault.kind in ("dangling", "duplicate", "reference", "id"):
        return False
    # A validator skips all that follows a misplaced element. Mending that brings old faults to light.
    was_skipped = any((around, "content") in known for around in stored.iterancestors())
    return was_skipped and _own_content(stored, fault.attribute) == _own_content(fault.element, fault.attribute)


def _own_content(element: Element, attribute: str | None) -> object:
    return element.get(attribute) if attribute else (direct_text(element), [e.tag for e in element.iterchildren("*")])


@builds_much
def note_old_problems(state: State, schema: Schema, known: FaultKinds | None = None) -> int:
    """Notes as warnings what the record had wrong when it was opened, and returns how much that was.

    If the state is read from a checkpoint, ``known`` are the opened record's faults. Others are the user's to mend.
    """
    faults = schema.faults(state.record) if state.record else []
    is_new = [known is not None and not fault.is_warning and kind_of_fault(fault) not in known for fault in faults]
    if faults:
        near = state.walk_around(_subjects(faults))
        rows = {row.original.element: (scope, row) for _, scope, row in near if row.original.element is not None}
        for (row, field, problem), blocks in zip((_located(fault, rows) for fault in faults), is_new, strict=True):
            if field and row.values[field.index] != row.original.values[field.index]:
                continue
            if not blocks:
                warn(row, field, problem)
            elif (field.index if field else None) not in (row.problems or ()):
                row.refuse(field, problem)
    return is_new.count(False)


def kind_of_fault(fault: Fault) -> Hashable:
    """Stays the same when its element moves."""
    return str(fault.element.tag), fault.identity(None)


def _located(fault: Fault, rows: dict[Element, tuple[Scope, Row]]) -> tuple[Row, Field | None, Problem]:
    if fault.expected and (cleared := _cleared_for(fault, rows)):
        return *cleared, Problem("required") if not fault.is_of_rule else problem_of(fault)
    subject = fault.element if fault.child is None else fault.child
    holder = next(element for element in (subject, *subject.iterancestors()) if element in rows)
    scope, row = rows[holder]
    field = next((field for field in scope.written if _concerns(field, holder, fault, subject)), None)
    if fault.kind == "missing" and field:
        return row, field, Problem(field.control.required_message)
    if fault.is_of_rule and not field and (fault.attribute or fault.expected):
        return _located(fault._replace(attribute=None, expected=()), rows)
    return row, field, problem_of(fault)


def problem_of(fault: Fault) -> Problem:
    subject = fault.element if fault.child is None else fault.child
    is_one_missing = fault.kind == "missing" and len(fault.expected) == 1
    what = fault.attribute or (fault.expected[0] if is_one_missing else str(subject.tag))
    kind = "missing_any" if fault.kind == "missing" and len(fault.expected) > 1 else fault.kind
    details = {**fault.details, "what": _name(what), "expected": ", ".join(map(_name, fault.expected))}
    return Problem(f"schema_{kind}", details)


def _cleared_for(fault: Fault, rows: dict[Element, tuple[Scope, Row]]) -> tuple[Row, Field] | None:
    """The control whose clearing has taken away an element that is expected."""
    holder = next(element for element in (fault.element, *fault.element.iterancestors()) if element in rows)
    scope, row = rows[holder]
    for field in scope.editable:
        if row.original.values[field.index] and not row.values[field.index] and not field.path.attribute:
            for depth, (branch, _) in enumerate(field.trail):
                if branch.pattern.tag in fault.expected and follow(holder, field.trail[:depth]) is fault.element:
                    return row, field
    return None


def _concerns(field: Field, holder: Element, fault: Fault, subject: Element) -> bool:
    if (fault.kind == "missing" and not fault.attribute) or (fault.is_of_rule and fault.expected):
        is_child = field.trail and (field.trail[-1][0].pattern.tag,) == fault.expected and not field.path.attribute
        return bool(is_child) and follow(holder, field.trail[:-1]) is subject and follow(holder, field.trail) is None
    if field.path.attribute != fault.attribute:
        return False
    if field.repeats_element:
        parent = follow(holder, field.trail[:-1])
        return parent is not None and subject in field.trail[-1][0].select(parent)
    return follow(holder, field.trail) is subject


def _name(tag: str) -> str:
    return label_from_name(local_name(tag)).fallback
