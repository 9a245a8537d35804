"""``<newspaper>``, its check, and the calendar on the start page."""

from collections.abc import Iterator
from contextlib import suppress

from pyramid.config import Configurator
from pyramid.request import Request

from editorfw.app.application import Application
from editorfw.app.permissions import may
from editorfw.definition.diagnostics import DefinitionError, Diagnostics, Origin
from editorfw.definition.uris import Unavailable
from editorfw.features.newspapers.options import Options, levels_of, read_options
from editorfw.features.store.collection.collection import Collection, file_of
from editorfw.features.store.collection.registry import add_collection_element, collection_named, described_collections
from editorfw.features.store.permissions import record_subject
from editorfw.hooks import hook
from editorfw.web.start_page import Entry


@hook("start_entries", "newspapers")
def calendars(request: Request) -> Iterator[Entry]:
    app, wording = request.editorfw, request.editorfw.wording()
    for collection, _ in _newspapers(app):
        if may(app, "create", record_subject(collection)):
            url = request.route_path("editorfw.course", collection=collection.name)
            yield Entry(wording("course_heading"), wording.text(collection.label), url, [])


@hook("checks", "newspapers")
def check_rulesets(app: Application, files: tuple[str, ...], diagnostics: Diagnostics) -> None:
    for collection, options in [] if files else _newspapers(app):
        try:
            levels_of(app, options)
        except Unavailable as error:
            diagnostics.warn(Origin(file_of(collection.name), 1), str(error))


def _newspapers(app: Application) -> Iterator[tuple[Collection, Options]]:
    for name in described_collections(app):
        # The store reports a collection's errors.
        with suppress(DefinitionError, Unavailable):
            if (options := (collection := collection_named(app, name)).part(Options)) is not None:
                yield collection, options


def includeme(config: Configurator) -> None:
    add_collection_element(config, "newspaper", read_options)
