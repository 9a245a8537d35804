"""A row for each record, and from a corrected row the changes to the version that it was exported from."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator

from editorfw.app.application import Application
from editorfw.app.permissions import Denied
from editorfw.definition.controls.base import clean
from editorfw.definition.uris import NotFound
from editorfw.document.errors import DocumentError
from editorfw.document.record import Record
from editorfw.edit.save.submission import Clashing
from editorfw.features.batches.changes import bound_to
from editorfw.features.batches.checker import Checker
from editorfw.features.batches.draft import Draft, slots_of
from editorfw.features.batches.errors import Unchangeable
from editorfw.features.batches.paths import RecordPath
from editorfw.features.batches.service import Outcome, creation, outcome_of, refused
from editorfw.features.batches.sources import Item
from editorfw.features.batches.spreadsheets import cells
from editorfw.features.batches.spreadsheets.columns import Columns
from editorfw.features.batches.spreadsheets.files import Row, Table
from editorfw.features.store.permissions import may_read_version, permitted_record
from editorfw.features.store.records import Content, Head, Repository


def rows_of(items: Iterable[Item], columns: Columns) -> Iterator[list[str]]:
    yield ["id", "version", *columns]
    for item in items:
        assert isinstance(item.place, Head)
        record = Record(item.read())
        yield [item.name, str(item.place.version), *(cells.joined(_values(record, path)) for path in columns.values())]


class Importer:
    def __init__(
        self,
        app: Application,
        collection: str,
        columns: Columns,
        checker: Checker,
        allows: Callable[[Head | None], bool] = lambda _: True,
    ) -> None:
        """``allows`` can refuse more than the collection does. It gets None for a new record."""
        self._app, self._collection, self._columns, self._checker = app, collection, columns, checker
        self._allows, self._repository = allows, app.service(Repository)

    def planned(self, table: Table) -> Iterator[Outcome]:
        """Nothing is written yet. Raises Unusable."""
        seen: dict[str, int] = {}
        for row in table.rows:
            record_id, head = row.cells.get("id", ""), None
            name = self._app.wording()("batch_row", number=row.number) + f" ({record_id})" * bool(record_id)
            try:
                if row.fault:
                    raise Unchangeable(row.fault)
                key = record_id or _new_id(row)
                if seen.setdefault(key, row.number) != row.number:
                    raise Unchangeable("row_twice", number=seen[key])
                head = permitted_record(self._app, "read", self._collection, record_id) if record_id else None
                yield self._changed(name, head, row) if head else self._created(name, row, "id" in table.columns)
            except (Unchangeable, DocumentError, NotFound, Denied, Clashing) as error:
                yield refused(self._app, name, error, head)

    def _changed(self, name: str, head: Head, row: Row) -> Outcome:
        number = re.fullmatch(r"([0-9]{1,9})(?:[.,]0+)?", row.cells.get("version", ""))
        # Without it, a cell that someone else has changed since would look like a correction.
        version = int(number[1]) if number else 1 if head.version == 1 else 0
        if not may_read_version(self._app, head, version):
            raise Unchangeable("no_version")
        old = record = Record(self._repository.content(head, version).data)
        remarks = []
        for column, path in self._columns.items():
            values = _values(old, path)
            exported, cell = cells.joined(values).strip(), row.cells.get(column)
            if cell is None or cell == exported:
                continue
            if cells.split(cell := cells.meant(exported, cell)) == cells.split(exported):
                continue
            if cells.is_garbled(exported, cell):
                remarks.append(self._app.wording()("batch_garbled", column=column, value=exported, cell=cell))
                continue
            if any(cells.BETWEEN.strip() in value for value in values):
                raise Unchangeable("holds_separator", column=column)
            kept = {cells.joined([value]): value for value in values}
            record = self._with(record, column, [kept.get(text) or clean(text) for text in cells.split(cell)])
        data = record.data
        if data != old.data and (head.is_deleted or not self._allows(head)):
            raise Unchangeable("is_deleted" if head.is_deleted else "not_yours")
        if data != old.data and version < head.version:
            newest = self._repository.content(head).data
            old, data = Record(newest), self._checker.merged(old.data, data, newest)
        return outcome_of(self._app, name, head, old, data, self._checker)._replace(reason=" ".join(remarks))

    def _created(self, name: str, row: Row, has_ids: bool) -> Outcome:
        if "version" in row.cells and (row.cells["version"] or not has_ids):
            raise Unchangeable("no_id")
        record = None
        for column in self._columns:
            if any(values := [clean(text) for text in cells.split(row.cells.get(column, ""))]):
                record = self._with(record, column, values)
        if record is None:
            return Outcome(name, "skipped")
        if not self._allows(None):
            raise Unchangeable("not_yours")
        return creation(self._app, name, self._collection, _new_id(row), Content(record.data, {}), self._checker)

    def _with(self, record: Record | None, column: str, values: list[str]) -> Record:
        path = self._columns[column]
        if (bound := bound_to(record, path) if record else path.bound(None)) is None:
            raise Unchangeable("unknown_prefix", path=path.text)
        try:
            (draft := Draft(record, bound)).set_each(values)
        except Unchangeable as error:
            raise Unchangeable("in_column", column=column, reason=error) from None
        return Record(draft.data(self._checker.arrange(record) if record else None))


def _new_id(row: Row) -> str:
    """The same row gets the same id, so that an import can be run again."""
    return (
        "t"
        + hashlib.sha256(json.dumps(sorted(item for item in row.cells.items() if item[1])).encode()).hexdigest()[:12]
    )


def _values(record: Record, path: RecordPath) -> list[str]:
    bound = path.bound(record.root)
    return [slot.value for slot in slots_of(record, bound)] if bound else []
