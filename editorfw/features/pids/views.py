"""Tells a record's editors and reviewers what is amiss with its identifiers, and sends its DOI again."""

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.application import Application
from editorfw.app.notices import announce
from editorfw.app.permissions import Denied
from editorfw.features.pids.schemes import schemes_of
from editorfw.features.pids.service import HIDDEN, Given, given, is_exposed, is_public, register
from editorfw.features.review.service import may_take_any
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.collection.registry import collection_named
from editorfw.features.store.events import RecordShown
from editorfw.features.store.links import record_url
from editorfw.features.store.permissions import may_use
from editorfw.features.store.records import Head
from editorfw.features.store.views.context import requested_record
from editorfw.hooks import subscriber
from editorfw.web.csrf import check_post_token, post_token
from editorfw.web.errors import add_page


@subscriber(RecordShown)
def show_registration(page: RecordShown) -> None:
    app, head = page.request.editorfw, page.head
    schemes = schemes_of(page.collection)
    if not schemes or page.number < head.version or not _may_register(app, page.collection, head):
        return
    own = {kind: found for kind in schemes if (found := given(app, head, kind))}
    lost = [each.value for kind, each in own.items() if not schemes[kind].holds(page.content.data, each.value)]
    doi = own.get("doi")
    news = _news(app, head, doi) if doi else None
    if lost or news:
        action = record_url(page.request, head, "register")
        page.top.append(
            app.templates.render(
                "pids/registration",
                w=app.wording(),
                lost=lost,
                doi=doi,
                news=news,
                action=action,
                token=post_token(app),
            )
        )


def register_again(request: Request) -> Response:
    check_post_token(request)
    app, head = request.editorfw, requested_record(request)
    if not _may_register(app, collection := collection_named(app, head.collection), head):
        raise Denied("you may not register this record's DOI")
    if given(app, head, "doi") and register(app, collection, head) is None:
        announce("doi_registered" if is_public(app, head) else "doi_hidden")
    return HTTPSeeOther(record_url(request, head))


def _news(app: Application, head: Head, doi: Given) -> str | None:
    """The message that says how DataCite is behind."""
    if is_exposed(app, head, doi):
        return "doi_exposed"
    if head.is_deleted or doi.registered == head.version or (doi.registered == HIDDEN and not is_public(app, head)):
        return None
    return "doi_outdated" if doi.registered else "doi_unregistered"


def _may_register(app: Application, collection: Collection, head: Head) -> bool:
    return may_use(app, "edit", head) or may_take_any(app, collection, head, lambda step: "doi" in step.assigns)


def includeme(config: Configurator) -> None:
    add_page(config, "record_register", "/records/{collection}/-/register/{id:.+}", register_again, "POST")
