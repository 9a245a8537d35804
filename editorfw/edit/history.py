"""Undo and redo. The steps form two stacks among the snapshots, and the ticket names the top of each.

The top of the past is the edit as its last action left it. Whatever differs from that has been typed since.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from editorfw.edit.edit import Expired
from editorfw.edit.posts import Fields, described, grouped, unsealed
from editorfw.form.input.posts import KEPT, LINES, SECRETS

if TYPE_CHECKING:
    from editorfw.edit.form_edit import FormEdit

#: A script's list of the controls that were typed in, the latest last.
TYPED = "_typed"

#: Lies below the first step of an edit that was opened with input, as a copy is.
_FLOOR = "-"


class Moment(NamedTuple):
    """All that an edit was at one time. Its size follows the input, not the record."""

    checkpoint: str | None
    lineage: str | None
    input: Fields


class _Step(NamedTuple):
    below: str | None
    #: What it led to.
    moment: Moment
    #: The controls that were typed in, which are undone one by one.
    typed: list[str]
    #: The rows or controls to show after undoing, and after redoing it.
    before: str | None = None
    after: str | None = None


_OPENING = _Step(_FLOOR, Moment(None, None, {}), [])


def begin(edit: "FormEdit") -> None:
    """Undo leads no further back than to the edit as it is."""
    edit.ticket = edit.ticket._replace(past=_keep(edit, _Step(_FLOOR, moment_of(edit), [])))


@contextmanager
def step(edit: "FormEdit", place: str | None = None) -> Iterator[None]:
    """What the block changes is undone as one. Undo then shows ``place``, or the edit's ``origin``."""
    before, edit.origin = note_typing(edit), place
    yield
    if (after := moment_of(edit)) != before:
        _push(edit, _Step(edit.ticket.past, after, [], edit.origin, edit.focus))


def note_typing(edit: "FormEdit") -> Moment:
    """Makes a step of what has been typed since the last one, and returns the present."""
    last, present = _step_at(edit, edit.ticket.past), moment_of(edit)
    if last is None or last.moment != present:
        _push(edit, _Step(edit.ticket.past, present, _typed(edit, last.moment, present) if last else []))
    return present


def undo(edit: "FormEdit") -> bool:
    """False if there is nothing to go back to. Raises Expired."""
    note_typing(edit)
    if (top := _step_at(edit, edit.ticket.past)) and top.below == _FLOOR:
        return False
    if top is None or (below := _step_at(edit, top.below)) is None:
        raise Expired
    past, moment = top.below, below.moment
    if top.typed:
        *earlier, name = top.typed
        if earlier:
            moment = _without(top.moment, name, below.moment)
            past = _keep(edit, _Step(past, moment, earlier))
        top = top._replace(typed=[name], before=name, after=name)
    _go_to(edit, moment, top.before)
    edit.ticket = edit.ticket._replace(past=past, future=_keep(edit, top._replace(below=edit.ticket.future)))
    return True


def redo(edit: "FormEdit") -> bool:
    note_typing(edit)
    if edit.ticket.future is None:
        return False
    if (top := _step_at(edit, edit.ticket.future)) is None:
        raise Expired
    _go_to(edit, top.moment, top.after)
    edit.ticket = edit.ticket._replace(past=_keep(edit, top._replace(below=edit.ticket.past)), future=top.below)
    return True


@contextmanager
def undoing_by_hand(edit: "FormEdit") -> Iterator[None]:
    """For a block that takes the last action back, but not what has been typed since."""
    ticket, present = edit.ticket, moment_of(edit)
    top = _step_at(edit, ticket.past)
    yield
    if top and top.below != _FLOOR:
        edit.ticket = ticket._replace(past=top.below)
    note_typing(edit)
    edit.ticket = edit.ticket._replace(future=_keep(edit, _Step(None, present, [])))


def moment_of(edit: "FormEdit") -> Moment:
    """Its values are not sealed, since no two seals are alike."""
    fields = grouped(edit.carried(lambda value: json.dumps(described(value))))
    fields.pop(SECRETS, None)
    return Moment(edit.ticket.checkpoint, edit.ticket.lineage, fields)


def _go_to(edit: "FormEdit", moment: Moment, place: str | None) -> None:
    before = edit.ticket
    edit.ticket = before._replace(checkpoint=moment.checkpoint, lineage=moment.lineage)
    try:
        edit.read()
    except Expired:
        edit.ticket = before
        raise
    edit.take_again(unsealed({name: list(values) for name, values in moment.input.items()}, json.loads))
    edit.turn_to(place)


def _typed(edit: "FormEdit", old: Moment, new: Moment) -> list[str]:
    """The controls in which two moments differ. None if rows do too, as names then mean other controls."""
    fields = (name for name in {**new.input, **old.input} if old.input.get(name) != new.input.get(name))
    names = list(dict.fromkeys(map(_control, fields)))
    if old.checkpoint != new.checkpoint or not all(name.startswith("/") for name in names):
        return []
    turns = {name: n for n, name in enumerate([*edit.fields.get(TYPED, ()), *edit.assigned])}
    return sorted(names, key=lambda name: turns.get(name, -1))


def _without(moment: Moment, control: str, earlier: Moment) -> Moment:
    others = {name: values for name, values in moment.input.items() if _control(name) != control}
    own = {name: values for name, values in earlier.input.items() if _control(name) == control}
    return moment._replace(input=others | own)


def _control(field: str) -> str:
    return field.removeprefix(KEPT).removeprefix(LINES)


def _push(edit: "FormEdit", new: _Step) -> None:
    """What could be redone is forgotten."""
    edit.ticket = edit.ticket._replace(past=_keep(edit, new), future=None)


def _keep(edit: "FormEdit", kept: _Step) -> str:
    return edit.keep(edit.snapshots.seal([edit.form.fingerprint, *kept]).encode())


def _step_at(edit: "FormEdit", digest: str | None) -> _Step | None:
    """None if it has expired, or was made with a definition that had other controls."""
    if digest is None:
        return _OPENING
    if (kept := edit.snapshots.get(digest)) is None:
        return None
    fingerprint, below, moment, *rest = edit.snapshots.unseal(kept.decode())
    return _Step(below, Moment(*moment), *rest) if fingerprint == edit.form.fingerprint else None
