"""What is kept for a while: sessions, drafts, opened sources, staged uploads, receipts."""

import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import sqlalchemy as sa

from editorfw.app.storage.database import Database
from editorfw.app.storage.tables import transients as table

#: Even an empty entry takes room in the table and its indexes.
OVERHEAD = 512
SWEEP_SECONDS = 600

_LARGE = 2**21
_IS_ENTRY = sa.and_(table.c.kind == sa.bindparam("of_kind"), table.c.key == sa.bindparam("with_key"))
_GET = sa.select(table.c.key, table.c.expires, table.c.content).where(_IS_ENTRY, table.c.expires > sa.bindparam("now"))
_EXPIRY = sa.select(table.c.expires).where(_IS_ENTRY)
_TOUCH = table.update().where(_IS_ENTRY).values(expires=sa.bindparam("until"))
_SET_TOPIC = (
    table.update()
    .where(_IS_ENTRY, table.c.topic.is_distinct_from(sa.bindparam("on_topic")))
    .values(topic=sa.bindparam("on_topic"))
)
_DELETE = table.delete().where(_IS_ENTRY)
_ABOUT = (
    sa.select(table.c.key, table.c.expires)
    .where(table.c.kind == sa.bindparam("of_kind"), table.c.topic == sa.bindparam("on_topic"))
    .where(table.c.expires > sa.bindparam("now"))
    .order_by(table.c.expires.desc())
)


class Entry(NamedTuple):
    key: str
    expires: float
    content: bytes = b""


class Transients:
    """All that anonymous visitors leave here shares one quota."""

    def __init__(self, database: Database, lifetime: float, quota: int, on_expiry: Callable[[str, str], None]) -> None:
        self.lifetime = lifetime
        #: How much longer than its lifetime an entry may stay.
        self.grace = lifetime / 1000
        self._database = database
        self._quota = quota
        self._on_expiry = on_expiry
        self._used, self._counted_at, self._swept_at = 0, 0.0, 0.0
        insert = database.insert(table)
        replaced = {name: insert.excluded[name] for name in ("topic", "expires", "anonymous_size", "content")}
        self._put = insert.on_conflict_do_update(index_elements=["kind", "key"], set_=replaced)

    def get(self, kind: str, key: str) -> Entry | None:
        rows, _ = self._database.run(_GET, {"of_kind": kind, "with_key": key, "now": time.time()})
        return Entry(*rows[0]) if rows else None

    def keys_about(self, kind: str, topic: str) -> list[Entry]:
        """The newest first, without their content."""
        rows, _ = self._database.run(_ABOUT, {"of_kind": kind, "on_topic": topic, "now": time.time()})
        return [Entry(*row) for row in rows]

    def put(
        self,
        kind: str,
        key: str,
        content: bytes = b"",
        *,
        anonymous: bool,
        prefix: bytes = b"",
        topic: str | None = None,
        lifetime: float | None = None,
        size_elsewhere: int = 0,
    ) -> bool:
        """False if the quota has no room for it. A ``prefix`` spares the caller a copy of large content."""
        if time.time() > self._swept_at + SWEEP_SECONDS:
            self.sweep()
        size = OVERHEAD + len(prefix) + len(content) + size_elsewhere if anonymous else 0
        if size and size > self.room():
            return False
        expires = time.time() + (lifetime or self.lifetime)
        entry = {"kind": kind, "key": key, "topic": topic, "expires": expires, "anonymous_size": size}
        if self._database.is_sqlite and len(content) > _LARGE:
            self._database.replace_large(table, entry, "content", [prefix, content])
        else:
            self._database.run(self._put, {**entry, "content": prefix + content})
        self._used += size
        return True

    def touch(self, kind: str, key: str, lifetime: float | None = None) -> bool:
        """Starts its lifetime anew. False if it is gone."""
        now, entry = time.time(), {"of_kind": kind, "with_key": key}
        if lifetime is None:
            # SQLite rewrites a row with all its content. The grace spares the next touches that.
            found, _ = self._database.run(_EXPIRY, entry)
            if not found or found[0][0] >= now + self.lifetime:
                return bool(found)
        until = now + (lifetime or self.lifetime + self.grace)
        return self._database.run(_TOUCH, {**entry, "until": until})[1] > 0

    def delete(self, kind: str, key: str) -> None:
        self._database.run(_DELETE, {"of_kind": kind, "with_key": key})

    def set_topic(self, kind: str, key: str, topic: str) -> None:
        self._database.run(_SET_TOPIC, {"of_kind": kind, "with_key": key, "on_topic": topic})

    def all(self, kind: str) -> Iterator[Entry]:
        """Also those that have expired but are not swept yet. One at a time, as each can be large."""
        entries = sa.select(table.c.key, table.c.expires, table.c.content).where(table.c.kind == kind)
        for (key,) in self._database.rows(sa.select(table.c.key).where(table.c.kind == kind)):
            yield from (Entry(*row) for row in self._database.rows(entries.where(table.c.key == key)))

    def erase(self, kind: str, key: str) -> None:
        """Deletes it together with what it stands for elsewhere."""
        self._on_expiry(kind, key)
        self.delete(kind, key)

    def delete_about(self, topic: str) -> None:
        self._database.change(table.delete().where(table.c.topic == topic))

    def room(self) -> int:
        """How many more bytes anonymous visitors may leave. Other workers' entries are noticed within a second."""
        if time.time() > self._counted_at + 1:
            self._used = int(self._database.row(sa.select(sa.func.sum(table.c.anonymous_size)))[0] or 0)
            self._counted_at = time.time()
        return self._quota - self._used

    def sweep(self) -> None:
        self._swept_at, self._counted_at = time.time(), 0
        expired = table.delete().where(table.c.expires <= self._swept_at).returning(table.c.kind, table.c.key)
        for kind, key in self._database.rows(expired):
            self._on_expiry(kind, key)
