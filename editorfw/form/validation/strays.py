"""Elements and attributes that the schema does not know and no control shows. The user can have them removed."""

from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from editorfw.definition.form import Form
from editorfw.document.faults import Fault
from editorfw.document.parser import Element
from editorfw.document.paths import local_name
from editorfw.document.record import Record
from editorfw.form.coverage import uncovered
from editorfw.form.input.posts import Posted
from editorfw.form.state import State
from editorfw.form.validation.schema import Schema

#: The field that holds the key of each one that is to go.
REMOVE = "_remove"
MAX_OFFERED = 50

_MAX_SHOWN = 200


class Stray(NamedTuple):
    #: Its XPath in the opened record.
    key: str
    element: Element
    attribute: str | None
    name: str
    #: The beginning of what would be lost.
    content: str
    is_removed: bool


#: Finding them can take a walk through all of a large record, and each page of an edit asks.
_known = WeakKeyDictionary[Record, dict[tuple[Form, Schema], list[Fault]]]()


def strays_of(state: State, schema: Schema | None) -> list[Stray]:
    if not (schema and state.record):
        return []
    known = _known.setdefault(state.record, {})
    if (unseen := known.get((state.form, schema))) is None:
        unseen = known[state.form, schema] = _unseen(state.form, state.record, schema)
    # What is misspelt might be a password.
    is_secret = bool(unseen) and any(field.control.is_secret for scope in state.form.scopes for field in scope.fields)
    return [_stray(fault, state, is_secret) for fault in unseen]


def _unseen(form: Form, record: Record, schema: Schema) -> list[Fault]:
    faults = [
        fault for fault in schema.faults(record) if fault.is_stray or (fault.kind == "unknown" and fault.attribute)
    ]
    if not faults:
        return []
    around = {element for fault in faults for element in (fault.element, *fault.element.iterancestors())}
    gaps = set(uncovered([form.scope.place], record.root, (form.root,), within=around))
    unseen = (
        fault
        for fault in faults
        if (fault.element, fault.attribute) in gaps
        or any((element, None) in gaps for element in (fault.element, *fault.element.iterancestors()))
    )
    return list(islice(unseen, MAX_OFFERED))


def take_strays(state: State, posted: Posted, schema: Schema | None) -> None:
    """Only what the form offers can go, whatever is posted."""
    if keys := set(posted.get(REMOVE, ())):
        chosen = (stray for stray in strays_of(state, schema) if stray.key in keys)
        state.root.own_notes().removed = {(stray.element, stray.attribute) for stray in chosen}


def _stray(fault: Fault, state: State, is_secret: bool) -> Stray:
    element, attribute = fault.element, fault.attribute
    key, name = element.getroottree().getpath(element), local_name(str(element.tag))
    if attribute:
        key, name, text = f"{key}/@{attribute}", local_name(attribute), element.get(attribute, "")
    else:
        text = " ".join(element.itertext()).strip() or " ".join(element.values())
    text = "" if is_secret else " ".join(text.split())
    content = text[:_MAX_SHOWN] + "…" * (len(text) > _MAX_SHOWN)
    return Stray(key, element, attribute, name, content, (element, attribute) in state.root.notes.removed)
