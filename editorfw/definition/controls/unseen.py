"""``take``: a value from a look-up that no control shows."""

from collections.abc import Sequence

from editorfw.definition.controls.base import Control, Value, writable
from editorfw.definition.items import Items
from editorfw.document.record import unix_lines


class Unseen(Control):
    template = "unseen"
    labelable = False
    is_incidental = True

    def accept(self, posted: Sequence[str], stored: Value) -> Value:
        return stored if unix_lines(posted[0]) == unix_lines(str(stored)) else writable(posted[0])

    def described(self, value: Value, items: Items) -> Sequence[str]:
        return ()
