"""What protects the posts that are not an editor's."""

import hmac

from pyramid.httpexceptions import HTTPForbidden
from pyramid.request import Request

from editorfw.app.application import Application
from editorfw.app.session import current_session

TOKEN_FIELD = "_token"


def post_token(app: Application) -> str:
    return app.storage.signer.remembered_digest("post", current_session().id)


def has_post_token(request: Request) -> bool:
    if (request.content_length or 0) > 65536 or request.content_type != "application/x-www-form-urlencoded":
        return False
    return is_post_token(request.editorfw, request.POST.get(TOKEN_FIELD, ""))


def is_post_token(app: Application, text: str) -> bool:
    return hmac.compare_digest(text.encode(), post_token(app).encode())


def check_post_token(request: Request) -> None:
    if not has_post_token(request):
        raise HTTPForbidden("This page is out of date. Load it again.")
