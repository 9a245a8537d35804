"""The buttons of a ``<lookup>``, and a resolver for each service."""

from pyramid.config import Configurator

from editorfw.features.lookups import actions, gnd, orcid, ror, vocabulary
from editorfw.hooks import scan


def includeme(config: Configurator) -> None:
    scan(config, actions, gnd, orcid, ror, vocabulary)
