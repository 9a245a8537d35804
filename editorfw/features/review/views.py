"""The steps on a record's page, and the list of what waits for the user."""

from contextlib import suppress
from typing import NamedTuple

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.application import Application
from editorfw.app.notices import announce_unless_said
from editorfw.app.permissions import Denied
from editorfw.app.users import is_anonymous, login_kind
from editorfw.definition.diagnostics import DefinitionError
from editorfw.definition.uris import Refused, Unavailable
from editorfw.edit.save.submission import Rejected
from editorfw.features.review.service import Waiting, history, steps_for, take_step, takes_part, waiting
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.collection.registry import collection_named, described_collections
from editorfw.features.store.events import RecordShown
from editorfw.features.store.links import record_url
from editorfw.features.store.permissions import may_use
from editorfw.features.store.service import Outdated
from editorfw.features.store.views.record import record_page
from editorfw.hooks import subscriber
from editorfw.web.csrf import check_post_token, post_token
from editorfw.web.errors import add_page
from editorfw.web.pages import templated_page

MAX_LISTED = 200

_REFUSAL = "editorfw.refused_step"


class Refusal(NamedTuple):
    message: str = ""
    comment: str = ""
    is_about_comment: bool = False


@subscriber(RecordShown)
def show_steps(page: RecordShown) -> None:
    request, collection, head = page.request, page.collection, page.head
    app, wording = request.editorfw, request.editorfw.wording()
    if not collection.states or not takes_part(app, collection, head):
        return

    def label(stored: str) -> str:
        name = stored if stored in collection.states else None if stored else collection.state_of("")
        return str(wording.text(collection.states[name].label)) if name else stored

    page.stylesheets.append("review/review.css")
    page.top.append(
        app.templates.render(
            "review/steps",
            w=wording,
            state=label(collection.state_of(head.state) or ""),
            steps=steps_for(app, collection, head) if page.number == head.version else [],
            history=[(label(change.state), change, comment) for change, comment in history(app, head)],
            action=record_url(request, head, "step"),
            token=post_token(app),
            version=head.version,
            refusal=request.environ.get(_REFUSAL, Refusal()),
        )
    )


def step(request: Request) -> Response:
    check_post_token(request)
    app, names = request.editorfw, (request.matchdict["collection"], request.matchdict["id"])
    to, comment, seen = (request.POST.get(name, "") for name in ("to", "comment", "version"))
    if not all(isinstance(each, str) for each in (to, comment, seen)) or not seen.isdecimal() or len(seen) > 9:
        raise Refused("a step needs the version of the record that you have seen")
    try:
        head = take_step(app, *names, to, comment=comment, seen=int(seen))
    except Rejected as error:
        request.environ[_REFUSAL] = Refusal(error.message, comment, error.path == "comment")
        response = record_page(request)
        response.status_code = 409 if isinstance(error, Outdated) else 422
        return response
    announce_unless_said("step_taken")
    is_readable = may_use(app, "read", head)
    return HTTPSeeOther(record_url(request, head) if is_readable else request.route_path("editorfw.start"))


def waiting_page(request: Request) -> Response:
    app, wording = request.editorfw, request.editorfw.wording()
    if is_anonymous(app) and login_kind(app) != "public":
        raise Denied("you have to log in")
    lists = [
        (
            wording.text(collection.label),
            found.total,
            [
                (head, record_url(request, head), collection.states[collection.state_of(head.state) or ""].label)
                for head in found.heads
            ],
        )
        for collection, found in waiting_for_user(app, MAX_LISTED)
    ]
    return templated_page(request, "review/waiting", wording("waiting_for_me"), lists=lists)


def waiting_for_user(app: Application, limit: int) -> list[tuple[Collection, Waiting]]:
    """A collection with errors is left to the start page, which reports them."""
    found = []
    for name in described_collections(app):
        with suppress(DefinitionError, Unavailable):
            found.append((collection := collection_named(app, name), waiting(app, collection, limit)))
    return [(collection, each) for collection, each in found if each.total]


def includeme(config: Configurator) -> None:
    add_page(config, "waiting", "/records/-/waiting", waiting_page, "GET")
    add_page(config, "record_step", "/records/{collection}/-/step/{id:.+}", step, "POST")
