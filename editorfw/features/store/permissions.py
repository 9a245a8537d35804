"""Who may see and change stored records.

All that shows stored records starts here: ``permitted_record`` for one, and ``permitted_search`` for many.
Its earlier versions come from ``readable_versions``, which goes by the state that each was stored in.
A record's files come from its ``Reading``, which leaves out those under an embargo.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace
from datetime import datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from editorfw.app.application import Application
from editorfw.app.permissions import Denied, Subject, may, require, root_subject
from editorfw.app.session import current_session
from editorfw.definition.uris import NotFound
from editorfw.document.parser import parse
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.collection.embargo import Embargo
from editorfw.features.store.collection.registry import collection_named
from editorfw.features.store.records import Change, Content, Filter, Head, Repository
from editorfw.features.store.tables import records, versions


class _Watched(Subject):
    """Notices a policy that goes beyond the ACL, and judges each record by itself."""

    is_judged = False

    def __getattribute__(self, name: str) -> Any:
        if name in ("record", "owner"):
            self.is_judged = True
        return super().__getattribute__(name)

    def __acl__(self) -> Iterator[tuple[str, str, str]]:
        return Subject(*(vars(self)[field.name] for field in fields(self))).__acl__()


class Readable(NamedTuple):
    """Which records of a collection the user may read."""

    deleted: bool = False
    #: On the table of records. None lets all through.
    condition: Filter | None = None
    #: For rules that the database cannot apply. What it refuses is neither found nor counted.
    is_readable: Callable[[Head], bool] | None = None
    #: The states in which the user may read everyone's records.
    states: tuple[str, ...] = ()


def record_subject(
    collection: Collection, record: str | None = None, owner: str | None = None, state: str | None = None
) -> Subject:
    subject = Subject(root_subject(), collection.access, None, collection.name, record, owner)
    if not (rules := collection.states[state].access if state else None):
        return subject
    # Named again, so that the state's editors can read, and the collection's only if they still may.
    inherited = {"read": collection.access["read"]} if "read" in collection.access else {}
    return replace(subject, __parent__=subject, access={**inherited, **rules})


def subject_of(app: Application, head: Head) -> Subject:
    return _subject(collection_named(app, head.collection), head)


def may_use(app: Application, action: str, head: Head) -> bool:
    return _may_all(app, _needed(action, head.is_deleted), subject_of(app, head))


def permitted_record(app: Application, action: str, collection: str, record_id: str) -> Head:
    """Raises Denied and NotFound. Neither tells that there is a record which the user may not read."""
    described, head = collection_named(app, collection), app.service(Repository).head(collection, record_id)
    if head and not _may_all(app, _needed("read", head.is_deleted), _subject(described, head)):
        head = None
    subject = _subject(described, head) if head else record_subject(described, record_id)
    for needed in _needed(action, is_deleted=False)[bool(head) :]:
        require(app, needed, subject)
    if head is None:
        raise NotFound(f'the collection {collection} has no record "{record_id}"')
    return head


def readable_versions(app: Application, head: Head) -> list[Change]:
    """Of a record that the user may read, the newest first. Publishing it does not open its drafts."""
    changes = app.service(Repository).history(head)
    states = {change.state for change in changes} - {head.state}
    closed = {state for state in states if not may_use(app, "read", head._replace(state=state, is_deleted=False))}
    return [change for change in changes if change.state not in closed]


def may_read_version(app: Application, head: Head, number: int) -> bool:
    """Of a record that the user may read. False also if there is no such version."""
    if not 0 < number < head.version or not collection_named(app, head.collection).states:
        return 0 < number <= head.version
    later = [change.number for change in readable_versions(app, head) if change.number >= number]
    if later[-1] == number:
        return True
    # What was published as it stood is no secret, and a link to it keeps working.
    content = app.service(Repository).content
    return content(head, number) == content(head, later[-1])


def permitted_search(app: Application, collection: str, *, deleted: bool = False) -> Readable:
    """Raises Denied."""
    described, actions, user = collection_named(app, collection), _needed("read", deleted), current_session().user
    states, of_all, of_own, is_judged = list(described.states) or [""], list[str](), list[str](), False
    for state in states:
        for owner, found in ((None, of_all), (user, of_own)):
            watched = _Watched(**vars(record_subject(described, None, owner, state)))
            is_allowed = _may_all(app, actions, watched)
            is_judged |= watched.is_judged
            if is_allowed:
                found.append(state)
                break
    if not of_all and not of_own:
        raise Denied(f"you may not {actions[-1]} this record in the collection {collection}")

    def is_readable(head: Head) -> bool:
        return _may_all(app, actions, _subject(described, head))

    own = [(records.c.owner == user) & in_states(described, of_own)] if of_own else []
    condition = None if of_all == states else sa.or_(in_states(described, of_all), *own)
    return Readable(deleted, condition, is_readable if is_judged else None, tuple(of_all))


def in_states(collection: Collection, states: Sequence[str], column: sa.Column[str] = records.c.state) -> Filter:
    """As ``Collection.state_of`` reads the column."""
    if not states or not collection.states:
        return sa.true() if states else sa.false()
    stored = {name: collection.state_of(name) in states for name in ("", *collection.states)}
    if next(iter(collection.states)) in states:
        return column.not_in([name for name, is_wanted in stored.items() if not is_wanted])
    return column.in_([name for name, is_wanted in stored.items() if is_wanted])


def once_readable(collection: Collection, readable: Readable) -> Filter:
    """The records that have had a version in a state that is open to the user.

    One of them that ``may_use`` refuses, or that is deleted, is withdrawn: only its id and time may be told.
    """
    if readable.condition is None:
        return sa.true()
    was_open = in_states(collection, readable.states, versions.c.state)
    return readable.condition | sa.exists().where(versions.c.record == records.c.serial, was_open)


def may_search(app: Application, collection: str, *, deleted: bool = False) -> bool:
    try:
        permitted_search(app, collection, deleted=deleted)
    except Denied:
        return False
    return True


class Reading(NamedTuple):
    """A record as one user gets it. It needs no request, and so also serves an answer that is streamed."""

    records: Repository
    head: Head
    #: None if none holds for this user.
    embargo: Embargo | None

    def content(self, number: int | None = None) -> Content:
        """A version without its closed files. Raises LookupError."""
        content = self.records.content(self.head, number)
        closed = self.closed(number) if content.files else {}
        return content._replace(files={name: file for name, file in content.files.items() if name not in closed})

    def closed(self, number: int | None = None) -> dict[str, datetime]:
        """When each closed file of a version opens: by the newest version, and the last one that has the file."""
        if self.embargo is None:
            return {}
        undecided, closed, newest = dict(self.records.content(self.head, number).files), {}, None
        for later in range(self.head.version, 0, -1):
            if not undecided:
                break
            data, files = self.records.content(self.head, later)
            digests = {file.sha256 for file in files.values()}
            held = [name for name, file in undecided.items() if file.sha256 in digests]
            end = self.embargo.end(parse(data)) if held or later == self.head.version else None
            newest = end if later == self.head.version else newest
            for name in held:
                del undecided[name]
                if ends := list(filter(None, (end, newest))):
                    closed[name] = max(ends)
        return closed


def reading(app: Application, head: Head) -> Reading:
    """Of a record that the user may read."""
    embargo = collection_named(app, head.collection).embargo
    return Reading(app.service(Repository), head, embargo if embargo and not may_use(app, "edit", head) else None)


def _subject(collection: Collection, head: Head) -> Subject:
    return record_subject(collection, head.id, head.owner, collection.state_of(head.state))


def _needed(action: str, is_deleted: bool) -> tuple[str, ...]:
    """Nobody changes what they may not read, and a deleted record is only for those who could restore it."""
    return ("read", "edit") if action == "edit" or is_deleted else (action,)


def _may_all(app: Application, actions: tuple[str, ...], subject: Subject) -> bool:
    return all(may(app, action, subject) for action in actions)
