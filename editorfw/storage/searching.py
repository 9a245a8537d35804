"""One page of a collection's records, with the counts of its facets."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import sqlalchemy as sa

from editorfw.definition.collection import Collection
from editorfw.storage import facets
from editorfw.storage.database import Database
from editorfw.storage.indexing import ASCENDING, DESCENDING, EXACT, TITLE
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
    own = [records.c.collection == collection.name, records.c.is_deleted == wanted.deleted]
    names = [name for name, field in collection.fields.items() if field.is_facet]
    narrowing = _filters(database, collection, wanted)
    if narrowing or wanted.deleted:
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
    else:
        total = database.row(sa.select(sa.func.count()).where(*own))[0]
        counts = facets.totals(database, collection.name) if names else {}
    page = _ordered(sa.select(*HEAD).where(*own, *narrowing), collection, wanted.order, total)
    heads = [Head(*row) for row in database.rows(page.offset(offset).limit(limit))] if offset < total else []
    return Found(heads, total, facets.by_facet(names, counts))


def _filters(database: Database, collection: Collection, wanted: Search) -> list[Filter]:
    filters = [with_term(collection.name, EXACT + name, terms.c.key == value) for name, value in wanted.facets]
    filters += [text_filter(database, wanted.text)] if wanted.text.strip() else []
    filters += [] if wanted.query is None else [filter_of(database, collection, wanted.query)]
    return filters + ([] if wanted.owner is None else [records.c.owner == wanted.owner])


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
