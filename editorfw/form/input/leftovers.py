"""Posted input for which a form has no control any more."""

from editorfw.definition.controls.base import clean
from editorfw.document.paths import leaves
from editorfw.form.input.posts import SECRETS, Posted
from editorfw.form.state import State


def leftovers(state: State, posted: Posted, *, is_taken: bool = True) -> list[tuple[str, str]]:
    """Names and values, apart from passwords and what the record holds anyway."""
    known = {slot.name for slot in state.slots() if is_taken and not slot.field.control.read_only}
    known.update(posted.get(SECRETS, ()))
    stored = {_plain(value) for _, value, _ in leaves(state.record.root)} if state.record else set()
    return [
        (name, str(value))
        for name, values in posted.items()
        if name.startswith("/") and name not in known
        for value in values
        if _plain(value) and _plain(value) not in stored
    ]


def _plain(text: str) -> str:
    return " ".join(clean(text).split())
