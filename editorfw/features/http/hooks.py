"""The resolvers and targets that speak HTTP."""

from pyramid.config import Configurator

from editorfw.features.http import resolvers, targets
from editorfw.hooks import scan


def includeme(config: Configurator) -> None:
    scan(config, resolvers, targets)
