"""Finds the nodes that paths lead to in a revision, and creates those that are missing."""

from typing import NamedTuple

from editorfw.definition.components.scopes import LAST, Branch, Order, Place, Trail
from editorfw.document.paths import XSI, Pattern
from editorfw.document.writer.revision import Node, Revision

_NIL = f"{XSI}nil"


class Birth(NamedTuple):
    """How a new node came about: by a branch of which place, and as which of its matches."""

    place: Place | None
    branch: Branch | None
    siblings: list[Node | None]


class Tree:
    def __init__(self, revision: Revision) -> None:
        self.revision = revision
        #: The pattern by which each node was reached.
        self.patterns: dict[Node, Pattern] = {}
        self.births: dict[Node, Birth] = {}
        #: For a new node, the order of its first value.
        self.orders: dict[Node, Order] = {}
        self._matches: dict[tuple[Node, Pattern], list[Node | None]] = {}

    def matches(self, parent: Node, selector: Branch | Pattern) -> list[Node | None]:
        """The children that a step counts, new ones included. None holds a position that nothing fills."""
        pattern = selector.pattern if isinstance(selector, Branch) else selector
        found = self._matches.get((parent, pattern))
        if found is None:
            elements = [] if parent.element is None else selector.select(parent.element)
            found = self._matches[parent, pattern] = [self.revision.node(element) for element in elements]
            for node in filter(None, found):
                self.patterns.setdefault(node, pattern)
        return found

    def find(self, node: Node, trail: Trail) -> Node | None:
        for branch, position in trail:
            found = self.matches(node, branch)[position - 1 : position]
            if not found or found[0] is None:
                return None
            node = found[0]
        return node

    def reach(self, node: Node, place: Place, trail: Trail) -> tuple[Node, Place]:
        for branch, position in trail:
            node, place = self.child(node, branch, position, place), branch.places[position]
        return node, place

    def child(self, parent: Node, selector: Branch | Pattern, position: int, place: Place | None = None) -> Node:
        found = self.matches(parent, selector)
        found += [None] * (position - len(found))
        if (node := found[position - 1]) is None:
            node = found[position - 1] = self.create(parent, selector, place)
        return node

    def create(self, parent: Node, selector: Branch | Pattern, place: Place | None) -> Node:
        """A new child with all that its predicates state. The caller puts it among the matches."""
        branch, pattern = (selector, selector.pattern) if isinstance(selector, Branch) else (None, selector)
        node = Node(pattern.tag, parent)
        _end_nil(parent)
        self.births[node] = Birth(place, branch, self.matches(parent, selector))
        self.patterns[node] = pattern
        self.state_predicates(node, pattern)
        return node

    def state_predicates(self, node: Node, pattern: Pattern) -> None:
        for predicate in pattern.predicates:
            if predicate.negated:
                continue
            holder = node
            for step in predicate.children[:-1]:
                holder = self.child(holder, step, 1)
            if predicate.children:
                # Two predicates that ask for different values on one path need an element each.
                parent, last = holder, predicate.children[-1]
                taken = [n for n in self.matches(parent, last) if n and self.value(n, predicate.attribute)]
                holder = self.child(parent, last, 1 if predicate.value is None else len(taken) + 1)
            if predicate.attribute:
                holder.attributes[predicate.attribute] = predicate.value or holder.attributes.get(
                    predicate.attribute, ""
                )
            elif predicate.value:
                holder.content = predicate.value

    def value(self, node: Node, attribute: str | None) -> str | None:
        return self.revision.value(node, attribute)

    def write(self, node: Node, attribute: str | None, value: str, order: Order) -> None:
        if attribute:
            node.attributes[attribute] = value
        else:
            node.content = value
            _end_nil(node)
        new: Node | None = node
        while new and new.element is None and order < self.orders.get(new, LAST):
            self.orders[new] = order
            new = new.parent


def _end_nil(node: Node) -> None:
    """An element that gains content cannot go on saying that it has none."""
    if node.element is not None and node.element.get(_NIL) in ("true", "1"):
        node.attributes[_NIL] = None
