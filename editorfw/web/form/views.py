"""The form as a page of its own, and embedded in a host's."""

from dataclasses import dataclass
from typing import Any, TypeAlias

from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.application import Application
from editorfw.app.notices import announce
from editorfw.app.permissions import Denied
from editorfw.app.session import current_session
from editorfw.edit import drafts
from editorfw.edit.edit import Edit
from editorfw.edit.opener import open_edit, resume_edit
from editorfw.edit.posts import Post
from editorfw.edit.snapshots import StoredSnapshots
from editorfw.form.input.posts import BadPost
from editorfw.web.errors import Failure, as_failures
from editorfw.web.form import subselects
from editorfw.web.form.bodies import upload_room
from editorfw.web.form.buttons import press
from editorfw.web.form.page import show
from editorfw.web.form.posts import MAX_TEXT_FILE, read_post
from editorfw.web.links import PASSING, link
from editorfw.web.pages import page

_COUNT_KEY = "editorfw.forms"

#: The edit to show with its status, or an answer instead.
Outcome: TypeAlias = tuple[Edit[Any], int] | Response


@dataclass(frozen=True)
class EmbeddedForm:
    """Return ``response`` from the view if there is one. Otherwise put the form into the page."""

    response: Response | None
    title: str = ""
    _html: str = ""

    def __html__(self) -> str:
        return self._html

    def __str__(self) -> str:
        return self._html


def edit_page(request: Request) -> Response:
    if request.method == "POST" and read_post(request) is None:
        raise Failure(403, "request", "the form's token is missing. Open the form again")
    outcome = run_form(request, request.matchdict["name"], own_query(request), 1, is_page=True)
    if not isinstance(outcome, tuple):
        return outcome
    edit, status = outcome
    return page(request, *show(edit, request, is_page=True), status)


def embed(request: Request, name: str, /, **params: object) -> EmbeddedForm:
    """``request.editor(name, **params)``. The parameters add to those of the page, and outrank them."""
    number = request.environ[_COUNT_KEY] = request.environ.get(_COUNT_KEY, 0) + 1
    if request.method == "POST":
        request.make_body_seekable()  # The host may want to read it too.
    try:
        with as_failures(request):
            given = {key: str(value) for key, value in params.items()}
            outcome = run_form(request, name, own_query(request) | given, number, is_page=False)
            if not isinstance(outcome, tuple):
                return EmbeddedForm(outcome)
            edit, status = outcome
            if status != 200:
                request.response.status_code = status
            return EmbeddedForm(None, *map(str, show(edit, request, is_page=False)))
    except Failure as failure:
        return EmbeddedForm(failure.page(request))


def run_form(request: Request, name: str, params: dict[str, str], number: int, *, is_page: bool) -> Outcome:
    app: Application = request.editorfw
    excursion, post = subselects.resumed(request) or (None, read_post(request))
    if post and (post.ticket.editor, post.ticket.number) != (name, number):
        if is_page:
            raise BadPost(f"the form's token is for the editor {post.ticket.editor}")
        post = None
    if post is None:
        edit = open_edit(app, name, params, StoredSnapshots(app), number)
        edit.cancel_url = subselects.cancel_url(request, edit)
        _check_links(request, edit)
        return edit, 200
    edit, status = _resume(request, post)
    if not post.ticket.is_own(app):
        edit.complain("session_changed")
        return edit, 403
    if excursion:
        subselects.take_result(edit, excursion)
        return edit, status
    if post.first("_do").startswith("restore:"):
        if draft := drafts.load(app, edit.ticket, post.first("_do").removeprefix("restore:")):
            edit, status = _resume(request, draft._replace(ticket=draft.ticket._replace(number=number)))
        edit.notice = app.wording()("draft_restored" if draft else "draft_gone")
        return edit, status
    answer = press(request, edit, post, status)
    return (edit, answer) if isinstance(answer, int) else answer


def _resume(request: Request, post: Post) -> tuple[Edit[Any], int]:
    app: Application = request.editorfw
    try:
        edit = resume_edit(app, post)
        if not edit.may_save:
            raise Denied("you may not edit this record")
    except Denied:
        # A login that has run out must not cost the input.
        if post.ticket.user and current_session().user is None and drafts.keep(app, post, post.ticket.user):
            announce("draft_waiting")
        raise
    edit.cancel_url, status = subselects.cancel_url(request, edit), 409 if edit.is_expired else 200
    for name in post.refused_files:
        status = 413
        edit.complain("file_refused", file=name, limit=app.wording().size(upload_room(app)))
    for name in post.unstored_files:
        status = 507
        edit.complain("file_not_stored", file=name)
    for name in post.unreadable_files:
        status = 422
        edit.complain("file_not_text", file=name, limit=app.wording().size(MAX_TEXT_FILE))
    return edit, status


def _check_links(request: Request, edit: Edit[Any]) -> None:
    """Fails when the form is opened, and not after it has been filled in. Raises Refused."""
    for url in filter(None, (target.options.get("url") for target in edit.form.targets)):
        link(request, url, {"record": "new"} | edit.ticket.params)


def own_query(request: Request) -> dict[str, str]:
    return {name: value for name, value in request.GET.items() if name not in PASSING}
