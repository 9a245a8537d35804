"""Remembers the records that were read last, since each request of one edit needs the same."""

import threading
from collections.abc import Callable, Mapping
from functools import partial

from editorfw.definition.form import Form
from editorfw.document.garbage_collector import release_memory, return_large_blocks
from editorfw.document.record import Record
from editorfw.form.blanks import Blanks
from editorfw.form.reader import read
from editorfw.form.state import Original, Row, State

# Read, a record takes some twelve times its size.
MAX_RECORDS, MAX_BYTES = 32, 24 * 2**20
_WORTH_FREEING = 2**21


class RecordCache:
    def __init__(self, entities: Callable[[Form], Mapping[str, str]] = lambda _: {}) -> None:
        self._entities = entities
        self._known: dict[tuple[Form, str], tuple[Record, Original]] = {}
        #: For the source of each large record, the version that was opened last.
        self._latest: dict[str, str] = {}
        self._offered: tuple[Form, Record] | None = None
        self._lock = threading.Lock()
        self._size = self._dropped = 0

    def state(self, form: Form, digest: str | None, load: Callable[[], bytes | None], blanks: Blanks) -> State:
        """A record that is known by its ``digest`` costs nothing, however large it is. Raises DocumentError."""
        if digest and (known := self._known.get((form, digest))):
            return State(form, known[0], Row(known[1]))
        if (data := load()) is None:
            return read(form, None, blanks)
        record = self._take_offered(form, data)
        self._make_room(len(data))
        state = read(form, record := record or Record(data, partial(self._entities, form)), blanks)
        if digest:
            with self._lock:
                self._size += 0 if (form, digest) in self._known else len(data)
                self._known[form, digest] = record, state.root.original
        return state

    def record(self, form: Form, data: bytes) -> Record:
        """One that is known, or else a new one that is not kept. Raises DocumentError."""
        with self._lock:
            known = [record for (other, _), (record, _) in self._known.items() if other is form]
        known += [offered[1]] if (offered := self._offered) and offered[0] is form else []
        return next((record for record in known if record.data == data), None) or Record(
            data, partial(self._entities, form)
        )

    def offer(self, form: Form, record: Record) -> None:
        """One that a save has parsed and validated, and that is likely to be opened next."""
        if len(record.data) > _WORTH_FREEING:
            self._offered = form, record

    def _take_offered(self, form: Form, data: bytes) -> Record | None:
        offered, self._offered = self._offered, None
        return offered[1] if offered and offered[0] is form and offered[1].data == data else None

    def note_opening(self, source: str, digest: str, size: int) -> None:
        """A large record's earlier version makes room. A form that is still open on it reads it again."""
        if size > _WORTH_FREEING:
            earlier, self._latest[source] = self._latest.get(source, digest), digest
            if earlier != digest:
                self.forget(earlier)

    def forget(self, digest: str) -> None:
        """For a version that has been replaced. A small one may as well stay, for Back."""
        with self._lock:
            for key, (record, _) in list(self._known.items()):
                if key[1] == digest and len(record.data) > _WORTH_FREEING:
                    self._drop(key)

    def _drop(self, key: tuple[Form, str]) -> None:
        size = len(self._known.pop(key)[0].data)
        self._size, self._dropped = self._size - size, self._dropped + size

    def _make_room(self, size: int) -> None:
        if size > _WORTH_FREEING:
            return_large_blocks()
        with self._lock:
            while self._known and (len(self._known) >= MAX_RECORDS or self._size + size > MAX_BYTES):
                self._drop(next(iter(self._known)))
        # The collector cannot see that a few leftovers of a request hold on to a whole tree of libxml2's.
        if self._dropped > _WORTH_FREEING < size or self._dropped > MAX_BYTES // 2:
            self._dropped = 0
            release_memory()
