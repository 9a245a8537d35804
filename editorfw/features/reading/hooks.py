"""``<reading>`` and its check."""

from contextlib import suppress

from pyramid.config import Configurator

from editorfw.app.application import Application
from editorfw.definition.diagnostics import DefinitionError, Diagnostics, Origin, did_you_mean
from editorfw.definition.uris import Unavailable, stylesheet_file
from editorfw.features.reading import page
from editorfw.features.reading.options import options_of, read_options
from editorfw.features.store.collection.collection import file_of
from editorfw.features.store.collection.registry import add_collection_element, collection_named, described_collections
from editorfw.hooks import hook, scan


@hook("checks", "reading")
def check_reading(app: Application, files: tuple[str, ...], diagnostics: Diagnostics) -> None:
    editors = [app.editor_name(file) for file in app.editor_files()]
    for name in [] if files else described_collections(app):
        # The store reports a collection's errors.
        with suppress(DefinitionError, Unavailable):
            (editor, stylesheet, _), origin = options_of(collection_named(app, name)), Origin(file_of(name), 1)
            if editor and editor not in editors:
                diagnostics.warn(origin, f'there is no editor "{editor}".{did_you_mean(editor, editors)}')
            if stylesheet and not app.folder.path_of(file := f"xsl/{stylesheet_file(stylesheet)}").is_file():
                diagnostics.warn(origin, f"there is no file {file}.")


def includeme(config: Configurator) -> None:
    add_collection_element(config, "reading", read_options)
    scan(config, page)
