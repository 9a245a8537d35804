"""The one service that changes stored records: it checks permission, merges, adds the version and announces it."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import NamedTuple

from zope.interface import providedBy

from editorfw.app.application import Application
from editorfw.app.permissions import Denied, require
from editorfw.app.session import current_session
from editorfw.definition.diagnostics import did_you_mean
from editorfw.definition.uris import NotFound, Refused
from editorfw.document.merging import merge
from editorfw.document.parser import parse
from editorfw.document.paths import leaves
from editorfw.edit.save.clashes import plain_choice
from editorfw.edit.save.merge import check_size
from editorfw.edit.save.submission import Clashing, Rejected
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.collection.registry import collection_named
from editorfw.features.store.events import (
    Purging,
    RecordDeleted,
    RecordSaved,
    RecordStateChanged,
    VersionsWritten,
    Written,
)
from editorfw.features.store.permissions import may_read_version, may_use, permitted_record, record_subject
from editorfw.features.store.records import Action, Content, Head, Repository, StoredFile, is_valid_id, new_id

#: So many parsed records wait for the end of a transaction, to be indexed together.
_MAX_WAITING = 500

log = logging.getLogger("editorfw")


class Outdated(Rejected):
    """The record has a newer version than the one that the user has seen."""


class Saved(NamedTuple):
    head: Head
    #: Whether a version was added.
    is_changed: bool
    has_merged: bool = False


class Store:
    """Get it by ``app.service(Store)``. All acts with the session's rights, and raises Denied and NotFound."""

    def __init__(self, app: Application) -> None:
        self._app = app
        self._repository = app.service(Repository)
        self._waiting: ContextVar[dict[int, Written] | None] = ContextVar("editorfw.written", default=None)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All changes inside are stored or none. The index follows at its end, and the events after it.

        A method that refuses has written nothing, so the others can go on.
        """
        if self._waiting.get() is not None:
            yield
            return
        with self._app.acting(), self._app.storage.database.transaction():
            token = self._waiting.set({})
            try:
                yield
                self._pass_on()
            finally:
                self._waiting.reset(token)

    @contextmanager
    def changing(self, collection: str, record_id: str) -> Iterator[None]:
        """A transaction in which nobody else changes this record."""
        with self.transaction(), self._app.storage.database.exclusively(f"record {collection}/{record_id}"):
            yield

    def create(
        self,
        collection: str,
        content: Content,
        *,
        record_id: str | None = None,
        batch: str | None = None,
    ) -> Head:
        """In the first state. Its files must have been kept. Raises Rejected and DocumentError."""
        record_id = new_id() if record_id is None else _checked(record_id)
        with self.changing(collection, record_id):
            described = collection_named(self._app, collection)
            require(self._app, "create", record_subject(described))
            if self._repository.head(collection, record_id):
                raise Rejected(self._app.wording()("id_taken", id=record_id))
            check_size(self._app, content.data, None)
            state = next(iter(described.states), "")
            return self._add(described, record_id, None, content, "created", state=state, batch=batch)

    def save(
        self,
        collection: str,
        record_id: str,
        data: bytes,
        *,
        base: int | Callable[[bytes], bytes] | None = None,
        files: Mapping[str, StoredFile | None] | None = None,
        batch: str | None = None,
        corrects: bytes | None = None,
    ) -> Saved:
        """``data`` was made from version ``base``, and is merged with those since.

        A form knows more about its edit, so its ``base`` is a function that merges it onto the newest bytes.
        ``files`` are added, or with None removed. Someone who may not edit can still correct what they have
        just stored, if those bytes are given as ``corrects``. Raises Rejected, also Clashing, and DocumentError.
        """
        with self.changing(collection, record_id):
            # This comes before merging, because a clash shows the other's values.
            head = self._correctable(collection, record_id, corrects) or self._editable(collection, record_id)
            current = self._repository.content(head)
            new = base(current.data) if callable(base) else self._merged(head, data, base, current.data)
            named = {**still_named(current, new), **(files or {})}
            content = Content(new, {name: file for name, file in named.items() if file})
            if content == current:
                return Saved(head, False)
            check_size(self._app, new, current.data)
            has_merged = new != data and corrects is None
            action: Action = "merged" if has_merged else "edited"
            described = collection_named(self._app, collection)
            return Saved(self._add(described, record_id, head, content, action, batch=batch), True, has_merged)

    def replace(
        self, collection: str, record_id: str, content: Content, *, author: str | None, state: str | None = None
    ) -> Head:
        """An import: nothing is merged, and a new record is in the last state. Only a command may do that."""
        with self.changing(collection, _checked(record_id)):
            self._require_all_rights("import")
            described, head = collection_named(self._app, collection), self._repository.head(collection, record_id)
            if state is not None:
                check_state(described, state)
            elif head is None:
                state = described.state_of("") or ""
            return self._add(described, record_id, head, content, "imported", state=state, author=author)

    def restore(self, collection: str, record_id: str, number: int | None = None, *, batch: str | None = None) -> Saved:
        """Brings back a version's content, or a deleted record. The state stays."""
        return self._repeat(collection, record_id, number, "restored", batch)

    def delete(self, collection: str, record_id: str, *, batch: str | None = None) -> Saved:
        return self._repeat(collection, record_id, None, "deleted", batch)

    def move(
        self,
        collection: str,
        record_id: str,
        state: str,
        *,
        seen: int | None,
        allow: Callable[[Head], bytes | None],
    ) -> Head:
        """Adds a version in another state, unless there is a newer one than ``seen``: that raises Outdated.

        ``allow`` raises if this reader may not do that. Bytes that it returns become the content.
        """
        with self.changing(collection, record_id):
            described = collection_named(self._app, collection)
            head = self._live(permitted_record(self._app, "read", collection, record_id))
            if seen not in (None, head.version):
                raise Outdated(self._app.wording()("changed_meanwhile"))
            data, old = allow(head), self._repository.content(head)
            check_state(described, state)
            new = self._add(described, record_id, head, old._replace(data=data or old.data), "moved", state=state)
            if data and data != old.data:
                self.announce(RecordSaved(self._app, collection, record_id, new.version, "moved", new.changed_by))
            return new

    def purge(self, collection: str, record_id: str, prepare: Callable[[Head], None]) -> None:
        """Removes all rows for good, after ``prepare`` has removed what lies elsewhere. Only a command may do that."""
        with self.changing(collection, record_id):
            self._require_all_rights("purge")
            if (head := self._repository.head(collection, record_id)) is None:
                raise NotFound(f'the collection {collection} has no record "{record_id}"')
            self._pass_on()
            prepare(head)
            self._app.registry.notify(Purging(self._app, head))
            self._repository.remove(head)
            self.announce(RecordDeleted(self._app, collection, record_id, head.version, "purged", None))

    def announce(self, event: object) -> None:
        """After the commit of the running transaction."""
        self._app.storage.database.after_commit(partial(self._notify, event))

    def _repeat(self, collection: str, record_id: str, number: int | None, action: Action, batch: str | None) -> Saved:
        with self.changing(collection, record_id):
            head = permitted_record(self._app, "edit", collection, record_id)
            content = self._version(head, number)
            # Pressing the button twice adds nothing.
            if head.is_deleted == (action == "deleted") and content == self._repository.content(head):
                return Saved(head, False)
            described = collection_named(self._app, collection)
            return Saved(self._add(described, record_id, head, content, action, batch=batch), True)

    def _editable(self, collection: str, record_id: str) -> Head:
        return self._live(permitted_record(self._app, "edit", collection, record_id))

    def _live(self, head: Head) -> Head:
        if head.is_deleted:
            raise Rejected(self._app.wording()("deleted_meanwhile"))
        return head

    def _correctable(self, collection: str, record_id: str, stored: bytes | None) -> Head | None:
        """Until another person has worked on it, or it has changed its state."""
        head = self._repository.head(collection, record_id) if stored is not None else None
        if head is None or head.is_deleted or may_use(self._app, "edit", head):
            return None
        is_own = head.changed_by == current_session().user and self._repository.content(head).data == stored
        return head if is_own and all(each.action != "moved" for each in self._repository.history(head)) else None

    def _require_all_rights(self, what: str) -> None:
        if not current_session().is_unrestricted:
            raise Denied(f"only a command may {what} records")

    def _version(self, head: Head, number: int | None) -> Content:
        if number is not None and not may_read_version(self._app, head, number):
            raise NotFound(f'the record has no version "{number}"')
        return self._repository.content(head, number)

    def _merged(self, head: Head, data: bytes, base: int | None, current: bytes) -> bytes:
        if base in (None, head.version):
            return data
        result = merge(self._version(head, base).data, data, current)
        if result.clashes:
            raise Clashing([plain_choice(clash, self._app.wording()) for clash in result.clashes])
        return result.data

    def _add(
        self,
        described: Collection,
        record_id: str,
        old: Head | None,
        content: Content,
        action: Action,
        *,
        state: str | None = None,
        batch: str | None = None,
        author: str | None = None,
    ) -> Head:
        root, user = parse(content.data), author or current_session().user
        state = old.state if old and state is None else state or ""
        head = self._repository.add_version(
            old or (described.name, record_id), content, described.title_of(root), action, user, state, batch
        )
        waiting = self._waiting.get()
        assert waiting is not None
        was_live = waiting[head.serial].was_live if head.serial in waiting else bool(old and not old.is_deleted)
        waiting[head.serial] = Written(described, head, root, was_live)
        if len(waiting) >= _MAX_WAITING:
            self._pass_on()
        facts = self._app, head.collection, head.id, head.version, action, user
        if action != "moved":
            self.announce((RecordDeleted if head.is_deleted else RecordSaved)(*facts))
        before, after = described.state_of(old.state if old else state), described.state_of(state)
        if before and after and (before != after or action == "moved"):
            self.announce(RecordStateChanged(*facts, before, after))
        return head

    def _pass_on(self) -> None:
        if waiting := self._waiting.get():
            self._app.registry.notify(VersionsWritten(self._app, list(waiting.values())))
            waiting.clear()

    def _notify(self, event: object) -> None:
        """The change is stored, so one subscriber's failure must neither deny that nor stop the others."""
        for subscriber in self._app.registry.adapters.subscriptions([providedBy(event)], None):
            try:
                subscriber(event)
            except Exception:
                log.exception("A subscriber failed on %s.", event)


def check_state(collection: Collection, state: str) -> None:
    """Raises Refused."""
    if state not in collection.states:
        hint = did_you_mean(state, collection.states) if collection.states else " It has no <workflow>."
        raise Refused(f'the collection {collection.name} has no state "{state}".{hint}')


def still_named(old: Content, data: bytes) -> dict[str, StoredFile]:
    """A file leaves the record with its name. Earlier versions keep it."""
    if not old.files:
        return {}
    before, after = ({value for _, value, _ in leaves(parse(version))} for version in (old.data, data))
    return {name: file for name, file in old.files.items() if name in after or name not in before}


def _checked(record_id: str) -> str:
    if not is_valid_id(record_id):
        raise Refused(
            f"{record_id!r} cannot be an id. One has 1 to 240 characters, no backslash or control character, "
            'and between its slashes no part that is empty, is "-" or begins with a dot'
        )
    return record_id
