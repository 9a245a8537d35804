"""Where new elements go among their siblings."""

from itertools import pairwise

from editorfw.definition.components.scopes import LAST, Branch, Order, Place
from editorfw.document.parser import Element
from editorfw.document.writer.revision import Markup, Node
from editorfw.form.result.nodes import Birth, Tree

# Only predicates make an element that no value of its own has ordered.
_FIRST = Order()


def place_new_nodes(tree: Tree) -> None:
    families: dict[Node, list[Node]] = {}
    for node in tree.births:
        if node.parent:
            families.setdefault(node.parent, []).append(node)
    for parent, children in families.items():
        ordered = _in_order(tree, children)
        if parent.element is None or isinstance(parent.content, Markup):
            parent.appended += ordered
        else:
            _Siblings(tree, parent, parent.element).insert(ordered)


def _in_order(tree: Tree, children: list[Node]) -> list[Node]:
    """By their first values, except that the matches of one step keep their positions."""
    ordered = sorted(children, key=lambda node: tree.orders.get(node, _FIRST))
    matches = {id(tree.births[node].siblings): tree.births[node].siblings for node in children}
    queues = {key: iter([n for n in nodes if n in tree.births]) for key, nodes in matches.items()}
    return [next(queues[id(tree.births[node].siblings)], node) or node for node in ordered]


class _Siblings:
    def __init__(self, tree: Tree, parent: Node, element: Element) -> None:
        self._tree = tree
        self._parent = parent
        self._element = element
        self._neighbours: dict[int, dict[Node, tuple[Node | None, Node | None, int]]] = {}
        self._ranked: dict[Place, list[tuple[Element, Branch, Order]]] = {}

    def insert(self, nodes: list[Node]) -> None:
        for node in nodes:
            birth = self._tree.births[node]
            before, after, position = self._stored_neighbours(node, birth)
            is_row = birth.branch is None or birth.branch.repeats or birth.branch.lists
            if birth.branch and birth.place and not (is_row and (before or after)):
                before, after = self._by_definition(birth.place, birth.branch, position)
            if before:
                before.slot.after.append(node)
            elif after:
                after.slot.before.append(node)
            else:
                self._parent.appended.append(node)

    def _stored_neighbours(self, node: Node, birth: Birth) -> tuple[Node | None, Node | None, int]:
        """The nearest stored matches of the same step on either side, and the node's own position."""
        if (known := self._neighbours.get(id(birth.siblings))) is None:
            known = self._neighbours[id(birth.siblings)] = {}
            stored = [n for n, match in enumerate(birth.siblings) if match and match.element is not None]
            for start, end in pairwise([-1, *stored, len(birth.siblings)]):
                before = birth.siblings[start] if start >= 0 else None
                after = birth.siblings[end] if end < len(birth.siblings) else None
                for n in range(start + 1, end):
                    if new := birth.siblings[n]:
                        known[new] = before, after, n + 1
        return known.get(node, (None, None, 1))

    def _by_definition(self, place: Place, branch: Branch, position: int) -> tuple[Node | None, Node | None]:
        """The last sibling that the definition orders before a new element, and the first that it orders after."""
        own, before, after = branch.order_at(position), None, None
        for element, other, order in self._ranked_children(place):
            if other is branch or order < own:
                before = element
            elif after is None:
                after = element
        # Rows may have traded places, so these stand for their places in the text, whoever is there now.
        first, second = (None if e is None else self._tree.revision.node(e).occupant for e in (before, after))
        return first, second

    def _ranked_children(self, place: Place) -> list[tuple[Element, Branch, Order]]:
        if place not in self._ranked:
            known: dict[Element, tuple[Branch, Order]] = {}
            branches = [branch for rivals in place.branches.values() for branch in rivals if branch.order != LAST]
            for branch in sorted(branches, key=lambda branch: not branch.controlled):
                for position, element in enumerate(branch.select(self._element), 1):
                    known.setdefault(element, (branch, branch.order_at(position)))
            self._ranked[place] = [(child, *known[child]) for child in self._element if child in known]
        return self._ranked[place]
