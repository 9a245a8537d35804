"""``app.records``: stored records for scripts, commands and handlers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import IO, TYPE_CHECKING

from lxml import etree

from editorfw.app.application import Application
from editorfw.app.session import Session
from editorfw.definition.diagnostics import did_you_mean
from editorfw.definition.uris import NotFound, Refused
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element, parse
from editorfw.document.preservation import preserve
from editorfw.document.record import Record as Document
from editorfw.edit.save.submission import Rejected
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.collection.registry import collection_named, collection_names, existing_collection
from editorfw.features.store.permissions import (
    Readable,
    may_read_version,
    may_search,
    permitted_record,
    permitted_search,
    reading,
)
from editorfw.features.store.records import Content, Head, Repository
from editorfw.features.store.service import Store

if TYPE_CHECKING:
    Xml = bytes | etree._ElementTree | Element

#: ``(app, collection, readable, text, fields, sort, limit)``
Searcher = Callable[[Application, Collection, Readable, str, Mapping[str, object], str, int], Sequence[Head]]


@dataclass(frozen=True)
class Record:
    """One version of a stored record."""

    collection: str
    id: str
    version: int
    title: str
    state: str | None
    owner: str | None
    changed: datetime
    changed_by: str | None
    is_deleted: bool
    _content: Callable[[], Content] = field(repr=False, compare=False)
    _repository: Repository = field(repr=False, compare=False)

    @property
    def data(self) -> bytes:
        return self._content().data

    @property
    def files(self) -> list[str]:
        return list(self._content().files)

    def parse(self) -> etree._ElementTree:
        return parse(self.data).getroottree()

    def open(self, name: str) -> IO[bytes]:
        if name not in (files := self._content().files):
            raise NotFound(f'the record "{self.id}" has no file "{name}".{did_you_mean(name, files)}')
        return self._repository.open(files[name])


class Records:
    """All acts with the session's rights, and outside any session with all."""

    def __init__(self, app: Application) -> None:
        self._app = app
        #: The search feature puts its own here.
        self._searcher: Searcher | None = None

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            names = [own for own in dir(self) if not own.startswith("_")]
            hint = did_you_mean(name, names) or f" It has {', '.join(names)}."
            raise AttributeError(f'app.records has no attribute "{name}".{hint}')

    def collections(self) -> list[str]:
        with self._app.acting():
            return [name for name in collection_names(self._app) if may_search(self._app, name)]

    def all(self, collection: str, *, deleted: bool = False) -> Iterator[Record]:
        with self._app.acting() as session:
            described = existing_collection(self._app, _text("collection", collection))
            readable = permitted_search(self._app, collection, deleted=deleted)
        return self._each(described, readable, session)

    def get(self, collection: str, id: str | int, *, version: int | None = None) -> Record:
        with self._app.acting() as session:
            described = existing_collection(self._app, _text("collection", collection))
            head = permitted_record(self._app, "read", collection, _text("id", id))
            if version not in (None, head.version):
                change = next((c for c in self._app.service(Repository).history(head) if c.number == version), None)
                if change is None or not may_read_version(self._app, head, change.number):
                    raise NotFound(f'the record "{id}" has no version {version!r}. Its newest is {head.version}')
                title = described.title_of(parse(self._app.service(Repository).content(head, version).data))
                old = head._replace(version=change.number, title=title, changed=change.time, changed_by=change.author)
                return self._record(described, old, session, head)
            return self._record(described, head, session)

    def search(
        self,
        collection: str,
        text: str = "",
        *,
        where: Mapping[str, object] | None = None,
        sort: str = "",
        limit: int = 100,
    ) -> list[Record]:
        if self._searcher is None:
            raise Refused("searching needs the feature editorfw/features/search")
        with self._app.acting() as session:
            described = existing_collection(self._app, _text("collection", collection))
            readable = permitted_search(self._app, collection)
            heads = self._searcher(self._app, described, readable, _text("text", text), where or {}, sort, limit)
            return [self._record(described, head, session) for head in heads]

    def create(self, collection: str, data: "Xml", *, id: str | int | None = None) -> Record:
        with self._storing():
            existing_collection(self._app, _text("collection", collection))
            if not isinstance(data := _xml(data), bytes):
                data = etree.tostring(data, encoding="UTF-8", xml_declaration=True) + b"\n"
            record_id = None if id is None else _text("id", id)
            return self._stored(self._store.create(collection, Content(Document(data).data, {}), record_id=record_id))

    def save(self, record: Record, data: "Xml") -> Record:
        with self._storing():
            _check_record("save", record)
            data = Document(data).data if isinstance(data, bytes) else preserve(record.data, _xml(data))
            return self._stored(self._store.save(record.collection, record.id, data, base=record.version).head)

    def delete(self, record: Record) -> Record:
        with self._storing():
            _check_record("delete", record)
            return self._stored(self._store.delete(record.collection, record.id).head)

    def restore(self, record: Record) -> Record:
        with self._storing():
            _check_record("restore", record)
            return self._stored(self._store.restore(record.collection, record.id, record.version).head)

    def transaction(self) -> AbstractContextManager[None]:
        return self._store.transaction()

    @property
    def _store(self) -> Store:
        return self._app.service(Store)

    @contextmanager
    def _storing(self) -> Iterator[None]:
        try:
            with self._app.acting():
                yield
        except DocumentError as error:
            raise Rejected(f"The record cannot be stored: {error}") from None

    def _each(self, described: Collection, readable: Readable, session: Session) -> Iterator[Record]:
        for head in self._app.service(Repository).all(described.name, readable.condition, deleted=readable.deleted):
            if readable.is_readable:
                with self._app.acting(session):
                    if not readable.is_readable(head):
                        continue
            yield self._record(described, head, session)

    def _stored(self, head: Head) -> Record:
        with self._app.acting() as session:
            return self._record(collection_named(self._app, head.collection), head, session)

    def _record(self, described: Collection, head: Head, session: Session, newest: Head | None = None) -> Record:
        kept: list[Content] = []

        def content() -> Content:
            """Read when it is needed, with the rights by which the record was found."""
            if not kept:
                with self._app.acting(session):
                    try:
                        kept.append(reading(self._app, newest or head).content(head.version))
                    except LookupError:
                        raise NotFound(f'the record "{head.id}" has been purged') from None
            return kept[0]

        return Record(
            head.collection,
            head.id,
            head.version,
            head.title,
            described.state_of(head.state),
            head.owner,
            datetime.fromtimestamp(head.changed, UTC),
            head.changed_by,
            head.is_deleted,
            content,
            self._app.service(Repository),
        )


def _text(name: str, value: object) -> str:
    if not isinstance(value, str | int):
        raise TypeError(f"{name} should be text, not {type(value).__name__}.")
    return str(value)


def _xml(data: "Xml") -> "Xml":
    if not isinstance(data, bytes | etree._ElementTree | etree._Element):
        hint = " Encode it as its XML declaration says." if isinstance(data, str) else ""
        raise TypeError(f"A record is bytes, or an lxml tree or element, not {type(data).__name__}.{hint}")
    return data


def _check_record(method: str, record: object) -> None:
    if not isinstance(record, Record):
        raise TypeError(f"{method}() takes a record, as get(collection, id) returns it, not {type(record).__name__}.")
