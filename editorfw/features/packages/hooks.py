"""``<levels>`` in a collection's file, and its check."""

from contextlib import suppress

from pyramid.config import Configurator

from editorfw.app.application import Application
from editorfw.definition.diagnostics import DefinitionError, Diagnostics
from editorfw.definition.uris import Unavailable
from editorfw.features.packages.levels import levels_of, read_levels_element
from editorfw.features.store.collection.registry import add_collection_element, collection_named, described_collections
from editorfw.hooks import hook


@hook("checks", "levels")
def check_levels(app: Application, files: tuple[str, ...], diagnostics: Diagnostics) -> None:
    for name in [] if files else described_collections(app):
        # The store reports the faults of the collection itself.
        with suppress(DefinitionError, Unavailable):
            collection = collection_named(app, name)
            try:
                levels_of(app, collection)
            except DefinitionError as error:
                diagnostics.error(error.diagnostics[0].origin, error.diagnostics[0].message)


def includeme(config: Configurator) -> None:
    add_collection_element(config, "levels", read_levels_element)
