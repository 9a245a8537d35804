"""For features by which a record is found by more than its own XML."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

import sqlalchemy as sa

from editorfw.app.storage.database import Database
from editorfw.document.parser import Element
from editorfw.features.search.tables import terms
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.records import Head
from editorfw.features.store.tables import records

#: In the index, the id of another record that an entry was made from.
USES = "_uses"


@dataclass
class Indexing:
    collection: Collection
    head: Head
    #: What the words and fields are taken from. Replace it; others may hold the same tree.
    root: Element
    #: Gives another record of the collection, unless it is missing or deleted. The entry then follows that record.
    other: Callable[[str], tuple[Head, Element] | None]
    #: Names and values that the list can be narrowed by, as ``?f.NAME=VALUE``.
    filters: list[tuple[str, str]] = field(default_factory=list)


@runtime_checkable
class Addition(Protocol):
    """A part of a collection that has these adds to its records' entries."""

    def recipe(self, collection: Collection) -> str:
        """Differs whenever what it adds could, for the same records."""

    def add_to(self, indexing: Indexing) -> None: ...


def additions_of(collection: Collection) -> list[Addition]:
    return [part for part in collection.parts if isinstance(part, Addition)]


def outdate_users(database: Database, collection: str, ids: Iterable[str]) -> None:
    """The entries that were made from these records are made again before the next search."""
    users = sa.select(terms.c.record).where(terms.c.collection == collection, terms.c.field == USES)
    chosen = sa.select(records.c.serial).where(records.c.serial.in_(users.where(terms.c.key.in_(list(ids)))))
    # Whoever holds one of the rows is about to index it, and waits for this transaction to read what it uses.
    free = chosen.with_for_update(skip_locked=True)
    database.change(records.update().where(records.c.serial.in_(free)).values(recipe=""))
