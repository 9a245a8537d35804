"""The list of a collection's records."""

from functools import partial

from pyramid.httpexceptions import HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.application import current_application
from editorfw.render.names import title_of
from editorfw.site.links import editor_url, own_url, record_url, with_query
from editorfw.site.notices import take_notice
from editorfw.site.pages import current_wording, templated_page
from editorfw.site.permissions import may_use, readable_owner
from editorfw.web.records.finding import editors_of, requested_collection

PAGE_SIZE = 50


def list_page(request: Request) -> Response:
    collection, wording = requested_collection(request), current_wording()
    deleted, number = "deleted" in request.GET, _page_number(request)
    heads, total = current_application().storage.records.page(
        collection.name,
        owner=readable_owner(request, collection.name),
        deleted=deleted,
        offset=(number - 1) * PAGE_SIZE,
        limit=PAGE_SIZE,
    )
    if number > 1 and not heads:
        return HTTPSeeOther(own_url(request, "page"))
    creators = [editor for editor in editors_of(collection.name) if editor.creates(request)]
    path = partial(request.route_path, collection=collection.name)
    return templated_page(
        request,
        "records/list",
        wording.text(collection.label),
        notice=take_notice(wording),
        # A host's policy may judge each record by itself.
        records=[(head, record_url(request, head)) for head in heads if may_use(request, "read", head)],
        total=total,
        deleted=deleted,
        creators=[(wording.text(title_of(form, wording)), editor_url(request, name)) for name, form in creators],
        number=number,
        pages=-(-total // PAGE_SIZE),
        page_url=lambda n: with_query(own_url(request, "page"), [("page", str(n))]),
        list_url=path("editorfw.collection"),
        zip_url=path("editorfw.collection_zip"),
    )


def _page_number(request: Request) -> int:
    text = request.GET.get("page", "")
    return max(1, int(text)) if text.isdecimal() and len(text) < 8 else 1
