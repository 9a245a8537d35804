"""Form + record -> State."""

import threading
from typing import Any

from lxml import etree

from editorfw.definition.components.scopes import LAST, Field, Place, Scope
from editorfw.definition.controls import Value
from editorfw.definition.form import Form
from editorfw.document.errors import DocumentError
from editorfw.document.garbage_collector import building_much
from editorfw.document.parser import Element, all_text
from editorfw.document.paths import OTHER_ATTRIBUTES, XSI, Pattern, local_name, namespace_of
from editorfw.document.record import Record
from editorfw.document.writer.revision import Markup
from editorfw.form.blanks import Blanks
from editorfw.form.state import LARGE_RECORD, Original, Row, State

MAX_NESTING = 60
MAX_STORED_ROWS = 2_000_000

_NO_ROWS: list[Original] = []
_NESTS_DEEPLY = etree.XPath(f"boolean({'/'.join('*' * MAX_NESTING)})")


def read(form: Form, record: Record | None, blanks: Blanks) -> State:
    """Raises DocumentError if the record is of another kind than the form edits."""
    if record is None:
        return State(form, None, Row(blanks.with_defaults(form.scope)))
    if record.root.tag != form.root.tag:
        raise DocumentError(
            f"the root element is {_described(str(record.root.tag))}, but this form edits {_described(form.root.tag)}",
            record.root.sourceline,
        )
    # Reading later costs more if all rows are shown anyway. And what might be past the limits is refused at once.
    is_lazy = len(record.data) > LARGE_RECORD * (1 if form.hides_rows else 10) and _has_few_elements(record)
    reader = _LazyReader if is_lazy and not _NESTS_DEEPLY(record.root) else Reader
    with building_much():
        return State(form, record, Row(reader(record, blanks).row(form.scope, record.root, form.root)))


def _has_few_elements(record: Record) -> bool:
    data = record.data
    return len(data) < MAX_STORED_ROWS * len("<a/>") or data.count(b"<") - data.count(b"</") < MAX_STORED_ROWS


class Reader:
    def __init__(self, record: Record, blanks: Blanks) -> None:
        self._record = record
        self._blanks = blanks
        self._empty: dict[Scope, list[Value]] = {}
        self._depth = self._rows = 0

    def row(self, scope: Scope, element: Element, pattern: Pattern, place: Place | None = None) -> Original:
        """``pattern`` selected the element. ``place`` is where it stands in the scope, if not at the top."""
        if (empty := self._empty.get(scope)) is None:
            empty = self._empty[scope] = [field.control.empty for field in scope.fields]
        if self._depth > MAX_NESTING:
            raise DocumentError(f"rows are nested more than {MAX_NESTING} deep", element.sourceline)
        self._rows += 1
        if self._rows > MAX_STORED_ROWS:
            raise DocumentError(f"it has more than {MAX_STORED_ROWS:,} rows", element.sourceline)
        row = Original(empty.copy(), [_NO_ROWS] * len(scope.repeats), element)
        self._depth += 1
        self._read(place or scope.place, element, pattern, row)
        self._depth -= 1
        for repeat in scope.padded:
            rows = row.rows[repeat.index]
            row.rows[repeat.index] = rows + self._blanks.fillers(repeat, len(rows))
        return row

    def _read(self, place: Place, element: Element, pattern: Pattern, row: Original) -> None:
        for field in place.fields:
            text = self._text(field, element, pattern)
            row.values[field.index] = tuple(text.split()) if field.control.multiple else text
        if not place.branches:
            return
        if plain := place.plain_children:
            # Backwards, so that the first of a name counts.
            for child in reversed(element):
                if only := plain.get(child.tag):
                    if len(child):
                        break
                    row.values[only.index] = only.control.from_record(child.text or "")
            else:
                return
        for branch, found in place.assign(element).items():
            if (only := branch.only_text) and not len(found[0]):
                row.values[only.index] = only.control.from_record(found[0].text or "")
                continue
            for position, below in branch.places.items():
                if position <= len(found) and (below.fields or below.branches):
                    self._read(below, found[position - 1], branch.pattern, row)
            for repeat in branch.repeats:
                row.rows[repeat.index] = [self.row(repeat.scope, e, branch.pattern) for e in found[repeat.offset :]]
            for field in branch.lists:
                texts = (self._text(field, match, branch.pattern) for match in found[field.trail[-1][1] - 1 :])
                values = filter(None, texts)
                row.values[field.index] = tuple(values if field.control.is_sequence else dict.fromkeys(values))

    def _text(self, field: Field, element: Element, pattern: Pattern) -> str:
        control = field.control
        if attribute := field.path.attribute:
            if attribute == OTHER_ATTRIBUTES:
                return control.from_record(_other_attributes(self._record, field, element))
            if self._record.has_unread_entities:
                return control.from_record(self._record.value(element, attribute))
            return control.from_record(element.get(attribute, ""))
        if not len(element):
            return control.from_record(element.text or "")
        if self._record.has_markup(element) and not _has_known_children(field.place, element, pattern):
            if control.edits_markup:
                return Markup(self._record.inner_markup(element))
            if not control.posts and not self._record.lacks_entities(element):
                return all_text(element)
        return control.from_record(self._record.value(element))


class _LazyReader(Reader):
    """Reads a row when it is first looked at. Of a large record, most never are."""

    def __init__(self, record: Record, blanks: Blanks) -> None:
        super().__init__(record, blanks)
        self._lock = threading.Lock()

    def row(self, scope: Scope, element: Element, pattern: Pattern, place: Place | None = None) -> Original:
        return _Unread(self, scope, element, pattern)

    def fill(self, row: "_Unread", element: Element) -> None:
        with self._lock:
            if not row.is_read:
                self._rows = 0
                read = super().row(row.scope, element, row.pattern)
                row.values, row.rows, row.orders, row.is_read = read.values, read.rows, {}, True


class _Unread(Original):
    __slots__ = ("_reader", "is_read", "orders", "pattern", "scope")
    is_lazy = True
    element: Element

    def __init__(self, reader: _LazyReader, scope: Scope, element: Element, pattern: Pattern) -> None:
        self._reader, self.scope, self.element, self.pattern, self.is_read = reader, scope, element, pattern, False

    def __getattr__(self, name: str) -> Any:
        """Only called for a slot that is still empty."""
        self._reader.fill(self, self.element)
        return object.__getattribute__(self, name)


def _other_attributes(record: Record, field: Field, element: Element) -> str:
    known = {other.path.attribute for other in field.place.fields}
    others = (name for name, _ in element.items() if name not in known and not name.startswith(XSI))
    return " ".join(f'{local_name(name)}="{record.value(element, name)}"' for name in others)


def _has_known_children(place: Place, element: Element, pattern: Pattern) -> bool:
    """Children that a control, a hidden default or a predicate stands for are structure, not inline markup."""
    if any(predicate.children and not predicate.negated for predicate in pattern.predicates):
        return True
    branches = (branch for rivals in place.branches.values() for branch in rivals if branch.order != LAST)
    return any(branch.pattern.select(element) for branch in branches)


def _described(tag: str) -> str:
    namespace, name = namespace_of(tag), local_name(tag)
    return f"<{name}> in the namespace {namespace}" if namespace else f"<{name}> without a namespace"
