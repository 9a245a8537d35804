"""The page of one record."""

from collections.abc import Iterator
from datetime import datetime, time
from functools import partial

from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.notices import take_notice
from editorfw.app.users import is_anonymous, login_kind
from editorfw.definition.uris import NotFound
from editorfw.document.encoding import Text
from editorfw.document.parser import parse
from editorfw.edit.opener import COPY_PARAMETER
from editorfw.features.store.collection.embargo import NEVER
from editorfw.features.store.collection.registry import collection_named
from editorfw.features.store.events import RecordShown
from editorfw.features.store.links import record_url
from editorfw.features.store.permissions import Reading, may_use, readable_versions
from editorfw.features.store.records import Head, Repository
from editorfw.features.store.views.context import editors_of, requested_record, requested_version
from editorfw.render.markup import Html, escape
from editorfw.render.names import title_of
from editorfw.render.wording import Wording
from editorfw.web.assets import asset
from editorfw.web.csrf import post_token
from editorfw.web.links import own_url
from editorfw.web.pages import page, templated_page
from editorfw.web.routes import path_if_routed

MAX_SHOWN_CHARACTERS = 200_000


def record_page(request: Request) -> Response:
    application, wording = request.editorfw, request.editorfw.wording()
    try:
        head = requested_record(request)
    except NotFound:
        if not _may_be_hidden(request):
            raise
        login_url = request.route_path("editorfw.login", _query={"next": own_url(request)})
        return templated_page(request, "records/missing", wording("failure_missing"), 404, login_url=login_url)
    number, content = requested_version(request, head, request.GET.get("version"))
    text, collection = Text(content.data).characters, collection_named(application, head.collection)
    title = (head.title if number == head.version else collection.title_of(parse(content.data))) or head.id
    request.registry.notify(shown := RecordShown(request, collection, head, number, content))
    is_current = not head.is_deleted and number == head.version
    html = application.templates.render(
        "records/record",
        w=wording,
        title=title,
        shown=shown,
        is_unfolded=shown.body is None or "version" in request.GET,
        notice=take_notice(wording),
        head=head,
        number=number,
        collection=wording.text(collection.label),
        list_url=path_if_routed(request, "collection", collection=head.collection),
        url=partial(record_url, request, head),
        editors=list(_editor_links(request, head, with_views=shown.body is None)) if is_current else [],
        may_edit=may_use(request.editorfw, "edit", head),
        token=post_token(request.editorfw),
        files=content.files,
        embargo=_embargo_note(
            wording, Reading(application.service(Repository), head, collection.embargo).closed(number)
        ),
        history=readable_versions(application, head),
        xml=text[:MAX_SHOWN_CHARACTERS],
        is_cut=len(text) > MAX_SHOWN_CHARACTERS,
    )
    links = [f'<link rel="stylesheet" href="{escape(asset(request, name))}">' for name in shown.stylesheets]
    return page(request, title, html, head=Html("".join([*links, *shown.meta])))


def _may_be_hidden(request: Request) -> bool:
    """Whether a login might show the record. This does not tell if there is one."""
    app = request.editorfw
    is_visitor = login_kind(app) == "accounts" and is_anonymous(app)
    return is_visitor and bool(collection_named(app, request.matchdict["collection"]).states)


def _embargo_note(wording: Wording, closed: dict[str, datetime]) -> str | None:
    if not closed:
        return None
    if (end := max(closed.values())).year == NEVER.year:
        return wording("files_closed")
    date = f"{end:%Y-%m-%d}" if end.time() == time.min else f"{end:%Y-%m-%d %H:%M %Z}"
    return wording("files_closed_until", date=date)


def _editor_links(request: Request, head: Head, *, with_views: bool) -> Iterator[tuple[str, str]]:
    wording, editors = request.editorfw.wording(), editors_of(request.editorfw, head.collection)
    editors = [editor for editor in editors if editor.url(request, head)]
    titles = [wording.text(title_of(editor.form, wording)) for editor in editors]
    for editor, title in zip(editors, titles, strict=True):
        edits = editor.edits(request, head)
        which = f": {title if titles.count(title) == 1 else editor.name}" if len(editors) > 1 else ""
        if edits is not None:
            if edits or with_views:
                yield wording("edit" if edits else "view") + which, editor.url(request, head) or ""
            if editor.form.keeps_values and editor.creates(request):
                yield wording("copy") + which, editor.url(request, head, **{COPY_PARAMETER: "1"}) or ""
