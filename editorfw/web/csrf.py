"""What protects the posts that are not an editor's."""

import hmac
from collections.abc import Mapping, Sequence

from pyramid.httpexceptions import HTTPForbidden
from pyramid.request import Request

from editorfw.app.application import Application
from editorfw.app.session import current_session

TOKEN_FIELD = "_token"

_OUT_OF_DATE = "This page is out of date. Load it again."


def post_token(app: Application) -> str:
    return app.storage.signer.remembered_digest("post", current_session().id)


def has_post_token(request: Request) -> bool:
    if (request.content_length or 0) > 65536 or request.content_type != "application/x-www-form-urlencoded":
        return False
    return _is_post_token(request.editorfw, request.POST.get(TOKEN_FIELD, ""))


def check_post_token(request: Request) -> None:
    if not has_post_token(request):
        raise HTTPForbidden(_OUT_OF_DATE)


def check_token_among(request: Request, fields: Mapping[str, Sequence[str]]) -> None:
    """For a post with files, whose body the view has read itself."""
    if not _is_post_token(request.editorfw, fields.get(TOKEN_FIELD, [""])[0]):
        raise HTTPForbidden(_OUT_OF_DATE)


def _is_post_token(app: Application, text: str) -> bool:
    return hmac.compare_digest(text.encode(), post_token(app).encode())
