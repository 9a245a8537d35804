"""Input that is not saved yet, kept so that it can be offered when the same form is opened again."""

import json
from typing import NamedTuple

from editorfw.app.application import Application
from editorfw.app.session import current_session
from editorfw.app.storage.disks import if_disk_allows
from editorfw.app.storage.temporary import Entry
from editorfw.app.storage.uploads import SNAPSHOT, UPLOAD
from editorfw.app.users import is_anonymous
from editorfw.definition.controls.file import Attachment
from editorfw.edit.posts import Post, storable
from editorfw.edit.tickets import Ticket

#: For one person and one record. Older ones give way.
MAX_DRAFTS = 5

_KIND = "draft"
_PREVIEW = "_preview"
_BEFORE_LOGIN = "editorfw.drafts"


class Offer(NamedTuple):
    id: str
    time: float
    #: The first text that it changes.
    preview: str


def keep(app: Application, post: Post, user: str | None = None, preview: str = "") -> bool:
    """``user`` is for someone whose login has just run out. False if there is no room."""
    with if_disk_allows("a draft"):
        return _keep(app, post, user, preview)
    return False


def _keep(app: Application, post: Post, user: str | None, preview: str) -> bool:
    storage, ticket = app.storage, post.ticket
    topic = _topic(app, f"user {user}" if user else _owners(app)[0], ticket)
    content = json.dumps(storable(app, post.fields, with_secrets=False) | {_PREVIEW: [preview]}).encode()
    if not storage.transients.put(_KIND, ticket.id, content, anonymous=is_anonymous(app), topic=topic):
        return False
    for digest in {ticket.source, ticket.base, ticket.checkpoint, ticket.lineage}:
        if digest:
            storage.staging.renew(SNAPSHOT, digest)
    for values in post.fields.values():
        for value in values:
            if isinstance(value, Attachment):
                storage.staging.renew(UPLOAD, value.key)
    for surplus in storage.transients.keys_about(_KIND, topic)[MAX_DRAFTS:]:
        storage.transients.delete(_KIND, surplus.key)
    return True


def offers(app: Application, ticket: Ticket) -> list[Offer]:
    transients = app.storage.transients
    entries = filter(None, (transients.get(_KIND, entry.key) for entry in _own(app, ticket) if entry.key != ticket.id))
    return [Offer(e.key, e.expires - transients.lifetime, json.loads(e.content)[_PREVIEW][0]) for e in entries]


def load(app: Application, ticket: Ticket, draft_id: str) -> Post | None:
    """Only one that is on offer in the form of ``ticket``."""
    entry = app.storage.transients.get(_KIND, draft_id) if _is_own(app, ticket, draft_id) else None
    return Post.of(app, json.loads(entry.content)) if entry else None


def discard(app: Application, ticket: Ticket, draft_id: str) -> None:
    if draft_id == ticket.id or _is_own(app, ticket, draft_id):
        with if_disk_allows("the end of a draft"):
            app.storage.transients.delete(_KIND, draft_id)


def hand_over(app: Application) -> None:
    """Lets a session keep its drafts when logging in gives it a new id."""
    current_session().data[_BEFORE_LOGIN] = _session_owner(app)


def _is_own(app: Application, ticket: Ticket, draft_id: str) -> bool:
    return any(entry.key == draft_id for entry in _own(app, ticket))


def _own(app: Application, ticket: Ticket) -> list[Entry]:
    transients = app.storage.transients
    return [entry for owner in _owners(app) for entry in transients.keys_about(_KIND, _topic(app, owner, ticket))]


def _owners(app: Application) -> list[str]:
    session = current_session()
    if session.user is None:
        return [_session_owner(app)]
    return [f"user {session.user}", *filter(None, [session.data.get(_BEFORE_LOGIN)])]


def _session_owner(app: Application) -> str:
    return app.storage.signer.remembered_digest("drafts", current_session().id)


def _topic(app: Application, owner: str, ticket: Ticket) -> str:
    return app.storage.signer.digest("draft", json.dumps([owner, ticket.editor, ticket.subject]))
