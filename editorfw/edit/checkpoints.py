"""A step that a State cannot express: the input is written, the step changes those bytes, and they are read afresh."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from editorfw.definition.components.scopes import Bound, Field, Repeat, Scope
from editorfw.definition.controls.file import Attachment
from editorfw.document.errors import DocumentError
from editorfw.document.lineage import Lineage
from editorfw.document.parser import Element, parse
from editorfw.document.preservation import pieces_of
from editorfw.document.record import Record
from editorfw.edit.form_edit import FormEdit
from editorfw.edit.posts import grouped, unsealed
from editorfw.edit.save.merge import check_size
from editorfw.edit.save.submission import Rejected
from editorfw.edit.snapshots import digest_of
from editorfw.form.blanks import Blanks
from editorfw.form.input.hidden_fields import carried
from editorfw.form.result.result import Result
from editorfw.form.row_actions import path_of, rows_toward
from editorfw.form.state import Row, State
from editorfw.form.validation.rules import recalculate, settle
from editorfw.form.validation.values import problem_of_input
from editorfw.form.view import TOUCHED, VIEW
from editorfw.render.markup import as_text
from editorfw.render.names import explain, name_of


class Checkpoint:
    """Until ``go_on``, the edit stays as it was.

    Passwords, uploads and what rules have put aside are not written. They stay input, and follow their rows.
    """

    def __init__(self, edit: FormEdit, kept: Iterable[Row] = ()) -> None:
        """The ``kept`` rows are written even if they are blank. Raises Rejected."""
        self._edit, state, schema = edit, edit.state, edit.app.schema(edit.form)
        settle(state, edit.blanks)
        self._refuse_unfit_input()
        rows = [(scope, row, _unwritten(scope, row)) for _, scope, row in state.walk_unfolded()]
        self._followed = [(scope, row, parts) for scope, row, parts in rows if parts or row.notes.view]
        needed = [row for _, row, parts in rows if any(part not in row.notes.parked for part in parts)]
        try:
            with self._withholding():
                blanks = _Insisting(edit.blanks, {*needed, *kept})
                self._result = Result(state, blanks, schema=schema)
            is_same = state.record is not None and self._result.data == state.record.data
            #: The record with the input.
            self.record = state.record if state.record and is_same else self._result.record
        except DocumentError as error:
            raise Rejected(edit.app.wording()("step_unreadable", reason=error.reason)) from None
        if any(self.element(row) is None for row in needed):
            raise Rejected(edit.app.wording()("step_after_save"))

    def element(self, row: Row) -> Element | None:
        """Where a row is in ``record``; None if it is blank."""
        return self._result.find(row, self.record.root)

    def read(self, data: bytes) -> State:
        """What the form makes of the step's result. Raises DocumentError and Rejected."""
        edit = self._edit
        check_size(edit.app, data, self.record.data)
        return edit.app.records_read.state(edit.form, digest_of(data), lambda: data, edit.blanks)

    def go_on(self, data: bytes, lineage: Lineage, *, is_certain: bool = True) -> None:
        """``lineage`` leads from ``record`` to ``data``. A merge relies on it only if it ``is_certain``."""
        edit, state = self._edit, self.read(data)
        fields = unsealed(grouped(list(self._carried(state, lineage))), edit.snapshots.unseal)
        if edit.form.calculations and recalculate(state, self.read(self.record.data), edit.blanks):
            result = Result(state, edit.blanks)
            data, lineage = result.data, lineage.then(result.lineage or Lineage(()))
        earlier, applied = edit.lineage, self._result.lineage
        whole = earlier.then(applied).then(lineage) if is_certain and earlier and applied else None
        digest = edit.keep(data)
        if edit.snapshots.get(digest) is None:
            raise Rejected(edit.app.wording()("step_no_room"))
        edit.ticket = edit.ticket._replace(checkpoint=digest, lineage=edit.keep(whole.to_bytes()) if whole else None)
        edit.load(digest, lambda: data)
        edit.take_again({VIEW: [], TOUCHED: []} | fields)

    @contextmanager
    def changing(self) -> Iterator[Element]:
        """Gives a tree of ``record`` to change with lxml, and goes on from that. Raises Rejected."""
        yield (root := parse(self.record.data))
        try:
            pieces = pieces_of(self.record, root)
            if (data := self.record.text.assemble(pieces)) != self.record.data:
                self.go_on(data, Lineage.of(pieces), is_certain=False)
        except DocumentError as error:
            raise Rejected(self._edit.app.wording()("step_unreadable", reason=error.reason)) from None

    def _refuse_unfit_input(self) -> None:
        """Once written, it would pass for a stored value, which no control judges."""
        edit = self._edit
        for path, scope, row in edit.state.walk_unfolded():
            for field in (
                field for field in scope.editable if row.values[field.index] != row.original.values[field.index]
            ):
                if problem := problem_of_input(edit.state, field, row, edit.blanks):
                    wording = edit.app.wording()
                    edit.turn_to(path + field.suffix)
                    reason = as_text(explain(problem, name_of(field, None, "", wording), wording))
                    raise Rejected(wording("step_unfit", reason=reason), path + field.suffix)

    @contextmanager
    def _withholding(self) -> Iterator[None]:
        values = [(row, row.values.copy()) for _, row, _ in self._followed]
        for _, row, parts in self._followed:
            for field in (part for part in parts if isinstance(part, Field) and part not in row.notes.parked):
                row.values[field.index] = row.original.values[field.index]
        try:
            yield
        finally:
            for row, own in values:
                row.values = own

    def _carried(self, state: State, lineage: Lineage) -> Iterator[tuple[str, str]]:
        """What the bytes do not hold, under the names that its rows have in ``state``."""
        for _, row, parts in self._followed:
            if (path := self._path_in(state, row, lineage)) is not None:
                yield from ((VIEW, f"{path}#{number}={value}") for number, value in row.notes.view.items())
                yield from carried(parts, row, path, self._edit.seal)

    def _path_in(self, state: State, row: Row, lineage: Lineage) -> str | None:
        if row is self._edit.state.root:
            return state.form.name
        old = self.element(row)
        offset = None if old is None else lineage.follow(self.record.span(old).start)
        new = element_at(state.record, offset) if state.record and offset is not None else None
        way = None if new is None else rows_toward(state, new)
        return path_of(*way[-1]) if way else None


def element_at(record: Record, offset: int) -> Element | None:
    """The one whose start tag begins there."""
    element: Element | None = record.root
    while element is not None and record.span(element).start != offset:
        element = next((child for child in element.iterchildren("*") if record.span(child).end > offset), None)
    return element


def _unwritten(scope: Scope, row: Row) -> list[Bound]:
    if row.values == row.original.values:
        return list(row.notes.parked)
    changed = (field for field in scope.editable if row.values[field.index] != row.original.values[field.index])
    private = (field for field in changed if field.control.is_secret or isinstance(row.values[field.index], Attachment))
    return [*row.notes.parked, *private]


class _Insisting(Blanks):
    """Has some rows written although they are blank."""

    def __init__(self, blanks: Blanks, rows: set[Row]) -> None:
        super().__init__(blanks.lists)
        self._rows = rows

    def is_unwritten(self, repeat: Repeat, row: Row, typed: bool = False) -> bool:
        return row not in self._rows and super().is_unwritten(repeat, row, typed)
