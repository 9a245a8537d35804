"""``<reading>`` in a collection's file."""

from collections.abc import Mapping
from typing import NamedTuple

from lxml import etree

from editorfw.definition.tags import Tag
from editorfw.features.store.collection.collection import Collection


class Options(NamedTuple):
    editor: str = ""
    stylesheet: str = ""
    #: By the name of the ``<meta>`` tag.
    meta: Mapping[str, list[etree.XPath]] = {}


def read_options(root: Tag, collection: Collection) -> Collection:
    tag, *others = root.all("reading")
    for other in others:
        other.error("a collection has one <reading> at most.")
    meta: dict[str, list[etree.XPath]] = {}
    for each in tag.all("meta"):
        if not (name := each.get("name").strip()):
            each.error('<meta> needs a "name", such as citation_author.')
        # Without an XPath, it only turns the usual tag off.
        meta.setdefault(name, []).extend([] if (xpath := each.xpath("xpath", "")) is None else [xpath])
    return collection.with_part(Options(tag.get("editor").strip(), tag.get("stylesheet").strip(), meta))


def options_of(collection: Collection) -> Options:
    return collection.part(Options) or Options()
