"""Form + record -> State."""

from editorfw.definition.binding import Field, Place, Scope
from editorfw.definition.controls import Value
from editorfw.definition.editor import Form
from editorfw.document.errors import DocumentError
from editorfw.document.parsing import Element
from editorfw.document.record import Record
from editorfw.document.revision import Markup
from editorfw.form.blanks import Blanks
from editorfw.form.state import Original, Row, State

MAX_NESTING = 60


def read(form: Form, record: Record | None, blanks: Blanks) -> State:
    """Raises DocumentError if the record is of another kind than the form edits."""
    if record is None:
        return State(form, None, Row(blanks.with_defaults(form.scope)))
    if record.root.tag != form.root.tag:
        raise DocumentError(
            f"the root element is {_described(str(record.root.tag))}, but this form edits {_described(form.root.tag)}",
            record.root.sourceline,
        )
    return State(form, record, Row(Reader(record, blanks).row(form.scope, record.root)))


class Reader:
    def __init__(self, record: Record, blanks: Blanks) -> None:
        self._record = record
        self._blanks = blanks
        self._empty: dict[Scope, list[Value]] = {}
        self._depth = 0

    def row(self, scope: Scope, element: Element, place: Place | None = None) -> Original:
        """``place`` is where in the scope the element stands, if it is not the scope's own."""
        if (empty := self._empty.get(scope)) is None:
            empty = self._empty[scope] = [field.control.empty for field in scope.fields]
        if self._depth > MAX_NESTING:
            raise DocumentError(f"rows are nested more than {MAX_NESTING} deep", element.sourceline)
        row = Original(empty.copy(), [[] for _ in scope.repeats], element)
        self._depth += 1
        self._read(place or scope.place, element, row)
        self._depth -= 1
        for repeat, rows in zip(scope.repeats, row.rows, strict=True):
            rows += self._blanks.fillers(repeat, len(rows))
        return row

    def _read(self, place: Place, element: Element, row: Original) -> None:
        assigned = place.assign(element) if place.branches else None
        for field in place.fields:
            text = self._text(field, element, bool(assigned))
            row.values[field.index] = tuple(text.split()) if field.control.multiple else text
        if not assigned:
            return
        for branch, found in assigned.items():
            for position, below in branch.places.items():
                if position <= len(found) and (below.fields or below.branches):
                    self._read(below, found[position - 1], row)
            for repeat in branch.repeats:
                row.rows[repeat.index] = [self.row(repeat.scope, match) for match in found[repeat.offset :]]
            for field in branch.lists:
                texts = (self._text(field, match, True) for match in found[field.trail[-1][1] - 1 :])
                row.values[field.index] = tuple(dict.fromkeys(filter(None, texts)))

    def _text(self, field: Field, element: Element, has_bound_children: bool) -> str:
        control = field.control
        if attribute := field.path.attribute:
            return control.from_record(element.get(attribute, ""))
        if not len(element):
            return control.from_record(element.text or "")
        if not has_bound_children and self._record.has_markup(element):
            if control.edits_markup:
                return Markup(self._record.inner_markup(element))
            if not control.posts:
                return "".join(element.itertext("*"))
        return control.from_record(self._record.own_text(element))


def _described(tag: str) -> str:
    namespace, _, name = tag.lstrip("{").rpartition("}")
    return f"<{name}> in the namespace {namespace}" if namespace else f"<{name}> without a namespace"
