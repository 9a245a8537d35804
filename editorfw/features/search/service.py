"""One page of a collection's records, with the counts of its facets."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa

from editorfw.app.application import Application
from editorfw.app.storage.database import Database
from editorfw.features.search.index import facets
from editorfw.features.search.index.additions import additions_of
from editorfw.features.search.index.index import ASCENDING, DESCENDING, EXACT, SHOWN, TITLE, recipe_of
from editorfw.features.search.index.reindexer import Reindexer, is_current
from editorfw.features.search.queries import Filter, filter_of, text_filter, with_term
from editorfw.features.search.tables import terms
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.permissions import Readable
from editorfw.features.store.records import HEAD, Head
from editorfw.features.store.tables import records

#: Up to this many hits, sorting them is quicker than walking an index in order.
_FEW = 3000

LATEST = "-_changed"

_Select = sa.Select[*tuple[object, ...]]


class Search(NamedTuple):
    readable: Readable
    text: str = ""
    query: object = None
    #: Names and values.
    facets: Sequence[tuple[str, str]] = ()
    #: A field's name or TITLE, with "-" before it for descending, or LATEST.
    #: By default, hits in the title come first, and then the latest change.
    order: str = ""


class Found(NamedTuple):
    heads: list[Head]
    total: int
    facets: dict[str, Counter[str]]


class _Ordered(NamedTuple):
    hits: _Select
    keys: Sequence[sa.ColumnElement[Any]]
    is_descending: bool


def search(database: Database, collection: Collection, wanted: Search, offset: int, limit: int) -> Found:
    """Raises BadQuery."""
    own = [records.c.collection == collection.name, records.c.is_deleted == wanted.readable.deleted]
    names = [name for name, field in collection.fields.items() if field.is_facet]
    narrowing = _filters(database, collection, wanted)
    if wanted.readable.is_readable:
        matching = (Head(*row) for row in database.rows(sa.select(*HEAD).where(*own, *narrowing)))
        readable = [head.serial for head in matching if wanted.readable.is_readable(head)]
        # As literals, since they can be more than a statement may have parameters.
        narrowing = [records.c.serial.in_(sa.bindparam("readable", readable, sa.Integer, literal_execute=True))]
    if narrowing or wanted.readable.deleted:
        # Counting in one text is several times as fast as grouping a table of values.
        columns = (
            sa.func.count(),
            sa.func.aggregate_strings(records.c.facets, facets.BETWEEN),
            sa.func.aggregate_strings(sa.cast(records.c.serial, sa.Text), ","),
        )
        total, listed, serials = database.row(sa.select(*columns).where(*own, *narrowing))
        counts: Mapping[str, int] = facets.counted(listed or "")
        if 0 < total <= _FEW:
            own, narrowing = [], [records.c.serial.in_([int(serial) for serial in serials.split(",")])]
        elif narrowing and database.is_sqlite:
            # Hidden from SQLite's planner, which would fetch and sort all hits instead of walking the order.
            narrowing = [sa.and_(*narrowing).is_(True)]
    else:
        total = database.row(sa.select(sa.func.count()).where(*own))[0]
        counts = facets.totals(database, collection.name) if names else {}
    heads: list[Head] = []
    for filters, count in _ranks(database, [*own, *narrowing], wanted, total):
        ordered = _ordered(sa.select(*HEAD).where(*filters), collection, wanted.order, total)
        heads += _page(database, ordered, range(count)[offset : offset + limit - len(heads)], count)
        offset = max(0, offset - count)
    return Found(heads, total, facets.by_facet(names, counts))


def shown_values(database: Database, collection: Collection, heads: Sequence[Head]) -> dict[tuple[int, str], list[str]]:
    """By the record's serial and the field's name."""
    names = [SHOWN + name for name, field in collection.fields.items() if field.is_shown]
    wanted = terms.c.record.in_([head.serial for head in heads]), terms.c.field.in_(names)
    rows = database.rows(sa.select(terms.c.record, terms.c.field, terms.c.key).where(*wanted)) if names else []
    return {(serial, name.removeprefix(SHOWN)): text.split(facets.BETWEEN) for serial, name, text in rows}


def _ranks(database: Database, filters: list[Filter], wanted: Search, total: int) -> list[tuple[list[Filter], int]]:
    """The hits in parts that follow each other, and the size of each. So no part needs sorting by a score."""
    if wanted.order or not wanted.text.strip() or total < 2:
        return [(filters, total)]
    in_title = text_filter(database, wanted.text, TITLE)
    count = database.row(sa.select(sa.func.count()).where(*filters, in_title))[0]
    if count in (0, total):
        return [(filters, total)]
    walked = in_title.is_(True) if database.is_sqlite and count > _FEW else in_title
    return [([*filters, walked], count), ([*filters, ~in_title], total - count)]


def search_for_script(
    app: Application,
    collection: Collection,
    readable: Readable,
    text: str,
    fields: Mapping[str, object],
    sort: str,
    limit: int,
) -> list[Head]:
    """Behind ``app.records.search``. A script waits for the index, however long that takes."""
    sortable = ["title", *(name for name, field in collection.fields.items() if field.is_sortable)]
    if sort and (name := sort.removeprefix("-")) not in sortable:
        raise ValueError(f'"{name}" is no order. The collection {collection.name} has: {", ".join(sortable)}.')
    app.service(Reindexer).wait_for(collection)
    query = ["and", *(["=", name, str(value)] for name, value in fields.items())] if fields else None
    wanted = Search(readable, text, query, order=order_named(collection, sort))
    return search(app.storage.database, collection, wanted, 0, limit).heads


def order_named(collection: Collection, sort: str) -> str:
    """``title`` is the record's title, unless a sortable field has that name."""
    is_field = "title" in collection.fields and collection.fields["title"].is_sortable
    return sort.replace("title", TITLE) if sort in ("title", "-title") and not is_field else sort


def _filters(database: Database, collection: Collection, wanted: Search) -> list[Filter]:
    filters = [with_term(collection.name, EXACT + name, terms.c.key == value) for name, value in wanted.facets]
    filters += [text_filter(database, wanted.text)] if wanted.text.strip() else []
    filters += [] if wanted.query is None else [filter_of(database, collection, wanted.query)]
    if additions_of(collection) and not is_current(database, collection):
        # An outdated entry can hold the values of another record that has been closed since.
        filters.append(records.c.recipe == recipe_of(collection))
    return filters + ([] if wanted.readable.condition is None else [wanted.readable.condition])


def _ordered(hits: _Select, collection: Collection, order: str, total: int) -> _Ordered:
    name = order.removeprefix("-")
    if name != TITLE and not (name in collection.fields and collection.fields[name].is_sortable):
        return _Ordered(hits, (records.c.changed, records.c.serial), is_descending=True)
    by, is_descending = terms.alias(), name != order
    is_key = (by.c.record == records.c.serial) & (by.c.field == (DESCENDING if is_descending else ASCENDING) + name)
    if total <= _FEW:
        return _Ordered(hits, (sa.select(by.c.key).where(is_key).scalar_subquery(), records.c.serial), is_descending)
    return _Ordered(
        hits.join(by, is_key & (by.c.collection == collection.name)), (by.c.key, by.c.record), is_descending
    )


def _page(database: Database, ordered: _Ordered, places: range, total: int) -> list[Head]:
    """Skipping hits takes time, so a page is reached from the nearer end."""
    if not places:
        return []
    after = total - places.stop
    is_backwards = after < places.start
    direction = sa.asc if ordered.is_descending == is_backwards else sa.desc
    query = ordered.hits.order_by(*map(direction, ordered.keys)).offset(min(places.start, after)).limit(len(places))
    heads = [Head(*row) for row in database.rows(query)]
    return heads[::-1] if is_backwards else heads
