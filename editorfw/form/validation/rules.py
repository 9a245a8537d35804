"""Evaluates a form's XPath rules: calculations, what is relevant, read-only or required, and dependent lists."""

from collections.abc import Iterator
from functools import cached_property

from editorfw.definition.components.regions import Guard
from editorfw.definition.components.scopes import Bound, Expression, Field, Scope
from editorfw.definition.controls.base import clean
from editorfw.definition.xpaths import texts_of
from editorfw.form.blanks import Blanks
from editorfw.form.result.preview import Preview
from editorfw.form.state import Row, State, rows_of

# A rule can depend on what another rule hides. One that undoes itself would never come to rest.
_MAX_ROUNDS = 8


def settle(state: State, blanks: Blanks) -> None:
    if state.form.has_rules:
        _Settling(state, blanks).run()


def note_keys(state: State, blanks: Blanks) -> None:
    """Finds the items of dependent lists, and applies no other rule."""
    if any(scope.dependent for scope in state.form.scopes):
        _Settling(state, blanks).note_keys()


def unsettle(state: State) -> None:
    """Brings back all input that rules have put aside, so that it can be changed and settled anew."""
    for _, _, row in state.walk_unfolded() if state.form.has_rules else ():
        if row.notes.muted or row.notes.tripped:
            for part in list(row.notes.parked):
                _switch(part, row, False)
            row.notes.muted, row.notes.tripped = set(), set()


def drop_stale_choices(state: State, blanks: Blanks) -> None:
    """A new choice goes when its list no longer offers it. A stored one stays, and is refused on saving."""
    if not any(scope.dependent for scope in state.form.scopes):
        return
    settle(state, blanks)
    for _, scope, row in state.walk_unfolded():
        for field, _ in scope.dependent:
            value, control = row.values[field.index], field.control
            if field.index in row.notes.keys and control.problem(
                value, row.original.values[field.index], blanks.lists.in_row(field, row)
            ):
                row.values[field.index] = control.empty


def recalculate(state: State, earlier: State, blanks: Blanks) -> bool:
    """For a record that a step has made of an earlier one. What was stale there stays. Returns whether any changed."""
    fields = {field for level in state.form.calculations for field in level}
    was_stale = {(field, row.values[field.index], value) for field, row, value in _calculated(earlier, fields, blanks)}
    for level in state.form.calculations:
        for field, row, value in list(_calculated(state, set(level), blanks)):
            if (field, row.values[field.index], value) not in was_stale:
                row.values[field.index] = value
    return state.root.is_changed()


def _calculated(state: State, fields: set[Field], blanks: Blanks) -> Iterator[tuple[Field, Row, str]]:
    settle(state, blanks)
    preview = Preview(state, blanks)
    for _, scope, row in state.walk():
        for field in scope.calculated if row.original.element is not None else ():
            if field in fields and field.calculation and field not in row.notes.muted:
                yield field, row, _text(preview.evaluate(field.calculation, row))


class _Settling:
    def __init__(self, state: State, blanks: Blanks) -> None:
        self._state = state
        self._blanks = blanks
        self._preview = Preview(state, blanks)

    def run(self) -> None:
        for _ in range(_MAX_ROUNDS):
            for level in self._state.form.calculations:
                self._renew_if([self._calculate(set(level), scope, row) for scope, row in self._live_rows()])
            # Every guard is judged on the same document before any takes effect.
            rows = [(scope, row, self._tripped(scope, row)) for scope, row in self._live_rows() if scope.guards]
            if not self._renew_if([self._guard(scope, row, tripped) for scope, row, tripped in rows]):
                break
        self.note_keys()

    def note_keys(self) -> None:
        for scope, row in self._live_rows():
            for field, expression in scope.dependent:
                key = str(self._preview.evaluate(expression, row)).strip()
                row.own_notes().keys[field.index] = key, key != str(self._before(expression, row)).strip()

    def _renew_if(self, changes: list[bool]) -> bool:
        if any(changes):
            self._preview = Preview(self._state, self._blanks)
        return any(changes)

    def _live_rows(self, scope: Scope | None = None, row: Row | None = None) -> Iterator[tuple[Scope, Row]]:
        scope, row = scope or self._state.form.scope, row or self._state.root
        yield scope, row
        for repeat in scope.repeats:
            for inner in () if repeat in row.notes.muted else row.rows[repeat.index]:
                yield from self._live_rows(repeat.scope, inner)

    def _calculate(self, level: set[Field], scope: Scope, row: Row) -> bool:
        before = row.values.copy()
        for field in scope.calculated:
            if field in level and field.calculation and field not in row.notes.muted:
                value = _text(self._preview.evaluate(field.calculation, row)) if self._preview.is_written(row) else ""
                # A stored value stays until what it is calculated from changes, even if it is stale.
                is_as_before = row.original.element is not None and value == _text(self._before(field.calculation, row))
                row.values[field.index] = row.original.values[field.index] if is_as_before else value
        return row.values != before

    def _tripped(self, scope: Scope, row: Row) -> set[Guard]:
        return {guard for guard in scope.guards if self._holds(guard.expression, row) != (guard.kind == "relevant")}

    def _holds(self, expression: Expression, row: Row) -> bool:
        # required="true" is the commonest rule, and needs no document written for it.
        return expression.text == "true" or bool(self._preview.evaluate(expression, row))

    def _guard(self, scope: Scope, row: Row, tripped: set[Guard]) -> bool:
        """Returns whether the document may have changed."""
        muted: set[object] = set()
        for guard in tripped:
            # What was changed before a rule locked it counts. What was locked all along cannot have been changed.
            if guard.kind == "relevant" or (guard.kind == "readonly" and self._before(guard.expression, row)):
                muted.update(part for part in guard.members if guard.kind == "relevant" or part not in scope.calculated)
                muted.update(guard.silent)
        notes = row.own_notes()
        notes.tripped, muted_before, notes.muted = tripped, notes.muted, muted
        changes = [_switch(part, row, part in muted) for part in muted ^ muted_before if isinstance(part, Bound)]
        return any(changes) or (muted != muted_before and row.original.element is None)

    def _before(self, expression: Expression, row: Row) -> object:
        """What the expression gave in the record as it was opened. Empty for a new row."""
        preview, rows = self._untouched
        return "" if row.original.element is None else preview.evaluate(expression, rows[id(row.original)])

    @cached_property
    def _untouched(self) -> tuple[Preview, dict[int, Row]]:
        state = self._state._replace(root=Row(self._state.root.original))
        return Preview(state, self._blanks), {id(row.original): row for _, _, row in state.walk()}


def _switch(part: Bound, row: Row, is_muted: bool) -> bool:
    """Puts a control's input aside, or brings it back. Returns whether that makes a difference."""
    is_new, parked = row.original.element is None, row.own_notes().parked
    if isinstance(part, Field):
        before, resting = row.values[part.index], part.control.empty if is_new else row.original.values[part.index]
        if is_muted:
            parked[part] = before
        row.values[part.index] = resting if is_muted else parked.pop(part)
        return row.values[part.index] != before
    if is_muted:
        parked[part] = row.rows[part.index]
    row.rows[part.index] = ([] if is_new else rows_of(row.original.rows[part.index])) if is_muted else parked.pop(part)
    return True


def _text(result: object) -> str:
    return clean(next(iter(texts_of(result)), ""))
