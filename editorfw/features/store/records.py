"""The rows and files of stored records. Nothing here asks for permission, and only the service writes."""

import hashlib
import json
import re
import secrets
import time
from collections.abc import Iterator, Mapping
from typing import IO, Any, Literal, NamedTuple

import sqlalchemy as sa

from editorfw.app.application import Application
from editorfw.app.storage.files import Incoming
from editorfw.app.storage.uploads import digest_of, staged_name
from editorfw.features.store.tables import records, versions

Action = Literal["created", "edited", "merged", "imported", "restored", "deleted", "moved"]
Filter = sa.ColumnElement[bool]

_SEGMENT = r"(?!\.|-(?:/|$))[^/\\\x00-\x1f\x7f\ud800-\udfff]+"
_ID = re.compile(rf"{_SEGMENT}(?:/{_SEGMENT})*")
_BATCH = 500


class StoredFile(NamedTuple):
    sha256: str
    size: int
    content_type: str


class Head(NamedTuple):
    """A record as lists show it."""

    serial: int
    collection: str
    id: str
    owner: str | None
    title: str
    version: int
    changed: float
    changed_by: str | None
    is_deleted: bool
    #: As it is stored. ``Collection.state_of`` says what that means today.
    state: str


HEAD = [records.c[name] for name in Head._fields]

# Building a statement takes longer than running it.
_HEAD_OF = sa.select(*HEAD).where(records.c.collection == sa.bindparam("c"), records.c.id == sa.bindparam("i"))
_CONTENT = sa.select(versions.c.data, versions.c.files).where(
    versions.c.record == sa.bindparam("r"), versions.c.number == sa.bindparam("n")
)
_UPDATE = records.update().where(records.c.serial == sa.bindparam("r")).returning(*HEAD)
_INSERT, _INSERT_VERSION = records.insert().returning(*HEAD), versions.insert()


class Change(NamedTuple):
    number: int
    action: Action
    author: str | None
    time: float
    state: str
    batch: str | None


class Content(NamedTuple):
    data: bytes
    files: Mapping[str, StoredFile]


def is_valid_id(text: str) -> bool:
    """An id is also a relative path, in URLs and in an export."""
    return len(text) <= 240 and bool(_ID.fullmatch(text))


def new_id() -> str:
    return "".join(secrets.choice("23456789bcdfghjkmnpqrstvwxz") for _ in range(10))


class Repository:
    """Get it by ``app.service(Repository)``."""

    def __init__(self, app: Application) -> None:
        self._database = app.storage.database
        self._files = app.storage.files

    def head(self, collection: str, record_id: str) -> Head | None:
        if not is_valid_id(record_id) or not is_valid_id(collection):
            return None
        rows, _ = self._database.run(_HEAD_OF, {"c": collection, "i": record_id})
        return _head(*rows[0]) if rows else None

    def content(self, head: Head, number: int | None = None) -> Content:
        """Raises LookupError."""
        rows, _ = self._database.run(_CONTENT, {"r": head.serial, "n": number or head.version})
        if not rows:
            raise LookupError(number)
        data, files = rows[0]
        return Content(data, {name: StoredFile(*file) for name, file in json.loads(files).items()})

    def history(self, head: Head) -> list[Change]:
        """The newest first."""
        query = sa.select(*(versions.c[name] for name in Change._fields)).where(versions.c.record == head.serial)
        return [Change(*row) for row in self._database.rows(query.order_by(versions.c.number.desc()))]

    def add_version(
        self,
        old: Head | tuple[str, str],
        content: Content,
        title: str,
        action: Action,
        author: str | None,
        state: str,
        batch: str | None,
    ) -> Head:
        """For a new record, ``old`` is its collection and id, and the author becomes its owner."""
        now = time.time()
        values: dict[str, Any] = {"title": title, "changed": now, "changed_by": author, "state": state}
        values["is_deleted"] = action == "deleted"
        if isinstance(old, Head):
            rows, _ = self._database.run(_UPDATE, {**values, "r": old.serial, "version": old.version + 1})
        else:
            values |= {"collection": old[0], "id": old[1], "owner": author, "version": 1, "facets": ""}
            rows, _ = self._database.run(_INSERT, values)
        head, files = _head(*rows[0]), json.dumps(dict(sorted(content.files.items())))
        change = Change(head.version, action, author, now, state, batch)._asdict()
        self._database.run(_INSERT_VERSION, {**change, "record": head.serial, "files": files, "data": content.data})
        return head

    def remove(self, head: Head) -> None:
        self._database.change(versions.delete().where(versions.c.record == head.serial))
        self._database.change(records.delete().where(records.c.serial == head.serial))

    def has(self, collection: str) -> bool:
        query = sa.select(records.c.serial).where(records.c.collection == collection).limit(1)
        return is_valid_id(collection) and self._database.row(query) is not None

    def count(self, collection: str) -> int:
        return int(self._database.row(sa.select(sa.func.count()).where(records.c.collection == collection))[0])

    def all(self, collection: str, condition: Filter | None = None, *, deleted: bool = False) -> Iterator[Head]:
        """The oldest first. No connection is held between batches."""
        query = sa.select(*HEAD).where(records.c.collection == collection, records.c.is_deleted == deleted)
        query = query.where(*([] if condition is None else [condition])).order_by(records.c.serial)
        after = 0
        while batch := self._database.rows(query.where(records.c.serial > after).limit(_BATCH)):
            yield from (Head(*row) for row in batch)
            after = batch[-1].serial

    def in_batch(self, batch: str) -> Iterator[tuple[Head, int]]:
        """Each version that a batch has made, as its record today and its number."""
        place = sa.tuple_(versions.c.record, versions.c.number)
        query = sa.select(*HEAD, versions.c.number).join(versions).where(versions.c.batch == batch)
        query, after = query.order_by(versions.c.record, versions.c.number).limit(_BATCH), (0, 0)
        while rows := self._database.rows(query.where(versions.c.record >= after[0], place > after)):
            yield from ((Head(*row[:-1]), row.number) for row in rows)
            after = rows[-1].serial, rows[-1].number

    def by_change(
        self, collection: str, condition: Filter, after: tuple[float, int] = (0, 0), limit: int = _BATCH
    ) -> list[Head]:
        """Deleted ones too, from the first one ``after`` that time and serial. Any page is as quick as the first."""
        query = sa.select(*HEAD).where(records.c.collection == collection, condition, records.c.changed >= after[0])
        query = query.where(sa.tuple_(records.c.changed, records.c.serial) > after)
        query = query.order_by(records.c.changed, records.c.serial).limit(limit)
        # Two walks, since the index has the deleted ones apart.
        rows = (row for each in (False, True) for row in self._database.rows(query.where(records.c.is_deleted == each)))
        return sorted((Head(*row) for row in rows), key=lambda head: (head.changed, head.serial))[:limit]

    def collections(self) -> list[str]:
        """Hops along the index, where DISTINCT would read all of it."""
        names, following = [""], sa.select(sa.func.min(records.c.collection))
        while name := self._database.row(following.where(records.c.collection > names[-1]))[0]:
            names.append(name)
        return names[1:]

    def keep_staged(self, key: str) -> None:
        """Makes an upload permanent."""
        if self._lacks(digest := digest_of(key)):
            self._files.copy(staged_name(key), _file_name(digest))

    def keep(self, incoming: Incoming) -> str:
        if self._lacks(digest := incoming.finish()):
            self._files.take(incoming.path, _file_name(digest))
        return digest

    def discard_file(self, digest: str) -> None:
        self._files.delete(_file_name(digest))

    def open(self, file: StoredFile) -> IO[bytes]:
        return self._files.open(_file_name(file.sha256))

    def _lacks(self, digest: str) -> bool:
        """A damaged copy makes way, or else a new record would get it in place of its own file."""
        if not self._files.exists(name := _file_name(digest)):
            return True
        found = hashlib.sha256()
        with self._files.open(name) as content:
            while chunk := content.read(2**20):
                found.update(chunk)
        if is_damaged := found.hexdigest() != digest:
            self._files.delete(name)
        return is_damaged


def _head(*row: Any) -> Head:
    return Head._make((*row[:-2], bool(row[-2]), row[-1]))


def _file_name(digest: str) -> str:
    return f"kept/{digest[:2]}/{digest}"
