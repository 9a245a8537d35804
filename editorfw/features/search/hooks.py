"""The ``search`` target, the check of search masks, and the collections on the start page."""

from collections.abc import Iterator
from dataclasses import replace

from pyramid.config import Configurator
from pyramid.request import Request

from editorfw.app.application import REGISTRY_KEY, Application
from editorfw.app.permissions import Denied
from editorfw.definition.diagnostics import DefinitionError, Diagnostic
from editorfw.definition.form import Form
from editorfw.features.search import target
from editorfw.features.search.index import updates
from editorfw.features.search.index.reindexer import Reindexer
from editorfw.features.search.masks import searched_in, unknown_fields
from editorfw.features.search.service import Search, search, search_for_script
from editorfw.features.store.api import Records
from editorfw.features.store.collection.registry import collection_named, collection_names
from editorfw.features.store.links import record_url
from editorfw.features.store.permissions import may_use, permitted_search
from editorfw.hooks import hook, scan
from editorfw.web.start_page import Entry, broken_entry

RECENT_RECORDS = 5


@hook("form_checks", "search masks")
def check_mask(app: Application, form: Form) -> Iterator[Diagnostic]:
    if name := searched_in(form):
        yield from unknown_fields(form, collection_named(app, name))


@hook("start_entries", "collections")
def collections(request: Request) -> Iterator[Entry]:
    return filter(None, (_collection(request, name) for name in collection_names(request.editorfw)))


def _collection(request: Request, name: str) -> Entry | None:
    application, wording = request.editorfw, request.editorfw.wording()
    url = request.route_path("editorfw.collection", collection=name)
    try:
        readable = permitted_search(request.editorfw, name)
    except Denied:
        return None
    except DefinitionError as error:
        return broken_entry(request, name, url, error)
    application.service(Reindexer).catch_up(described := collection_named(application, name))
    collection = replace(described, fields={})
    heads, total, _ = search(application.storage.database, collection, Search(readable), 0, RECENT_RECORDS)
    recent = [
        (head.title or head.id, record_url(request, head)) for head in heads if may_use(request.editorfw, "read", head)
    ]
    count = wording("record_count" if total != 1 else "one_record", count=total)
    return Entry(wording.text(collection.label), count, url, recent)


def includeme(config: Configurator) -> None:
    scan(config, target, updates)
    config.registry[REGISTRY_KEY].service(Records)._searcher = search_for_script
