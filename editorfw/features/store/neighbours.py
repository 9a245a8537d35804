"""Other records of a collection, for a task that needs the same few again and again."""

from collections.abc import Iterable

import sqlalchemy as sa

from editorfw.app.application import Application
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element, parse
from editorfw.features.store.records import HEAD, Head, Repository, is_valid_id
from editorfw.features.store.tables import records

#: Of XML, beyond which the parsed records are forgotten.
_KEPT_BYTES = 4 * 2**20


class Neighbours:
    """Nothing here asks for permission. With ``hold``, nobody changes what it has read until the transaction ends."""

    def __init__(self, app: Application, collection: str, *, hold: bool = False) -> None:
        self._database, self._repository = app.storage.database, app.service(Repository)
        self._collection, self._hold = collection, hold
        self._heads: dict[str, Head | None] = {}
        self._roots: dict[str, Element] = {}
        self._size = 0

    def get(self, record_id: str) -> tuple[Head, Element] | None:
        """None if it is missing, deleted or unreadable."""
        if record_id not in self._heads:
            self._heads[record_id] = self._read([record_id], self._hold).get(record_id)
        if (head := self._heads[record_id]) is None or head.is_deleted:
            return None
        if record_id not in self._roots:
            if self._size > _KEPT_BYTES:
                self._roots, self._size = {}, 0
            self._size += len(data := self._repository.content(head).data)
            try:
                self._roots[record_id] = parse(data)
            except DocumentError:
                return None
        return head, self._roots[record_id]

    def changed(self) -> set[str]:
        """The ids of those that have changed since they were read. The others stay so until the transaction ends."""
        now = self._read(self._heads, hold=True) if self._heads else {}
        return {record_id for record_id, head in self._heads.items() if now.get(record_id) != head}

    def _read(self, ids: Iterable[str], hold: bool) -> dict[str, Head]:
        query = sa.select(*HEAD).where(records.c.collection == self._collection)
        query = query.where(records.c.id.in_(list(filter(is_valid_id, ids)))).order_by(records.c.serial)
        return {row.id: Head(*row) for row in self._database.rows(query.with_for_update(read=True) if hold else query)}
