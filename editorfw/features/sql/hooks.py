"""The ``sql:`` resolver, the ``sql`` target, and the check of mappings."""

from pyramid.config import Configurator

from editorfw.app.application import Application
from editorfw.definition.diagnostics import DefinitionError, Diagnostics, Origin
from editorfw.definition.uris import Unavailable
from editorfw.features.sql import resolver, target
from editorfw.hooks import hook, scan


@hook("checks", "mappings")
def check_mappings(app: Application, files: tuple[str, ...], diagnostics: Diagnostics) -> None:
    from editorfw.features.sql.service import mapping_named

    for file in [] if files else app.folder.names("mappings"):
        try:
            mapping_named(app, file.removeprefix("mappings/").removesuffix(".xml"))
        except Unavailable as error:
            diagnostics.warn(Origin(file, 1), f"its tables were not checked: {error}.")
        except DefinitionError as error:
            diagnostics.extend(error.diagnostics)


def includeme(config: Configurator) -> None:
    scan(config, resolver, target)
