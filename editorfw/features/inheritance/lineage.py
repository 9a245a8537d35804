"""``parent`` and ``<inherit>`` in a collection's file, and what a record gets from its ancestors."""

import json
from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import dataclass
from typing import Literal, NamedTuple

from lxml import etree
from pyramid.authorization import ACLHelper, Allow, Authenticated, Everyone

from editorfw.app.permissions import Subject
from editorfw.app.session import Session, binding
from editorfw.definition.tags import Tag
from editorfw.definition.xpaths import texts_of
from editorfw.document.parser import Element
from editorfw.features.search.index.additions import Indexing
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.permissions import record_subject
from editorfw.features.store.records import Head, is_valid_id
from editorfw.render.wording import Wording

#: The list's filter for a record's children.
PARENT = "_parent"
MAX_ANCESTORS = 20

Finder = Callable[[str], tuple[Head, Element] | None]


class Rule(NamedTuple):
    xpath: etree.XPath
    #: A child of which this is true refuses the values.
    unless: etree.XPath | None


class Ancestor(NamedTuple):
    head: Head
    #: Elements, attributes and texts of its XML.
    nodes: list[object]


class Fault(NamedTuple):
    kind: Literal["missing", "closed", "circle", "deep"]
    #: The ids that lead to it, from the record on.
    way: list[str]

    def message(self, wording: Wording) -> str:
        return wording(f"parent_{self.kind}", id=self.way[-1], way=" → ".join(self.way), limit=MAX_ANCESTORS)


class Lineage(NamedTuple):
    #: The parent first.
    ancestors: list[Ancestor]
    fault: Fault | None = None


@dataclass(frozen=True)
class Inheritance:
    parent: etree.XPath
    rules: tuple[Rule, ...]
    namespaces: tuple[tuple[str, str], ...]

    def parent_of(self, root: Element) -> str:
        return str(self.parent(root)).strip()

    def lineage(self, collection: Collection, head: Head, root: Element, find: Finder) -> Lineage:
        ancestors, way, rules = list[Ancestor](), [head.id], self.rules
        while parent := self.parent_of(root):
            is_circle, way = parent in way, [*way, parent[:300]]
            if is_circle or len(ancestors) == MAX_ANCESTORS:
                return Lineage(ancestors, Fault("circle" if is_circle else "deep", way))
            if (found := find(parent) if is_valid_id(parent) else None) is None:
                return Lineage(ancestors, Fault("missing", way))
            if not _is_as_open(collection, found[0], head):
                return Lineage(ancestors, Fault("closed", way))
            rules = tuple(rule for rule in rules if not (rule.unless and rule.unless(root)))
            root = found[1]
            ancestors.append(Ancestor(found[0], [node for rule in rules for node in _nodes(rule.xpath(root))]))
        return Lineage(ancestors)

    def recipe(self, collection: Collection) -> str:
        rules = [(rule.xpath.path, rule.unless and rule.unless.path) for rule in self.rules]
        access = [collection.access, *((name, state.access) for name, state in collection.states.items())]
        return json.dumps([self.parent.path, rules, self.namespaces, access])

    def add_to(self, indexing: Indexing) -> None:
        if not is_valid_id(parent := self.parent_of(indexing.root)):
            return
        indexing.filters.append((PARENT, parent))
        ancestors, _ = self.lineage(indexing.collection, indexing.head, indexing.root, indexing.other)
        if nodes := [node for ancestor in ancestors for node in ancestor.nodes]:
            indexing.root = graft(deepcopy(indexing.root), nodes)


def read_inheritance(root: Tag, collection: Collection) -> Collection:
    rules = []
    for tag in root.all("inherit"):
        for name in set(tag.element.attrib) - {"xpath", "unless"}:
            tag.error(f'<inherit> has "xpath" and "unless", but no attribute "{name}".')
        if not tag.get("xpath").strip():
            tag.error('<inherit> needs an "xpath".')
        elif xpath := tag.xpath("xpath", ""):
            rules.append(Rule(_with_places(xpath, tag), tag.xpath("unless")))
    if not root.get("parent").strip():
        root.error('<inherit> needs parent="…" on <collection>: the XPath of the parent\'s id in a child.')
    if (parent := root.xpath("parent", "string")) is None:
        return collection
    namespaces = sorted({pair for tag in (root, *root.all("inherit")) for pair in tag.namespaces.items()})
    return collection.with_part(Inheritance(parent, tuple(rules), tuple(namespaces)))


def graft(root: Element, nodes: Iterable[object]) -> Element:
    """Adds copies after the root's own content, each at the path that it has in its record."""
    copies: dict[Element, Element] = {}

    def place(element: Element | None) -> Element:
        if element is None or (parent := element.getparent()) is None:
            return root
        if element not in copies:
            copies[element] = etree.SubElement(place(parent), element.tag, element.attrib)
        return copies[element]

    for node in nodes:
        if isinstance(node, Element):
            place(node.getparent()).append(copy := deepcopy(node))
            copy.tail = None
        elif not isinstance(node, etree._ElementUnicodeResult):
            etree.SubElement(root, "value").text = str(node)
        elif node.attrname:
            holder = place(node.getparent())
            holder.set(node.attrname, holder.get(node.attrname, str(node)))
        else:
            holder = place(node.getparent() if node.is_text else None)
            (etree.SubElement(root, "value") if holder is root else holder).text = str(node)
    return root


def _with_places(xpath: etree.XPath, tag: Tag) -> etree.XPath:
    """One whose attributes and texts know their elements."""
    return etree.XPath(xpath.path, namespaces=dict(tag.namespaces))


def _nodes(result: object) -> list[object]:
    found = result if isinstance(result, list) else filter(None, texts_of(result))
    return [node for node in found if isinstance(node, str) or isinstance(getattr(node, "tag", None), str)]


def _is_as_open(collection: Collection, ancestor: Head, child: Head) -> bool:
    """Whether all who may read the child may read the ancestor. There is one index for everyone."""
    if (ancestor.state, ancestor.owner) == (child.state, child.owner):
        return True
    # By the collection's rules alone, whoever is asking.
    with binding(Session(None, "en", {})):
        theirs, own = (
            record_subject(collection, h.id, h.owner, collection.state_of(h.state)) for h in (ancestor, child)
        )
    readers = [[Everyone], [Everyone, Authenticated]]
    level: object = own
    while isinstance(level, Subject):
        readers += [[Everyone, Authenticated, who] for rule, who, _ in level.__acl__() if rule == Allow]
        level = level.__parent__
    permits = ACLHelper().permits
    return all(permits(theirs, who, "editorfw.read") for who in readers if permits(own, who, "editorfw.read"))
