"""One page of a collection's records, with the counts of its facets."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import sqlalchemy as sa

from editorfw.definition.collection import Collection
from editorfw.storage.database import Database
from editorfw.storage.indexing import ASCENDING, BETWEEN_FACETS, DESCENDING, EXACT, TITLE, WITHIN_FACET
from editorfw.storage.queries import Filter, filter_of, text_filter, with_term
from editorfw.storage.records import HEAD, Head
from editorfw.storage.tables import records, terms

#: Up to this many hits, sorting them is quicker than walking an index in order.
_FEW = 3000


class Search(NamedTuple):
    #: Whose records alone may be seen.
    owner: str | None = None
    deleted: bool = False
    text: str = ""
    query: object = None
    #: Names and values.
    facets: Sequence[tuple[str, str]] = ()
    #: A field's name or TITLE, with "-" before it for descending. By default, the latest change comes first.
    order: str = ""


class Found(NamedTuple):
    heads: list[Head]
    total: int
    facets: dict[str, Counter[str]]


def search(database: Database, collection: Collection, wanted: Search, offset: int, limit: int) -> Found:
    """Raises BadQuery."""
    filters = _filters(database, collection, wanted)
    facets = {name: Counter[str]() for name, field in collection.fields.items() if field.is_facet}
    # Counting in one string is several times as fast as grouping a table of values.
    joined = sa.func.aggregate_strings(records.c.facets, BETWEEN_FACETS) if facets else sa.null()
    total, values = database.row(sa.select(sa.func.count(), joined).select_from(records).where(*filters))
    for entry, count in Counter((values or "").split(BETWEEN_FACETS)).items():
        name, _, value = entry.partition(WITHIN_FACET)
        if name in facets:
            facets[name][value] = count
    page = _ordered(sa.select(*HEAD).where(*filters), collection, wanted.order, total).offset(offset).limit(limit)
    return Found([Head(*row) for row in database.rows(page)] if offset < total else [], total, facets)


def _filters(database: Database, collection: Collection, wanted: Search) -> list[Filter]:
    narrowing = [with_term(collection.name, EXACT + name, terms.c.key == value) for name, value in wanted.facets]
    narrowing += [text_filter(database, wanted.text)] if wanted.text.strip() else []
    narrowing += [] if wanted.query is None else [filter_of(database, collection, wanted.query)]
    own = [records.c.collection == collection.name, records.c.is_deleted == wanted.deleted]
    return [*own, *narrowing, *([] if wanted.owner is None else [records.c.owner == wanted.owner])]


def _ordered(
    query: sa.Select[*tuple[object, ...]], collection: Collection, order: str, total: int
) -> sa.Select[*tuple[object, ...]]:
    name = order.removeprefix("-")
    direction, mark = (sa.asc, ASCENDING) if name == order else (sa.desc, DESCENDING)
    if name != TITLE and not (name in collection.fields and collection.fields[name].is_sortable):
        return query.order_by(records.c.changed.desc(), records.c.serial.desc())
    by = terms.alias()
    is_key = (by.c.record == records.c.serial) & (by.c.field == mark + name)
    if total <= _FEW:
        return query.order_by(
            direction(sa.select(by.c.key).where(is_key).scalar_subquery()), direction(records.c.serial)
        )
    return query.join(by, is_key & (by.c.collection == collection.name)).order_by(
        direction(by.c.key), direction(by.c.record)
    )
