"""Brings children into an order that the user or a schema asks for. Stored elements only trade places."""

from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

from editorfw.document.qnames import XSI_TYPE, expanded
from editorfw.document.writer.revision import Node, Revision

#: Given the tags from the root to a parent, and for each child its tag and whether it is new, a better order of them.
Arrange = Callable[[Sequence[str], Sequence[tuple[str, bool]]], Sequence[int] | None]


class Outline(Protocol):
    """What writing needs of a schema."""

    external_id: str

    def arrange(self, path: Sequence[str], children: Sequence[tuple[str, bool]]) -> Sequence[int] | None: ...


def order_by_schema(revision: Revision, parents: set[Node], arrange: Arrange, namespaces: Mapping[str, str]) -> None:
    for parent in parents:
        children = list(revision.children(parent))
        path = [_step(node, namespaces) for node in reversed([parent, *parent.ancestors()])]
        if order := arrange(path, [(child.tag, child.element is None) for child in children]):
            line_up(revision, parent, [children[n] for n in order])


def _step(node: Node, namespaces: Mapping[str, str]) -> str:
    """Its tag, and after a space its ``xsi:type``."""
    if not (named := node.current_attributes().get(XSI_TYPE)):
        return node.tag
    stored = next((each.element for each in (node, *node.ancestors()) if each.element is not None), None)
    known: dict[str | None, str] = dict(namespaces.items())
    return f"{node.tag} {expanded(named, known if stored is None else known | stored.nsmap)}"


def line_up(revision: Revision, parent: Node, wanted: list[Node]) -> None:
    """``wanted`` are some of the parent's children. The others stay where they are."""
    members, stored = set(wanted), [node for node in wanted if node.element is not None]
    slots = [] if parent.element is None else [revision.node(child) for child in parent.element.iterchildren("*")]
    lists = [*(side for slot in slots for side in (slot.before, slot.after)), parent.appended]
    if not stored:
        replacements = iter(wanted)
        for nodes in lists:
            nodes[:] = [next(replacements) if node in members else node for node in nodes]
        return
    revision.trade_places([slot for slot in slots if slot.occupant in members], stored)
    for nodes in lists:
        nodes[:] = [node for node in nodes if node not in members]
    home, position = stored[0].slot.before, len(stored[0].slot.before)
    for node in wanted:
        if node.element is None:
            home.insert(position, node)
            position += 1
        else:
            home, position = node.slot.after, 0
