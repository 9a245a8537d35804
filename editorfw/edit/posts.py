"""An edit's input as named fields, with those values sealed that plain text cannot carry."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

from editorfw.app.application import Application
from editorfw.definition.controls import Value
from editorfw.definition.controls.file import Attachment
from editorfw.definition.controls.subselect import Picked
from editorfw.edit import tickets
from editorfw.edit.tickets import Ticket
from editorfw.form.input.posts import KEPT, SECRETS, names_starting

Fields = dict[str, list[str]]

#: The field that holds a removed row, sealed.
UNDO = "_undo"


class Post(NamedTuple):
    ticket: Ticket
    fields: Fields
    refused_files: tuple[str, ...] = ()
    #: Files that were to be loaded into a field, but are not text.
    unreadable_files: tuple[str, ...] = ()
    #: Files that the disk did not take.
    unstored_files: tuple[str, ...] = ()

    @classmethod
    def of(cls, app: Application, fields: Fields) -> Self:
        """Raises Forged."""
        return cls(Ticket.of(app, fields[tickets.FIELD][0]), unsealed(fields, app.storage.signer.unseal))

    def first(self, name: str) -> str:
        return self.fields.get(name, [""])[0]


def storable(app: Application, fields: Fields, *, with_secrets: bool = True) -> Fields:
    """The fields as plain text, from which ``Post.of`` makes them again."""
    stored, left_out = {}, set(() if with_secrets else (UNDO, *fields.get(SECRETS, ())))
    for name, values in fields.items():
        if name in left_out:
            continue
        stored[name] = [value for value in values if type(value) is str]
        # A box that removes the file outranks an earlier upload, but not a fresh one.
        if special := [value for value in values if type(value) is not str]:
            stored[KEPT + name] = [app.storage.signer.seal(described(special[0]))]
            stored[name] = [] if values[0] is special[0] else stored[name]
    return stored


def grouped(pairs: list[tuple[str, str]]) -> Fields:
    fields: Fields = {}
    for name, value in pairs:
        fields.setdefault(name, []).append(value)
    return fields


def described(value: Value) -> list[object]:
    """A value as JSON can hold it."""
    if isinstance(value, Attachment):
        return ["file", value, value.content_type, value.size, value.key]
    return ["picked", value, value.merges] if isinstance(value, Picked) else ["text", value]


def unsealed(fields: Fields, unseal: Callable[[str], Any]) -> Fields:
    for name in names_starting(fields, KEPT):
        fields.setdefault(name.removeprefix(KEPT), []).append(_value(*unseal(fields.pop(name)[0])))
    return fields


def _value(kind: str, text: str, *rest: Any) -> str:
    if kind == "picked":
        picked = Picked(text)
        picked.merges = rest[0]
        return picked
    return Attachment.named(text, *rest) if kind == "file" else str(text)
