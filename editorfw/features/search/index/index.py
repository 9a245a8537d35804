"""What a record is found, filtered and sorted by."""

import hashlib
import json
import zlib
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import sqlalchemy as sa

from editorfw.app.storage.database import Database
from editorfw.definition.xpaths import texts_of
from editorfw.document.parser import Element
from editorfw.document.prose import passages, spaced_text
from editorfw.document.words import folded, spellings
from editorfw.features.search.index import facets
from editorfw.features.search.index.additions import USES, Indexing, additions_of
from editorfw.features.search.index.fulltext import write_words
from editorfw.features.search.index.keys import MAX_KEY, key_of
from editorfw.features.search.tables import terms
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.neighbours import Neighbours
from editorfw.features.store.records import Head

#: Raise it when a record's entry comes out differently, as by other words or keys. Indexes then rebuild themselves.
METHOD = 2
#: Before a field's name in the index: its values as they are, and the one value that it is sorted by in each direction.
EXACT, ASCENDING, DESCENDING = "=", "<", ">"
#: Likewise, the values that the list shows.
SHOWN = ":"
TITLE = "_title"
MAX_SHOWN = 3

_LAST = "\U0010ffff"

_DELETE_TERMS = terms.delete().where(terms.c.record.in_(sa.bindparam("serials", expanding=True)))
_ADD = "INSERT INTO editorfw_terms (collection, field, key, record) SELECT :collection,"
_ADD_IN_SQLITE = sa.text(
    f"{_ADD} json_extract(value, '$[0]'), json_extract(value, '$[1]'), json_extract(value, '$[2]') "
    "FROM json_each(:rows)"
)
_ADD_IN_POSTGRESQL = sa.text(
    f"{_ADD} value ->> 0, value ->> 1, CAST(value ->> 2 AS integer) FROM jsonb_array_elements(CAST(:rows AS jsonb))"
)


class Entry(NamedTuple):
    title: str
    facets: str
    terms: set[tuple[str, str]]
    words: list[str]


def recipe_of(collection: Collection) -> str:
    """Stands for all that an entry depends on, besides the record."""
    return _recipe(collection, METHOD)


@lru_cache(maxsize=64)
def _recipe(collection: Collection, method: int) -> str:
    fields = [
        (
            name,
            f.xpath.path,
            f.type,
            f.is_facet,
            f.is_sortable,
            f.is_shown,
            {v: c.parent for v, c in f.categories.items()},
        )
        for name, f in sorted(collection.fields.items())
    ]
    added = [addition.recipe(collection) for addition in additions_of(collection)]
    described = json.dumps([method, collection.title.path, fields, collection.namespaces, *added])
    return hashlib.sha256(described.encode()).hexdigest()[:12]


def entry_of(collection: Collection, head: Head, root: Element, neighbours: Neighbours) -> Entry:
    used: set[tuple[str, str]] = set()

    def other(record_id: str) -> tuple[Head, Element] | None:
        used.add((USES, record_id))
        return neighbours.get(record_id)

    indexing = Indexing(collection, head, root, other)
    for addition in additions_of(collection):
        addition.add_to(indexing)
    entry = _entry(collection, collection.title_of(root), indexing.root)
    entry.terms.update(used, ((EXACT + name, value) for name, value in indexing.filters))
    return entry


def _entry(collection: Collection, title: str, root: Element) -> Entry:
    listed: list[tuple[str, str]] = []
    found = _sorting(TITLE, folded(title)[:MAX_KEY])
    words = spellings(" | ".join([spaced_text(root), *passages(root)]))
    words += [field_mark(TITLE) + word for word in spellings(title)]
    for field in collection.fields.values():
        selected = field.xpath(root)
        texts = [" ".join(text.split()) for text in texts_of(selected, " ") if text.strip()]
        nodes = selected if isinstance(selected, list) else []
        joined = [text for node in nodes if isinstance(node, Element) for text in passages(node)]
        values = list(dict.fromkeys(text[:MAX_KEY] for text in texts))
        keys = [key for value in values if (key := key_of(field, value))]
        found |= {(field.name, key) for key in keys}
        if field.type == "text":
            found |= {(field.name, key) for text in joined if (key := key_of(field, text[:MAX_KEY]))}
        own, mark = spellings(" | ".join(texts + joined)), field_mark(field.name)
        words += own + [mark + word for word in own]
        if field.is_shown and values:
            # One more than is shown tells that there are more.
            found.add((SHOWN + field.name, facets.BETWEEN.join(each[:100] for each in values[: MAX_SHOWN + 1])))
        if field.is_facet:
            counted = field.with_ancestors(values)
            found |= {(EXACT + field.name, value) for value in counted}
            listed += [(field.name, value) for value in counted]
        if field.is_sortable:
            found |= _sorting(field.name, keys[0] if keys else "")
    return Entry(title, facets.as_text(listed), found, list(dict.fromkeys(words)))


def blank_entry(collection: Collection, title: str) -> Entry:
    """For a record of which only the title is known. It still has a place in every order."""
    last = (_sorting(name, "") for name, field in collection.fields.items() if field.is_sortable)
    return Entry(title, "", _sorting(TITLE, folded(title)[:MAX_KEY]).union(*last), spellings(title))


def _sorting(name: str, key: str) -> set[tuple[str, str]]:
    """A record without a value comes last either way."""
    return {(ASCENDING + name, key or _LAST), (DESCENDING + name, key)}


def write_entries(database: Database, collection: str, entries: Mapping[int, Entry]) -> None:
    """By the records' serial numbers. Call it inside the transaction that changes them."""
    database.change(_DELETE_TERMS, {"serials": list(entries)})
    # As one JSON text, since binding each row takes longer than storing it.
    rows = json.dumps(
        [(field, key, n) for n, entry in entries.items() for field, key in entry.terms], ensure_ascii=False
    )
    database.run(_ADD_IN_SQLITE if database.is_sqlite else _ADD_IN_POSTGRESQL, {"collection": collection, "rows": rows})
    write_words(database, {n: entry.words for n, entry in entries.items()})


def field_mark(field: str) -> str:
    """Stands before each word of that field."""
    return f"_{zlib.crc32(field.encode()):08x}"
