"""Turns ``<access>`` into ACLs, and asks Pyramid's security policy, which may be a host's."""

from collections.abc import Iterator
from dataclasses import dataclass

from pyramid.authorization import Allow, Authenticated, Deny, Everyone
from pyramid.request import Request

from editorfw.application import current_application
from editorfw.definition.access import Access
from editorfw.definition.uris import NotFound, Refused
from editorfw.session import current_session
from editorfw.storage.records import Head

_PRINCIPALS = {"anyone": Everyone, "users": Authenticated}


class Denied(Refused):
    pass


@dataclass
class Subject:
    """The context of a permission. What its rules do not mention is left to its parent."""

    __parent__: object
    access: Access
    editor: str | None = None
    collection: str | None = None
    record: str | None = None
    owner: str | None = None

    def __acl__(self) -> Iterator[tuple[str, str, str]]:
        for action, words in self.access.items():
            permission = f"editorfw.{action}"
            # Whoever may edit a record has to see it.
            for word in (*words, *(self.access.get("edit", ()) if action == "read" else ())):
                if principal := self._principal(word):
                    yield Allow, principal, permission
            yield Deny, Everyone, permission

    def _principal(self, word: str) -> str | None:
        if word == "owner":
            return self.owner
        return None if word == "nobody" else _PRINCIPALS.get(word, word.removeprefix("user:"))


def record_subject(request: Request, collection: str, record: str | None = None, owner: str | None = None) -> Subject:
    access = current_application().collection(collection).access
    return Subject(getattr(request, "root", None), access, None, collection, record, owner)


def may(request: Request, action: str, subject: Subject) -> bool:
    return bool(request.has_permission(f"editorfw.{action}", subject))


def require(request: Request, action: str, subject: Subject) -> None:
    if not may(request, action, subject):
        what = f"the editor {subject.editor}" if subject.editor else f"the collection {subject.collection}"
        raise Denied(f"you may not {action} {'this record' if action != 'create' else 'records'} in {what}")


def may_use(request: Request, action: str, head: Head) -> bool:
    return may(request, action, record_subject(request, head.collection, head.id, head.owner))


def readable_owner(request: Request, collection: str) -> str | None:
    """None if all records may be read, or else the user's own name. Raises Denied."""
    if may(request, "read", record_subject(request, collection)):
        return None
    user = current_session().user
    require(request, "read", record_subject(request, collection, owner=user))
    return user


def permitted_record(request: Request, action: str, collection: str, record_id: str) -> Head:
    """Raises Denied and NotFound. Only those who could read it learn that a record does not exist."""
    head = current_application().storage.records.head(collection, record_id)
    owner = head.owner if head else current_session().user
    require(request, action, record_subject(request, collection, record_id, owner))
    if head is None:
        raise NotFound(f'the collection {collection} has no record "{record_id}"')
    return head
