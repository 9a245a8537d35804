"""``<identifier>`` in a collection's file: what a new one looks like, and where in a record it stands."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from editorfw.definition.components.scopes import Order
from editorfw.definition.tags import Tag
from editorfw.document.paths import Path
from editorfw.document.record import Record
from editorfw.document.writer.revision import Revision
from editorfw.document.writer.writer import write
from editorfw.features.pids.urns import check_digit
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.records import new_id
from editorfw.form.result.nodes import Tree
from editorfw.form.result.placement import place_new_nodes

_PREFIXES = {
    "urn": (re.compile(r"urn:nbn:[a-z]{2}[:-][a-z0-9:./_-]*"), "urn:nbn:de:1234-"),
    "doi": (re.compile(r"10\.\d{4,9}(?:\.\d+)*(?:/[\w./-]*)?", re.ASCII), "10.1234"),
}


class Scheme(NamedTuple):
    type: str
    prefix: str
    #: With the root's step.
    path: Path
    namespaces: Mapping[str, str]
    stylesheet: str
    publisher: str
    resource_type: str

    def new(self) -> str:
        if self.type == "doi":
            return f"{self.prefix}{'' if '/' in self.prefix else '/'}{new_id()}"
        urn = f"{self.prefix}{'-' if self.prefix[-1].isalnum() else ''}{new_id()}"
        return urn + check_digit(urn)

    def fits(self, record: Record) -> bool:
        root = self.path.steps[0].pattern
        return root.tag == record.root.tag and root.accepts(record.root)

    def value_in(self, record: Record) -> str:
        found = [record.root]
        for pattern, position in self.path.steps[1:]:
            found = [child for parent in found for child in pattern.select(parent)[position - 1 :]]
        attribute = self.path.attribute
        texts = (each.get(attribute, "") if attribute else "".join(each.itertext()) for each in found)
        return next(filter(None, map(str.strip, texts)), "")

    def holds(self, data: bytes, value: str) -> bool:
        return value.lower() in self.value_in(Record(data)).lower()

    def written(self, record: Record, value: str) -> bytes:
        """A new element follows the last one of its name, or else all others."""
        tree = Tree(revision := Revision(record, str(record.root.tag)))
        node = revision.root
        for pattern, position in self.path.steps[1:]:
            parent, node = node, tree.child(node, pattern, position)
            namesakes = [] if parent.element is None else parent.element.findall(pattern.tag)
            if node.element is None and namesakes:
                del tree.births[node]
                revision.node(namesakes[-1]).after.append(node)
        tree.write(node, self.path.attribute, value, Order())
        place_new_nodes(tree)
        return write(revision, self.namespaces)


class Schemes(NamedTuple):
    by_type: Mapping[str, Scheme]


def schemes_of(collection: Collection) -> Mapping[str, Scheme]:
    return part.by_type if (part := collection.part(Schemes)) else {}


def read_schemes(root: Tag, collection: Collection) -> Collection:
    schemes: dict[str, Scheme] = {}
    for tag in root.all("identifier"):
        kind, prefix, path = tag.get("type").strip(), tag.get("prefix").strip(), tag.path("path", Path())
        if kind not in _PREFIXES or kind in schemes:
            tag.error('<identifier> needs type="urn" or type="doi", and each stands once.')
            continue
        if not _PREFIXES[kind][0].fullmatch(prefix):
            tag.error(f'prefix="{prefix}" should look like "{_PREFIXES[kind][1]}".')
        if len(path.segments) < 2 or not tag.get("path").strip().startswith("/"):
            tag.error('"path" should lead from the root to the identifier, as /mods:mods/mods:identifier does.')
        details = (tag.get(name).strip() for name in ("stylesheet", "publisher", "resource-type"))
        schemes[kind] = Scheme(kind, prefix, path, tag.namespaces, *details)
    return collection.with_part(Schemes(schemes))
