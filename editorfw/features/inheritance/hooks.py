"""``parent`` and ``<inherit>``."""

from pyramid.config import Configurator

from editorfw.features.inheritance.lineage import read_inheritance
from editorfw.features.store.collection.registry import add_collection_element


def includeme(config: Configurator) -> None:
    add_collection_element(config, "inherit", read_inheritance, attribute="parent")
