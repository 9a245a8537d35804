"""The last check on a record's page, and a collection's damaged records. Both are for those who may edit."""

from itertools import islice

import sqlalchemy as sa
from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.permissions import Denied, may
from editorfw.features.fixity.service import Checker, last_check
from editorfw.features.fixity.tables import checks
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.events import CollectionShown, RecordShown
from editorfw.features.store.links import record_url
from editorfw.features.store.permissions import may_use, permitted_search, record_subject
from editorfw.features.store.records import Repository
from editorfw.features.store.tables import records
from editorfw.features.store.views.context import requested_collection, requested_record
from editorfw.hooks import subscriber
from editorfw.web.csrf import check_post_token, post_token
from editorfw.web.errors import add_page
from editorfw.web.pages import templated_page
from editorfw.web.routes import path_if_routed

MAX_LISTED = 500


@subscriber(RecordShown)
def show_last_check(page: RecordShown) -> None:
    request, app = page.request, page.request.editorfw
    if may_use(app, "edit", page.head) and (
        (check := last_check(app.storage.database, page.head)) or page.content.files
    ):
        action = record_url(request, page.head, "fixity")
        page.top.append(
            app.templates.render("fixity/result", w=app.wording(), check=check, action=action, token=post_token(app))
        )


@subscriber(CollectionShown)
def report_link(page: CollectionShown) -> None:
    """Only where someone checks."""
    request, collection = page.request, page.collection
    app, is_here = request.editorfw, records.c.collection == collection.name
    any_check = sa.select(checks.c.record).join(records, records.c.serial == checks.c.record).where(is_here).limit(1)
    if _may_see_report(request, collection) and app.storage.database.row(any_check):
        url = request.route_path("editorfw.fixity", collection=collection.name)
        page.links.append((app.wording()("fixity.title"), url))


def check_now(request: Request) -> Response:
    check_post_token(request)
    head = requested_record(request, "edit")
    Checker(request.editorfw).check(head)
    return HTTPSeeOther(record_url(request, head))


def report(request: Request) -> Response:
    app, collection = request.editorfw, requested_collection(request)
    if not _may_see_report(request, collection):
        raise Denied(f"you may not edit the records of the collection {collection.name}")
    database, readable = app.storage.database, permitted_search(app, collection.name, deleted=True)
    is_damaged = sa.exists().where(checks.c.record == records.c.serial, checks.c.faults != "")
    heads = (
        head
        for each in (False, True)
        for head in app.service(Repository).all(collection.name, is_damaged, deleted=each)
    )
    damaged = [head for head in heads if may_use(app, "edit", head)]
    counts = sa.select(sa.func.count(), sa.func.count(checks.c.record), sa.func.min(checks.c.time))
    counts = counts.select_from(records.outerjoin(checks, records.c.serial == checks.c.record))
    counts = counts.where(
        records.c.collection == collection.name, sa.true() if readable.condition is None else readable.condition
    )
    return templated_page(
        request,
        "fixity/report",
        app.wording()("fixity.title"),
        collection=app.wording().text(collection.label),
        name=collection.name,
        list_url=path_if_routed(request, "collection", collection=collection.name),
        # A policy that judges each record by itself does not let them be counted.
        counts=None if readable.is_readable else database.row(counts),
        damaged=len(damaged),
        rows=[(head, record_url(request, head), last_check(database, head)) for head in islice(damaged, MAX_LISTED)],
    )


def _may_see_report(request: Request, collection: Collection) -> bool:
    return all(may(request.editorfw, action, record_subject(collection)) for action in ("read", "edit"))


def includeme(config: Configurator) -> None:
    add_page(config, "fixity", "/records/{collection}/-/fixity", report, "GET")
    add_page(config, "record_fixity", "/records/{collection}/-/fixity/{id:.+}", check_now, "POST")
