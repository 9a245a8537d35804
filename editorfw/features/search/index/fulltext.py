"""The full-text index: FTS5 on SQLite, and text-search vectors on PostgreSQL."""

from collections.abc import Mapping, Sequence

import sqlalchemy as sa

from editorfw.app.storage.database import Database
from editorfw.document.words import Word

#: From this many letters on, a word also finds those that begin with it.
_PREFIX_FROM = 3
#: So many of the longest words stay below the 1 MB of a vector. PostgreSQL would store a larger one corrupt.
_WORDS_IN_ROW = 4000


def write_words(database: Database, words: Mapping[int, Sequence[str]]) -> None:
    """By the records' serial numbers."""
    if database.is_sqlite:
        put = sa.text("INSERT OR REPLACE INTO editorfw_words (rowid, words) VALUES (:record, :words)")
        database.change(put, [{"record": n, "words": " ".join(each)} for n, each in words.items()])
        return
    database.change(sa.text("DELETE FROM editorfw_words WHERE record = ANY(:records)"), {"records": list(words)})
    rows = [
        {"record": n, "part": part, "words": " ".join(each[start : start + _WORDS_IN_ROW])}
        for n, each in words.items()
        # Part 0 is a whole record; the parts of a long one count from 1.
        for part, start in enumerate(range(0, len(each) or 1, _WORDS_IN_ROW), int(len(each) > _WORDS_IN_ROW))
    ]
    vector = "array_to_tsvector(string_to_array(:words, ' '))"
    database.change(
        sa.text(f"INSERT INTO editorfw_words (record, part, words) VALUES (:record, :part, {vector})"), rows
    )


def with_words(database: Database, words: Sequence[Word], field_mark: str) -> sa.Select[int] | sa.CompoundSelect[int]:
    """The records that have all words, each in one piece or in its parts."""
    if database.is_sqlite:
        query = " AND ".join(_either(word, field_mark, '"{}"', "*", " AND ", " OR ") for word in words)
        table = sa.table("editorfw_words", sa.column("rowid", sa.Integer), sa.column("editorfw_words"))
        return sa.select(table.c.rowid).where(table.c.editorfw_words.op("MATCH")(query))
    from sqlalchemy.dialects.postgresql import TSQUERY

    table = sa.table("editorfw_words", sa.column("record", sa.Integer), sa.column("part"), sa.column("words"))

    def having(*wanted: Word) -> sa.Select[int]:
        query = " & ".join(_either(word, field_mark, "'{}'", ":*", " & ", " | ") for word in wanted)
        return sa.select(table.c.record).where(table.c.words.op("@@")(sa.cast(query, TSQUERY)))

    def in_any_part(word: Word) -> sa.Select[int] | sa.CompoundSelect[int]:
        whole = having(word).where(table.c.part > 0)
        return sa.union(whole, sa.intersect(*(in_any_part(Word(part)) for part in word.parts))) if word.parts else whole

    if len(words) == 1 and not words[0].parts:
        return having(*words)
    return sa.union_all(having(*words), sa.intersect(*map(in_any_part, words)))


def _either(word: Word, field_mark: str, quoted: str, wildcard: str, both: str, either: str) -> str:
    """Words hold only letters, marks and digits, so quotes are all that they need."""
    is_prefix = len(word.parts[-1] if word.parts else word.whole) >= _PREFIX_FROM
    whole = quoted.format(field_mark + word.whole) + wildcard * is_prefix
    parts = [quoted.format(field_mark + part) + wildcard * (len(part) >= _PREFIX_FROM) for part in word.parts]
    return f"({whole}{either}({both.join(parts)}))" if parts else whole
