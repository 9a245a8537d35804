"""A resolver for each kind of catalogue."""

from pyramid.config import Configurator

from editorfw.features.catalogues import crossref, marc, sru
from editorfw.hooks import scan


def includeme(config: Configurator) -> None:
    scan(config, crossref, marc, sru)
