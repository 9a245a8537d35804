"""Gives every control its own name, even where two are bound to one node."""

from collections.abc import Iterator

from editorfw.definition.binding import Bound, Field, Scope
from editorfw.definition.controls.subselect import Subselect
from editorfw.definition.diagnostics import Diagnostics


def separate_names(scope: Scope, diagnostics: Diagnostics) -> None:
    repeats: dict[str, Bound] = {}
    for repeat in scope.repeats:
        _claim(repeats, repeat, "repeater", diagnostics)
    taken: dict[str, Bound] = dict(_first_rows(scope))
    for field in sorted(scope.fields, key=lambda field: field.control.read_only):
        if isinstance(field.control, Subselect):
            field.suffix += f"#{field.index}"
        elif field.control.posts:
            _claim(taken, field, "control", diagnostics)


def _claim(taken: dict[str, Bound], part: Bound, kind: str, diagnostics: Diagnostics) -> None:
    earlier = taken.setdefault(part.suffix, part)
    if earlier is not part:
        if not (isinstance(part, Field) and part.control.read_only):
            where = part.path.spelling.lstrip("/") or "."
            diagnostics.warn(part.origin, f'"{where}" also has a {kind} at {earlier.origin}.')
        part.suffix += f"#{part.index}"


def _first_rows(scope: Scope) -> Iterator[tuple[str, Bound]]:
    """The names that rows could share with the controls of a scope."""
    for repeat in scope.repeats:
        for index in {position - repeat.offset - 1 for position in repeat.trail[-1][0].places}:
            if index >= 0:
                inner = [(field.path.spelling, field) for field in repeat.scope.fields if field.control.posts]
                for suffix, part in [*inner, *(() if repeat.lazy else _first_rows(repeat.scope))]:
                    yield repeat.row_suffix(index) + suffix, part
