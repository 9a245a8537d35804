"""Who calls the API, and whether they may change a record through it."""

from pyramid.request import Request

from editorfw.app.permissions import Denied, require
from editorfw.app.session import current_session
from editorfw.app.users import login_kind
from editorfw.features.api.problems import Problem
from editorfw.features.api.tokens import holder_of
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.permissions import record_subject
from editorfw.features.store.records import Head
from editorfw.features.store.views.context import editors_of, requested_record
from editorfw.web.security import identify_as


def authenticate(request: Request) -> None:
    """A change here is not bound to a form's fields, so a browser's login or no name at all is not enough for it."""
    login, is_change = login_kind(request.editorfw), request.method not in ("GET", "HEAD")
    scheme, _, token = request.headers.get("Authorization", "").strip().partition(" ")
    # A proxy's or a host's own tokens are theirs to check.
    if scheme.lower() == "bearer" and login not in ("proxy", "host"):
        if (account := holder_of(request.editorfw, token.strip())) is None:
            raise Problem(401, "this token is unknown or revoked, or its user's password has changed")
        identify_as(request, account)
    elif is_change and login == "accounts":
        raise Problem(401, "a change needs the header Authorization: Bearer TOKEN. See editorfw user token")
    elif is_change and login != "none" and current_session().user is None:
        raise Denied("only a user with a name may change records through the API")
    elif is_change and login != "none" and current_session().user not in request.editorfw.settings.api_users:
        raise Denied("only the users in the setting api_users may change records through the API")


def live_record(request: Request, action: str = "read") -> Head:
    head = requested_record(request, action)
    if head.is_deleted:
        raise Problem(410, f'the record "{head.id}" has been deleted')
    return head


def editable_record(request: Request) -> Head:
    """The API is no way round the ``<access>`` of the editors."""
    head = live_record(request, "edit")
    editors = editors_of(request.editorfw, head.collection)
    if editors and not any(editor.edits(request, head) for editor in editors):
        raise Denied(f"no editor of the collection {head.collection} lets you edit this record")
    return head


def require_creating(request: Request, collection: Collection) -> None:
    require(request.editorfw, "create", record_subject(collection))
    editors = editors_of(request.editorfw, collection.name)
    if editors and not any(editor.opens(request) for editor in editors):
        raise Denied(f"no editor of the collection {collection.name} lets you create records")
