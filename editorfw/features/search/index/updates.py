"""Has the index follow the store, inside the transaction that changes the records."""

from collections.abc import Mapping
from itertools import groupby

import sqlalchemy as sa

from editorfw.app.storage.database import Database
from editorfw.features.search.index import facets
from editorfw.features.search.index.additions import additions_of, outdate_users
from editorfw.features.search.index.index import Entry, entry_of, recipe_of, write_entries
from editorfw.features.search.tables import facet_counts, terms
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.events import Purging, Scrubbing, VersionsWritten
from editorfw.features.store.neighbours import Neighbours
from editorfw.features.store.tables import records
from editorfw.hooks import subscriber

_COUNTED = sa.select(records.c.facets).where(records.c.serial.in_(sa.bindparam("serials", expanding=True)))
_NOTE = records.update().where(records.c.serial == sa.bindparam("record"))


@subscriber(VersionsWritten)
def index_versions(event: VersionsWritten) -> None:
    database = event.app.storage.database
    for _, group in groupby(sorted(event.written, key=lambda w: w.head.collection), lambda w: w.head.collection):
        collection = (written := list(group))[-1].collection
        if additions_of(collection):
            outdate_users(database, collection.name, (each.head.id for each in written))
        neighbours = Neighbours(event.app, collection.name, hold=True)
        entries = {each.head.serial: entry_of(collection, each.head, each.root, neighbours) for each in written}
        counted = [each.head.serial for each in written if each.was_live]
        old = [text for (text,) in database.rows(_COUNTED, {"serials": counted})] if counted else []
        store_entries(database, collection, entries)
        new = [entries[each.head.serial].facets for each in written if not each.head.is_deleted]
        facets.change_totals(database, collection.name, old, new)


def store_entries(database: Database, collection: Collection, entries: Mapping[int, Entry]) -> None:
    """By the records' serial numbers."""
    recipe = recipe_of(collection)
    rows = [{"record": n, "title": e.title, "facets": e.facets, "recipe": recipe} for n, e in entries.items()]
    database.change(_NOTE, rows)
    write_entries(database, collection.name, entries)


@subscriber(Purging)
def forget_record(event: Purging) -> None:
    database, head = event.app.storage.database, event.head
    counted = database.row(_COUNTED.with_for_update(), {"serials": [head.serial]})[0]
    facets.change_totals(database, head.collection, [] if head.is_deleted else [counted], [])
    database.change(
        facet_counts.delete().where(facet_counts.c.collection == head.collection, facet_counts.c.records <= 0)
    )
    outdate_users(database, head.collection, [head.id])
    key = "rowid" if database.is_sqlite else "record"
    database.change(sa.text(f"DELETE FROM editorfw_words WHERE {key} = :record"), {"record": head.serial})
    database.change(terms.delete().where(terms.c.record == head.serial))


@subscriber(Scrubbing)
def drop_deleted_words(event: Scrubbing) -> None:
    """FTS5 only marks a row's words as deleted."""
    if (database := event.app.storage.database).is_sqlite:
        database.change(sa.text("INSERT INTO editorfw_words (editorfw_words) VALUES ('rebuild')"))
