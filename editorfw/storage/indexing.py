"""What a record is found, filtered and sorted by."""

import json
import re
import struct
import unicodedata
import zlib
from collections.abc import Iterable
from typing import NamedTuple

import sqlalchemy as sa

from editorfw.definition.collection import Collection, SearchField
from editorfw.document.parsing import Element
from editorfw.storage import facets
from editorfw.storage.database import Database
from editorfw.storage.tables import terms

MAX_KEY, MAX_WORD, MAX_WORDS = 200, 60, 30_000
#: Before a field's name in the index: its values as they are, and the one value that it is sorted by in each direction.
EXACT, ASCENDING, DESCENDING = "=", "<", ">"
TITLE = "_title"

# Chinese and Japanese have no spaces, so each of their characters is a word.
_WORD = re.compile(r"[\u3040-\u9fff]|[^\W_\u3040-\u9fff]+")
_MARKS = re.compile("[\u0300-\u036f\x00-\x1f\ud800-\udfff]")
# Unicode does not take these apart.
_PLAIN = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"})
_GERMAN_DATE = re.compile(r"(?:(\d{1,2})\.)?(\d{1,2})\.(\d{4})")
_LAST = "\U0010ffff"


class Entry(NamedTuple):
    title: str
    facets: str
    terms: set[tuple[str, str]]
    words: list[str]


def entry_of(collection: Collection, root: Element) -> Entry:
    title, listed, tokens = collection.title_of(root), list[tuple[str, str]](), list[str]()
    found = _sorting(TITLE, folded(title)[:MAX_KEY])
    for field in collection.fields.values():
        texts = field.values(root)
        values = list(dict.fromkeys(text[:MAX_KEY] for text in texts))
        keys = [key for value in values if (key := key_of(field, value))]
        found |= {(field.name, key) for key in keys}
        tokens += [in_field(field.name, word) for word in words_of(" ".join(texts))]
        if field.is_facet:
            found |= {(EXACT + field.name, value) for value in values}
            listed += [(field.name, value) for value in values]
        if field.is_sortable:
            found |= _sorting(field.name, keys[0] if keys else "")
    tokens += words_of(" ".join(root.itertext("*")))
    return Entry(title, facets.as_text(listed), found, list(dict.fromkeys(tokens))[:MAX_WORDS])


def _sorting(name: str, key: str) -> set[tuple[str, str]]:
    """A record without a value comes last either way."""
    return {(ASCENDING + name, key or _LAST), (DESCENDING + name, key)}


def write_entries(database: Database, collection: str, entries: dict[int, Entry]) -> None:
    """By the records' serial numbers. Call it inside the transaction that changes them."""
    database.change(terms.delete().where(terms.c.record.in_(entries)))
    # As one JSON text, since binding each row takes longer than storing it.
    rows = json.dumps(
        [(field, key, n) for n, entry in entries.items() for field, key in entry.terms], ensure_ascii=False
    )
    source = (
        "json_extract(value, '$[0]'), json_extract(value, '$[1]'), json_extract(value, '$[2]') FROM json_each(:rows)"
        if database.is_sqlite
        else "value ->> 0, value ->> 1, CAST(value ->> 2 AS integer) FROM jsonb_array_elements(CAST(:rows AS jsonb))"
    )
    insert = f"INSERT INTO editorfw_terms (collection, field, key, record) SELECT :collection, {source}"
    database.change(sa.text(insert), {"collection": collection, "rows": rows})
    if database.is_sqlite:
        put = sa.text("INSERT OR REPLACE INTO editorfw_words (rowid, words) VALUES (:record, :words)")
    else:
        put = sa.text(
            "INSERT INTO editorfw_words VALUES (:record, array_to_tsvector(string_to_array(:words, ' '))) "
            "ON CONFLICT (record) DO UPDATE SET words = excluded.words"
        )
    database.change(put, [{"record": n, "words": " ".join(entry.words)} for n, entry in entries.items()])


def with_words(database: Database, tokens: Iterable[tuple[str, bool]]) -> sa.Select[int]:
    """The records that have all tokens, each whole or as a word's beginning. Tokens hold only letters and digits."""
    if database.is_sqlite:
        query = " ".join(f'"{token}"' + "*" * is_prefix for token, is_prefix in tokens)
        words = sa.table("editorfw_words", sa.column("rowid", sa.Integer), sa.column("editorfw_words"))
        return sa.select(words.c.rowid).where(words.c.editorfw_words.op("MATCH")(query))
    from sqlalchemy.dialects.postgresql import TSQUERY

    query = " & ".join(f"'{token}'" + ":*" * is_prefix for token, is_prefix in tokens)
    words = sa.table("editorfw_words", sa.column("record", sa.Integer), sa.column("words"))
    return sa.select(words.c.record).where(words.c.words.op("@@")(sa.cast(query, TSQUERY)))


def folded(text: str) -> str:
    """Without case and accents."""
    return _MARKS.sub("", unicodedata.normalize("NFKD", " ".join(text.split()))).casefold().translate(_PLAIN)


def words_of(text: str) -> list[str]:
    return [word[:MAX_WORD] for word in _WORD.findall(folded(text))]


def in_field(field: str, word: str) -> str:
    return f"_{zlib.crc32(field.encode()):08x}{word}"


def key_of(field: SearchField, value: str) -> str | None:
    """Text that sorts as the field's type does. None for what is not of that type."""
    if field.type == "number":
        if not re.fullmatch(r"[+-]?[0-9]+(?:[.,][0-9]+)?", value.strip()):
            return None
        bits = int.from_bytes(struct.pack(">d", float(value.replace(",", ".")) + 0.0))
        return f"{bits ^ (2**64 - 1) if bits >> 63 else bits | 2**63:016x}"
    if field.type == "date":
        if found := _GERMAN_DATE.fullmatch(value.strip()):
            return "-".join(part.zfill(2) for part in reversed(found.groups()) if part)
        found = re.search(r"[0-9][0-9X]{3}(?:-[0-9]{2}){0,2}|^[0-9]{1,3}$", value.strip())
        return found[0].replace("X", "0").zfill(4) if found else None
    return folded(value)[:MAX_KEY]
