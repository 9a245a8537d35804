"""Remembers the records that were read last, since each request of one edit needs the same."""

import threading

from editorfw.definition.editor import Form
from editorfw.document.record import Record
from editorfw.form.blanks import Blanks
from editorfw.form.reading import read
from editorfw.form.state import Original, Row, State

# Read, a record takes some twenty times its size.
MAX_RECORDS, MAX_BYTES = 32, 24 * 2**20


class Opener:
    def __init__(self) -> None:
        self._known: dict[tuple[Form, bytes], tuple[Record, Original]] = {}
        self._lock = threading.Lock()

    def state(self, form: Form, data: bytes | None, blanks: Blanks) -> State:
        """Raises DocumentError."""
        if data is None:
            return read(form, None, blanks)
        if known := self._known.get((form, data)):
            return State(form, known[0], Row(known[1]))
        state = read(form, record := Record(data), blanks)
        with self._lock:
            self._known[form, data] = record, state.root.original
            while len(self._known) > MAX_RECORDS or sum(len(key[1]) for key in self._known) > MAX_BYTES:
                del self._known[next(iter(self._known))]
        return state
