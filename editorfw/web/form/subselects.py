"""Leaving a form for a subselect's page, and coming back."""

from functools import singledispatch
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from pyramid.httpexceptions import HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.session import current_session
from editorfw.app.storage.signatures import Forged
from editorfw.definition.components.scopes import Scope
from editorfw.definition.controls.subselect import Subselect
from editorfw.definition.endpoints import first_complete
from editorfw.definition.uris import UriTemplate, scheme_of
from editorfw.document.errors import DocumentError
from editorfw.document.paths import PathError, parse_path
from editorfw.edit.edit import Edit
from editorfw.edit.form_edit import FormEdit
from editorfw.edit.posts import Post, storable
from editorfw.edit.save.submission import Rejected, Submission
from editorfw.form.input.posts import BadPost
from editorfw.form.result.subselects import document_of, take_picked
from editorfw.form.state import Slot
from editorfw.hooks import hook, target
from editorfw.web.form.excursions import RESUME_PARAMETER, SESSION_PARAMETER, Excursion
from editorfw.web.links import editor_url, link, own_url, with_query

_VALUE_PREFIX = "_var_"


@hook("actions", "select:")
def leave(edit: FormEdit, name: str) -> Response | None:
    app, request, (slot, _, control) = edit.app, current_session().request, _subselect(edit, name)
    if request is None:
        raise BadPost("a subselect leads to another page, and so needs a browser. Set its controls instead")
    url = _destination(edit, control)
    merges = ("subselect.merge", "true") in parse_qsl(urlsplit(url).query)
    try:
        excursion = Excursion.start(app, own_url(request), storable(app, edit.fields), slot.name, merges)
    except Rejected as rejection:
        edit.complain_in_words(rejection.message)
        return None
    pairs = {
        SESSION_PARAMETER: excursion.token(app),
        "subselect.varpath": slot.name.rpartition("#")[0],
        "subselect.return": request.route_url("editorfw.return"),
    }
    return HTTPSeeOther(with_query(url, pairs.items()))


def return_page(request: Request) -> Response:
    """Where other pages send their ``_var_PATH=VALUE`` parameters."""
    app, params = request.editorfw, request.params
    excursion = Excursion.of(app, str(params.get(SESSION_PARAMETER, "")))
    pairs = [
        (name, value) for name, value in params.items() if name.startswith(_VALUE_PREFIX) and isinstance(value, str)
    ]
    if not pairs or params.get("mode") == "cancel":
        return HTTPSeeOther(excursion.way_back(app))
    ticket = Post.of(app, excursion.posted(app)).ticket
    namespaces = app.editor(ticket.editor, ticket.params).namespaces
    try:
        values = [(parse_path(name.removeprefix(_VALUE_PREFIX), namespaces), value) for name, value in pairs]
    except PathError as error:
        raise BadPost(f"a {_VALUE_PREFIX} parameter does not name a path: {error}") from None
    return HTTPSeeOther(excursion.way_back(app, document_of(values), params.get("subselect.merge") == "true"))


def resumed(request: Request) -> tuple[Excursion, Post] | None:
    if request.method == "POST" or RESUME_PARAMETER not in request.GET:
        return None
    app = request.editorfw
    excursion = Excursion.of(app, request.GET[RESUME_PARAMETER])
    return excursion, Post.of(app, excursion.posted(app))


@singledispatch
def take_result(edit: Any, excursion: Excursion) -> None:
    """A further form language registers its own."""
    if (document := excursion.returned(edit.app)) is not None:
        slot, scope, _ = _subselect(edit, excursion.control)
        try:
            take_picked(slot, scope, document, excursion.merges, edit.blanks)
        except DocumentError as error:
            edit.complain("not_picked", reason=str(error))


@target("subselect", repeatable=True)
def return_document(submission: Submission) -> Response:
    """Gives the document to the form that asked for it."""
    app = submission.app
    try:
        excursion = Excursion.of(app, submission.query.get(SESSION_PARAMETER, ""))
    except Forged:
        raise Rejected(app.wording()("no_excursion")) from None
    merges = "true" in (submission.query.get("subselect.merge"), submission.options.get("merge"))
    return HTTPSeeOther(excursion.way_back(app, submission.data, merges))


def cancel_url(request: Request, edit: Edit[Any]) -> str | None:
    """From a subselect's editor, the way back."""
    params = edit.ticket.params
    if edit.form.target.type == "subselect" and SESSION_PARAMETER in params:
        try:
            return Excursion.of(edit.app, params[SESSION_PARAMETER]).way_back(edit.app)
        except Forged:
            return None
    template = first_complete(edit.form.cancel_urls, params)
    return link(request, template, params) if template else None


def _subselect(edit: FormEdit, name: str) -> tuple[Slot, Scope, Subselect]:
    for path, scope, row in edit.state.walk():
        for field in scope.editable:
            if path + field.suffix == name and isinstance(field.control, Subselect):
                return Slot(name, field, row), scope, field.control
    raise BadPost(f'the form has no subselect "{name[:200]}"')


def _destination(edit: FormEdit, control: Subselect) -> str:
    request, href = edit.app.request, control.href.text
    if control.kind == "editor" and not scheme_of(href):
        file, mark, query = href.lstrip("/").partition("?")
        name = edit.app.editor_name(file)
        url = editor_url(request, "") + name + mark + query
        return link(request, UriTemplate(url.removeprefix(request.script_name)), edit.ticket.params)
    return link(request, href, edit.ticket.params)
