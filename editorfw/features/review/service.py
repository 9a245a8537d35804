"""Taking steps, and finding the records that wait for them. All acts with the session's rights."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import sqlalchemy as sa

from editorfw.app.application import Application
from editorfw.app.permissions import Denied, Subject, may
from editorfw.app.session import current_session
from editorfw.document.parser import NOT_IN_XML
from editorfw.edit.save.submission import Rejected
from editorfw.features.review.events import Stepping, StepTaken
from editorfw.features.review.tables import comments
from editorfw.features.review.workflow import Step, Workflow
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.collection.registry import collection_named
from editorfw.features.store.permissions import in_states, may_use, permitted_search, record_subject
from editorfw.features.store.records import HEAD, Change, Head, Repository
from editorfw.features.store.service import Store
from editorfw.features.store.tables import records

MAX_COMMENT = 10_000


class NoSuchStep(Rejected):
    """The record's state has none to the state that was asked for."""


class Waiting(NamedTuple):
    total: int
    #: Those that have waited longest.
    heads: list[Head]


def take_step(
    app: Application, collection: str, record_id: str, to: str, *, comment: str = "", seen: int | None = None
) -> Head:
    """``seen`` is the version that the user has looked at.

    Raises Denied, NotFound and Rejected, which can be Outdated or NoSuchStep.
    """
    store, taken = app.service(Store), list[Step]()
    comment = NOT_IN_XML.sub("", comment).replace("\r\n", "\n").strip()

    def allow(head: Head) -> bytes:
        taken.append(step := _allowed_step(app, described, head, to, comment))
        app.registry.notify(event := Stepping(app, described, head, step, app.service(Repository).content(head).data))
        return event.data

    with store.transaction():
        described = collection_named(app, collection)
        head = store.move(collection, record_id, to, seen=seen, allow=allow)
        if comment:
            app.storage.database.change(
                comments.insert().values(record=head.serial, version=head.version, text=comment)
            )
        store.announce(StepTaken(app, described, head, taken[0], comment))
    return head


def steps_for(app: Application, collection: Collection, head: Head) -> list[Step]:
    """Those that the user may take."""
    state = collection.state_of(head.state) or ""
    steps = () if head.is_deleted else _steps(collection, state)
    return [step for step in steps if _may_take(app, collection, step, state, head.id, head.owner)]


def may_take_any(app: Application, collection: Collection, head: Head, which: Callable[[Step], bool] = bool) -> bool:
    """In any state of this record."""
    return any(
        which(step) and _may_take(app, collection, step, state, head.id, head.owner)
        for state in collection.states
        for step in _steps(collection, state)
        if step.by is not None
    )


def takes_part(app: Application, collection: Collection, head: Head) -> bool:
    """Comments are for the record's owner, its editors and its reviewers, and not for every reader."""
    is_owner = head.owner is not None and head.owner == current_session().user
    return is_owner or may_use(app, "edit", head) or may_take_any(app, collection, head)


def history(app: Application, head: Head) -> list[tuple[Change, str]]:
    """Each version that began a state, with its comment. The newest first."""
    query = sa.select(comments.c.version, comments.c.text).where(comments.c.record == head.serial)
    said, changes = dict(app.storage.database.rows(query)), app.service(Repository).history(head)
    return [
        (change, said.get(change.number, ""))
        for change, before in zip(changes, [*changes[1:], None], strict=True)
        if before is None or change.action == "moved" or change.state != before.state
    ]


def waiting(app: Application, collection: Collection, limit: int) -> Waiting:
    """The records that the user may read and move on."""
    workflow, user = collection.part(Workflow), current_session().user

    def states(owner: str | None) -> list[str]:
        return [
            state
            for state in (workflow.waiting if workflow else ())
            if any(_may_take(app, collection, step, state, None, owner) for step in _steps(collection, state))
        ]

    if not (own := states(user)):
        return Waiting(0, [])
    try:
        readable = permitted_search(app, collection.name)
    except Denied:
        return Waiting(0, [])
    wanted = [
        records.c.collection == collection.name,
        ~records.c.is_deleted,
        in_states(collection, states(None)) | ((records.c.owner == user) & in_states(collection, own)),
        sa.true() if readable.condition is None else readable.condition,
    ]
    database, query = app.storage.database, sa.select(*HEAD).where(*wanted).order_by(records.c.changed)
    if readable.is_readable:
        heads = list(filter(readable.is_readable, (Head(*row) for row in database.rows(query))))
        return Waiting(len(heads), heads[:limit])
    total = database.row(sa.select(sa.func.count()).where(*wanted))[0]
    return Waiting(total, [Head(*row) for row in database.rows(query.limit(limit))] if total else [])


def _allowed_step(app: Application, collection: Collection, head: Head, to: str, comment: str) -> Step:
    state, wording = collection.state_of(head.state) or "", app.wording()
    if (step := next((step for step in _steps(collection, state) if step.to == to), None)) is None:
        there = ", ".join(step.to for step in _steps(collection, state)) or "–"
        raise NoSuchStep(wording("no_such_step", to=to[:100], steps=there))
    if not _may_take(app, collection, step, state, head.id, head.owner):
        raise Denied(f'you may not take this record from "{state}" to "{to}"')
    if step.needs_comment and not comment:
        raise Rejected(wording("comment_required", step=wording.text(step.label)), "comment")
    if len(comment) > MAX_COMMENT:
        raise Rejected(wording("too_long", name=wording("comment"), limit=MAX_COMMENT), "comment")
    return step


def _steps(collection: Collection, state: str) -> Sequence[Step]:
    workflow = collection.part(Workflow)
    return workflow.steps[state] if workflow else ()


def _may_take(
    app: Application, collection: Collection, step: Step, state: str, record_id: str | None, owner: str | None
) -> bool:
    subject = record_subject(collection, record_id, owner, state)
    if step.by is None:
        return may(app, "edit", subject)
    return may(app, "step", Subject(subject, {"step": step.by}, None, collection.name, record_id, owner))
