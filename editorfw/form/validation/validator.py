"""Checks a State against its form's conditions, and notes each problem on the row that has it."""

from collections.abc import Callable, Container
from functools import cached_property
from operator import is_

from editorfw.definition.components.regions import Optional
from editorfw.definition.components.scopes import Field, PanelCondition, Repeat, Scope
from editorfw.definition.conditions.condition import OPERATORS
from editorfw.definition.controls import Problem, Value
from editorfw.document.errors import DocumentError
from editorfw.document.writer.revision import Markup
from editorfw.form.blanks import Blanks, has_typed_value
from editorfw.form.input.spaces import Around, spaces_count
from editorfw.form.long_lists import LongList
from editorfw.form.notes import NO_NOTES
from editorfw.form.result.result import Result
from editorfw.form.state import Original, Row, State
from editorfw.form.validation.conditions import Rules
from editorfw.form.validation.rules import settle
from editorfw.form.validation.schema import Schema, follow, new_problems, note_old_problems
from editorfw.form.validation.values import ill_formed, problem_of_control, problem_of_markup
from editorfw.form.view import is_filled

_MAX_MARKED = 20
_RELATIONS = {"=": "equal", "!=": "different", "<": "less", "<=": "at_most", ">": "greater", ">=": "at_least"}


def validate(state: State, blanks: Blanks, rules: Rules, schema: Schema | None = None) -> Result | None:
    """The document to save, or None if there are problems."""
    settle(state, blanks)
    return _Validation(state, blanks, rules, schema, is_tolerant=state.form.is_tolerant).run()


def note_all_problems(
    state: State, blanks: Blanks, rules: Rules, schema: Schema | None, skipped: Container[Original] = ()
) -> None:
    """What is wrong with an untouched record, whether a save would tolerate it or not.

    In the ``skipped`` rows, only the schema's faults are noted.
    """
    settle(state, blanks)
    _Validation(state, blanks, rules, None, is_tolerant=False, passed=skipped).run()
    if schema:
        note_old_problems(state, schema)
    for _, scope, row in state.walk_without(skipped):
        for repeat in scope.repeats:
            for _ in row.original.rows[repeat.index][repeat.maximum :]:
                row.refuse(None, Problem("too_many_rows", {"row": repeat, "count": repeat.maximum}))


class _Validation:
    def __init__(
        self,
        state: State,
        blanks: Blanks,
        rules: Rules,
        schema: Schema | None,
        *,
        is_tolerant: bool,
        passed: Container[Original] = (),
    ) -> None:
        self._passed = passed
        self._schema = schema
        self._is_tolerant = is_tolerant
        self._state = state
        self._blanks = blanks
        self._rules = rules
        self._is_valid = self._is_writable = True
        self._on_elements: list[tuple[PanelCondition, Row]] = []
        self._outer: Around = []
        #: Codes come again and again. These values are right wherever they stand.
        self._right_values: set[tuple[Field, Value]] = set()
        #: The controls that give markup to a new element.
        self._new_markup: list[tuple[Row, Field]] = []

    def run(self) -> Result | None:
        self._row(self._state.form.scope, self._state.root, True)
        if self._new_markup and self._is_writable:
            self._check_prefixes()
        for condition, row in self._on_elements if self._is_writable else ():
            self._element(condition, row)
        # Conditions say it better, and what they refuse would only be refused a second time.
        if self._schema and self._is_valid:
            for row, field, problem in new_problems(self._state, self._result, self._schema):
                self._refuse(row, field, problem)
        return self._result if self._is_valid else None

    @cached_property
    def _result(self) -> Result:
        return Result(self._state, self._blanks, schema=self._schema)

    def _refuse(self, row: Row, field: Field | None, problem: Problem) -> None:
        self._is_valid = False
        row.refuse(field, problem)

    def _row(self, scope: Scope, row: Row, is_first: bool) -> None:
        stored, notes = row.original.values, row.notes
        skipped = self._skipped(scope, row) if scope.regions else notes.muted
        guards = notes.tripped
        demanded = {part for guard in guards if guard.kind == "required" for part in guard.members} if guards else ()
        is_old = self._is_tolerant and row.original.element is not None
        is_untouched = notes is NO_NOTES and all(map(is_, row.values, stored))
        for field in scope.conditioned if is_untouched else scope.written:
            value = row.values[field.index]
            if field in skipped or (is_old and value == stored[field.index]):
                continue
            if is_untouched and (field, value) in self._right_values:
                continue
            problem = None if value is stored[field.index] else self._changed(field, value, row)
            if not problem and notes is not NO_NOTES:
                problem = self._by_rules(field, scope, row, field in demanded)
            if not problem and field.control.conditions:
                problem = self._conditions(field, self._texts(field, scope, row), is_first)
            if problem:
                self._refuse(row, field, problem)
            elif is_untouched and type(value) is str and value and value == value.strip() and not field.has_validator:
                self._right_values.add((field, value))
        for condition in scope.conditions:
            if condition in skipped:
                continue
            if not condition.is_pair:
                self._on_elements.append((condition, row))
            elif not is_old or any(row.values[field.index] != stored[field.index] for field in condition.fields):
                self._pair(condition, row)
        for repeat in scope.repeats:
            rows = [] if repeat in skipped else row.rows[repeat.index]
            if is_old and type(rows) is LongList:
                rows = _abridged(rows)
            elif self._passed:
                rows = [inner for inner in rows if inner.original not in self._passed]
            filled = [inner for inner in rows if not self._is_void(repeat, inner)]
            was_empty = is_old and all(old.element is None for old in row.original.rows[repeat.index])
            self._outer.append((scope, row, repeat))
            for n, inner in enumerate(filled or (rows[:1] if is_first and not repeat.lazy and not was_empty else [])):
                if not is_old or inner.original.element is None or inner.is_changed():
                    self._row(repeat.scope, inner, repeat.lazy or (is_first and not n))
            self._outer.pop()
            if repeat in demanded and repeat not in skipped and not filled and not was_empty:
                self._demand_row(repeat, row)

    def _skipped(self, scope: Scope, row: Row) -> set[object]:
        """An optional part that is left empty asks for nothing."""
        optional = (region for region in scope.regions.values() if isinstance(region, Optional))
        unused = (region for region in optional if not is_filled(region.members, row, self._blanks))
        return row.notes.muted | {part for region in unused for part in region.members}

    def _demand_row(self, repeat: Repeat, outer: Row) -> None:
        rows, fields = outer.rows[repeat.index], repeat.scope.editable
        if rows and fields:
            if not rows[0].problems:
                self._refuse(rows[0], next((f for f in fields if f.control.typed), fields[0]), Problem("required"))
        else:
            self._refuse(outer, None, Problem("required_row", {"row": repeat}))

    def _by_rules(self, field: Field, scope: Scope, row: Row, is_required: bool) -> Problem | None:
        value, control = row.values[field.index], field.control
        if is_required and not self._texts(field, scope, row):
            return Problem(control.required_message)
        # A stored choice has to go with a new value of what it depends on.
        if row.notes.keys.get(field.index, ("", False))[1]:
            return control.problem(value, control.empty, self._blanks.lists.in_row(field, row))
        return None

    def _is_void(self, repeat: Repeat, row: Row) -> bool:
        scope = repeat.scope
        if row.original.element is None:
            return self._blanks.is_unwritten(repeat, row)
        return row.is_changed() and not has_typed_value(scope, row) and has_typed_value(scope, row.original)

    def _changed(self, field: Field, value: Value, row: Row) -> Problem | None:
        if isinstance(value, Markup):
            if problem := problem_of_markup(self._state.record, field, row, value):
                self._is_writable = False
                return problem
            self._new_markup += [(row, field)] if follow(row.original.element, field.trail) is None else []
        return problem_of_control(field, row, self._blanks)

    def _check_prefixes(self) -> None:
        """Which of them a new element has is only known once it is written."""
        try:
            _ = self._result.record
        except DocumentError as error:
            self._is_writable = False
            for row, field in self._new_markup:
                self._refuse(row, field, ill_formed(error))

    def _texts(self, field: Field, scope: Scope, row: Row) -> tuple[str, ...]:
        if isinstance(value := row.values[field.index], tuple):
            return value
        if (text := value.strip()) != value and spaces_count(field, scope, row, self._outer):
            return (value,)
        return (text,) if text else ()

    def _conditions(self, field: Field, texts: tuple[str, ...], is_first: bool) -> Problem | None:
        for condition in field.control.conditions:
            if not texts and condition.required and is_first:
                return Problem(condition.message or field.control.required_message)
            for text in texts:
                if problem := self._rules.check(condition, text):
                    return problem
        return None

    def _pair(self, panel: PanelCondition, row: Row) -> None:
        condition, (first, second) = panel.condition, panel.fields
        texts = [
            " ".join(v) if isinstance(v, tuple) else v.strip() for v in (row.values[f.index] for f in panel.fields)
        ]
        if not all(texts):
            return
        problem = self._rules.check_with_validator(condition, *texts) if condition.validator else None
        if not problem and panel.operator and not _compares(condition.scale.parse, panel.operator, texts):
            problem = Problem(condition.message or f"pair_{_RELATIONS[panel.operator]}", {"a": first, "b": second})
        for field in panel.fields:
            if problem and field.index not in (row.problems or {}):
                self._refuse(row, field, problem)

    def _element(self, panel: PanelCondition, row: Row) -> None:
        condition = panel.condition
        element = follow(self._result.element(row), panel.trail)
        if element is None:
            return
        problem, stored = None, follow(row.original.element, panel.trail) if self._is_tolerant else None
        if condition.xpath and not condition.xpath(element) and (stored is None or condition.xpath(stored)):
            problem = Problem(condition.message or "panel")
        elif condition.validator:
            problem = self._rules.check_with_validator(condition, element)
        if problem:
            self._is_valid = False
            # Marking a whole form would not help anyone.
            marked: list[Field | None] = [*panel.fields] if 0 < len(panel.fields) <= _MAX_MARKED else [None]
            for field in marked:
                row.refuse(field, problem)


def _abridged(rows: LongList[Row]) -> list[Row]:
    """Of the rows that are as they were stored, it only matters where the first stands."""
    made = dict(rows.made())
    if (first := next((n for n in range(len(rows)) if n not in made), None)) is not None:
        made[first] = rows[first]
    return [made[n] for n in sorted(made)]


def _compares(parse: Callable[[str], object], operator: str, texts: list[str]) -> bool:
    try:
        return OPERATORS[operator](*map(parse, texts))
    except ValueError:
        return False
