"""Keeps the index right when a collection's fields change, or the way that editorfw indexes."""

import logging
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any

import sqlalchemy as sa
from lxml import etree

from editorfw.app.application import Application
from editorfw.app.storage.database import Database
from editorfw.document.errors import DocumentError
from editorfw.document.parser import parse
from editorfw.features.search.index import facets
from editorfw.features.search.index.additions import outdate_users
from editorfw.features.search.index.index import Entry, blank_entry, entry_of, recipe_of
from editorfw.features.search.index.updates import store_entries
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.neighbours import Neighbours
from editorfw.features.store.records import HEAD, Head
from editorfw.features.store.tables import records, versions

#: How long a page waits for the index.
PATIENCE_SECONDS = 3.0
_BATCH, _BATCH_BYTES = 500, 4 * 2**20

log = logging.getLogger("editorfw")


class Reindexer:
    """Each record notes the recipe that it was indexed by, so any worker can go on where another has stopped."""

    def __init__(self, app: Application) -> None:
        self._app, self._database = app, app.storage.database
        self._lock = threading.Lock()
        self._wanted: dict[str, Collection] = {}
        self._running: dict[str, tuple[threading.Thread, float]] = {}

    def catch_up(self, collection: Collection) -> bool:
        """Whether the index is right. If that takes longer than a page can wait, it goes on in the background."""
        if is_current(self._database, collection):
            return True
        with self._lock:
            self._wanted[name := collection.name] = collection
            if name not in self._running:
                thread = threading.Thread(target=self._work, args=[name], name=f"reindex {name}", daemon=True)
                self._running[name] = thread, time.monotonic() + PATIENCE_SECONDS
                thread.start()
            thread, deadline = self._running[name]
        thread.join(max(0, deadline - time.monotonic()))
        return is_current(self._database, collection)

    def wait_for(self, collection: Collection) -> None:
        if not is_current(self._database, collection):
            deque(self.rebuild(collection, only_stale=True), maxlen=0)

    def rebuild(self, collection: Collection, *, only_stale: bool = False) -> Iterator[int]:
        """Yields how many records are done. Others can go on saving meanwhile."""
        newest = (versions.c.record == records.c.serial) & (versions.c.number == records.c.version)
        chosen = [records.c.collection == collection.name]
        chosen += [records.c.recipe != recipe_of(collection)] if only_stale else []
        sizes = sa.select(records.c.serial, sa.func.length(versions.c.data)).join(versions, newest).where(*chosen)
        after = done = 0
        while following := self._database.rows(
            sizes.where(records.c.serial > after).order_by(records.c.serial).limit(_BATCH)
        ):
            serials = list(_fitting(following))
            query = sa.select(*HEAD, versions.c.data).join(versions, newest).where(records.c.serial.in_(serials))
            self._write(collection, self._database.rows(query))
            after, done = serials[-1], done + len(serials)
            yield done
        if done >= _BATCH or not only_stale:
            self._database.change(sa.text("ANALYZE"))

    def _work(self, name: str) -> None:
        while True:
            with self._lock:
                if (collection := self._wanted.pop(name, None)) is None:
                    del self._running[name]
                    return
            try:
                for _ in self.rebuild(collection, only_stale=True):
                    if recipe_of(self._wanted.get(name, collection)) != recipe_of(collection):
                        break
            except Exception:
                log.exception("Indexing the collection %s failed. Its next list tries again.", name)

    def _write(self, collection: Collection, batch: Sequence[Any]) -> None:
        # Outside the transaction, so that saves do not wait for the parsing.
        neighbours = Neighbours(self._app, collection.name)
        made = {(row.serial, row.changed): _entry(collection, row, neighbours) for row in batch}
        now = sa.select(records.c.serial, records.c.changed, records.c.facets, records.c.is_deleted)
        now = now.where(records.c.serial.in_([row.serial for row in batch])).order_by(records.c.serial)
        with self._database.exclusively("reindex", durable=False):
            # A record that was saved meanwhile has its newer entry.
            rows = [row for row in self._database.rows(now.with_for_update()) if (row.serial, row.changed) in made]
            if not (entries := {row.serial: made[row.serial, row.changed] for row in rows}):
                return
            store_entries(self._database, collection, entries)
            if changed := neighbours.changed():
                outdate_users(self._database, collection.name, changed)
            live = [row for row in rows if not row.is_deleted]
            old, new = [row.facets for row in live], [entries[row.serial].facets for row in live]
            facets.change_totals(self._database, collection.name, old, new)


def is_current(database: Database, collection: Collection) -> bool:
    # The least and the greatest are each one step in the index.
    ends = (
        sa.select(end(records.c.recipe)).where(records.c.collection == collection.name).scalar_subquery()
        for end in (sa.func.min, sa.func.max)
    )
    return set(database.row(sa.select(*ends))) <= {None, recipe_of(collection)}


def _fitting(sizes: Sequence[Any]) -> Iterator[int]:
    total = 0
    for serial, size in sizes:
        yield serial
        if (total := total + size) > _BATCH_BYTES:
            return


def _entry(collection: Collection, row: Any, neighbours: Neighbours) -> Entry:
    """One record that fails must not keep the others from being found."""
    try:
        return entry_of(collection, Head(*row[:-1]), parse(row.data), neighbours)
    except (DocumentError, etree.XPathError) as error:
        log.warning("The record %s/%s is found by its title only: %s", collection.name, row.id, error)
        return blank_entry(collection, row.title)
