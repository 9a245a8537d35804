"""The list of a collection's records: searched, narrowed by facets, and sorted."""

import json
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.notices import take_notice
from editorfw.definition.uris import Refused
from editorfw.features.search.index.index import MAX_SHOWN, TITLE
from editorfw.features.search.index.reindexer import Reindexer
from editorfw.features.search.masks import searched_in
from editorfw.features.search.menus import PARAMETER, facet_menu, label_of_value
from editorfw.features.search.queries import BadQuery
from editorfw.features.search.service import LATEST, Search, order_named, search, shown_values
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.collection.registry import stored_in
from editorfw.features.store.events import CollectionShown
from editorfw.features.store.links import record_url
from editorfw.features.store.permissions import may_search, may_use, permitted_search
from editorfw.features.store.records import Head
from editorfw.features.store.views.context import Editor, requested_collection
from editorfw.render.names import title_of
from editorfw.render.wording import Wording
from editorfw.web.errors import add_page
from editorfw.web.links import editor_url, own_url, with_query
from editorfw.web.pages import templated_page
from editorfw.web.parameters import page_number

PAGE_SIZE = 50
MAX_CHOSEN = 20


class ListRow(NamedTuple):
    head: Head
    url: str
    cells: list[str]


def list_page(request: Request) -> Response:
    application, collection, wording = request.editorfw, requested_collection(request), request.editorfw.wording()
    number, wanted = page_number(request), requested_search(request, collection)
    is_current = application.service(Reindexer).catch_up(collection)
    try:
        found = search(application.storage.database, collection, wanted, (number - 1) * PAGE_SIZE, PAGE_SIZE)
    except BadQuery as error:
        raise Refused(str(error)) from None
    if number > 1 and not found.heads:
        return HTTPSeeOther(own_url(request, "page"))
    editors = [Editor(name, form) for name, form in application.editors()]
    creators = [editor for editor in editors if stored_in(editor.form) == collection.name and editor.creates(request)]
    masks = [each for each in editors if searched_in(each.form) == collection.name and each.opens(request)]
    path = partial(request.route_path, collection=collection.name)
    headings, rows = _table(request, collection, [head for head in found.heads if may_use(application, "read", head)])
    return templated_page(
        request,
        "records/list",
        wording.text(collection.label),
        notice=take_notice(wording) or (None if is_current else wording("index_behind")),
        headings=headings,
        rows=rows,
        total=found.total,
        wanted=wanted,
        kept=[
            (name, value)
            for name, value in request.GET.items()
            if name.startswith(PARAMETER) or name in ("query", "deleted")
        ],
        orders=_orders(wording, collection, wanted),
        facets=[
            facet_menu(request, collection.fields[name], counts, wanted)
            for name, counts in found.facets.items()
            if counts
        ],
        creators=[(wording.text(title_of(form, wording)), editor_url(request, name)) for name, form in creators],
        masks=[(wording.text(title_of(form, wording)), editor_url(request, name)) for name, form in masks],
        links=_further_links(request, collection),
        number=number,
        pages=-(-found.total // PAGE_SIZE),
        page_url=lambda n: with_query(own_url(request, "page"), [("page", str(n))]),
        list_url=path("editorfw.collection"),
        may_see_deleted=may_search(request.editorfw, collection.name, deleted=True),
        zip_url=path("editorfw.collection_zip"),
    )


def requested_search(request: Request, collection: Collection) -> Search:
    params = request.GET
    if any("\0" in name + value for name, value in params.items()):
        raise Refused("the address holds a null character")
    try:
        query = json.loads(params["query"]) if params.get("query") else None
    except (ValueError, RecursionError):
        raise Refused("the query is not JSON") from None
    facets = [(name.removeprefix(PARAMETER), value) for name, value in params.items() if name.startswith(PARAMETER)]
    return Search(
        permitted_search(request.editorfw, collection.name, deleted="deleted" in params),
        text=params.get("q", ""),
        query=query,
        facets=facets[:MAX_CHOSEN],
        order=order_named(collection, params.get("sort", "")),
    )


def _further_links(request: Request, collection: Collection) -> list[tuple[str, str]]:
    request.registry.notify(shown := CollectionShown(request, collection))
    return shown.links


def _orders(wording: Wording, collection: Collection, wanted: Search) -> list[tuple[str, str]]:
    named = [
        (TITLE, wording("title")),
        *((n, wording.text(f.label)) for n, f in collection.fields.items() if f.is_sortable),
    ]
    both = [
        (sign + name, wording(key, name=label))
        for name, label in named
        for sign, key in (("", "ascending"), ("-", "descending"))
    ]
    has_words = wanted.text.strip() or wanted.order == LATEST
    return [
        *([("", wording("best_first"))] if has_words else []),
        (LATEST if has_words else "", wording("latest_first")),
        *both,
    ]


def _table(request: Request, collection: Collection, heads: list[Head]) -> tuple[list[str], list[ListRow]]:
    """The headings after the title's, and the rows. The state shows if a record here is not in the last."""
    app, wording = request.editorfw, request.editorfw.wording()
    fields = [field for field in collection.fields.values() if field.is_shown]
    values, last = shown_values(app.storage.database, collection, heads), collection.state_of("")
    has_states = any(collection.state_of(head.state) != last for head in heads)

    def cells(head: Head) -> Iterator[str]:
        for field in fields:
            texts = [label_of_value(wording, field, value) for value in values.get((head.serial, field.name), [])]
            yield "; ".join(texts[:MAX_SHOWN]) + " …" * (len(texts) > MAX_SHOWN)
        if not fields:
            yield from (wording.time(head.changed), head.changed_by or "")
        if has_states:
            yield wording.text(collection.states[collection.state_of(head.state) or ""].label)

    headings = [wording.text(field.label) for field in fields] or [wording("changed"), wording("changed_by")]
    rows = [ListRow(head, record_url(request, head), list(cells(head))) for head in heads]
    return headings + [wording("state")] * has_states, rows


def includeme(config: Configurator) -> None:
    add_page(config, "collection", "/records/{collection}", list_page, "GET")
    add_page(config, "collection_folder", "/records/{collection}/", list_page, "GET")
