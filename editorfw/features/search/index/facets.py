"""How many records have each value of a facet. A record lists its values in one text."""

from collections import Counter
from collections.abc import Iterable, Mapping

import sqlalchemy as sa

from editorfw.app.storage.database import Database
from editorfw.features.search.tables import facet_counts

#: Between the entries of a record, and between an entry's name and value.
BETWEEN, _WITHIN = "\x1e", "\x1f"


def as_text(pairs: Iterable[tuple[str, str]]) -> str:
    return BETWEEN.join(map(_WITHIN.join, pairs))


def counted(text: str) -> Counter[str]:
    return Counter(text.split(BETWEEN))


def by_facet(names: Iterable[str], counts: Mapping[str, int]) -> dict[str, Counter[str]]:
    facets = {name: Counter[str]() for name in names}
    for entry, count in counts.items():
        name, _, value = entry.partition(_WITHIN)
        if count and name in facets:
            facets[name][value] = count
    return facets


def totals(database: Database, collection: str) -> dict[str, int]:
    """Of all records that are not deleted."""
    query = sa.select(facet_counts.c.entry, facet_counts.c.records).where(facet_counts.c.collection == collection)
    return dict(database.rows(query))


def change_totals(database: Database, collection: str, old: Iterable[str], new: Iterable[str]) -> None:
    """Call it inside the transaction that changes the records."""
    changes = counted(BETWEEN.join(new))
    changes.subtract(counted(BETWEEN.join(old)))
    # Sorted, so that two transactions never wait for each other's rows.
    rows = [{"collection": collection, "entry": e, "records": n} for e, n in sorted(changes.items()) if e and n]
    if rows:
        insert = database.insert(facet_counts)
        added = {"records": facet_counts.c.records + insert.excluded.records}
        database.change(insert.on_conflict_do_update(index_elements=["collection", "entry"], set_=added), rows)
