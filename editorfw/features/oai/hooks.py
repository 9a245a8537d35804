"""``<oai>``, and what ``editorfw check`` says about it."""

from collections.abc import Iterator

from pyramid.config import Configurator

from editorfw.app.application import Application
from editorfw.definition.diagnostics import DefinitionError, Diagnostics, Origin
from editorfw.definition.uris import Unavailable, stylesheet_file
from editorfw.features.oai.options import Options, read_options
from editorfw.features.store.collection.collection import Collection, file_of
from editorfw.features.store.collection.registry import add_collection_element, collection_named, described_collections
from editorfw.hooks import hook


@hook("checks", "harvesting")
def check_offers(app: Application, files: tuple[str, ...], diagnostics: Diagnostics) -> None:
    for name in [] if files else described_collections(app):
        try:
            warnings = list(_warnings(app, collection_named(app, name)))
        except (DefinitionError, Unavailable):
            # The store reports these.
            continue
        for warning in warnings:
            diagnostics.warn(Origin(file_of(name), 1), warning)


def _warnings(app: Application, collection: Collection) -> Iterator[str]:
    if (options := collection.part(Options)) is None:
        return
    rules = (collection.access, *(state.access for state in collection.states.values()))
    if not app.settings.public and not any("anyone" in each.get("read", ()) for each in rules):
        yield '<oai> offers only what anyone may read. Add <access read="anyone"/>.'
    if app.settings.public_url and not (app.settings.contact_email or app.settings.mail_from):
        yield "<oai> needs the setting contact_email, by which harvesters reach you."
    for each in options.formats.values():
        try:
            if each.stylesheet:
                app.folder.read(f"xsl/{stylesheet_file(each.stylesheet)}")
        except Unavailable as error:
            yield f"{error}."


def includeme(config: Configurator) -> None:
    add_collection_element(config, "oai", read_options)
