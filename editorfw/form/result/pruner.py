"""Removes the elements that an edit has left with nothing but what the definition itself put there."""

from editorfw.definition.components.scopes import Place, Scope
from editorfw.document.paths import Pattern
from editorfw.document.writer.revision import Node
from editorfw.form.result.nodes import Tree


class Pruner:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._revision = tree.revision
        self._lessened: list[Node] = []
        self._rows: list[tuple[Scope, Node]] = []
        # What is not content of its own: for an attribute or text (None), the depth of the element that it serves.
        # The ancestors of such a node have an entry too.
        self._fixed: dict[Node, dict[str | None, int]] = {}

    def enter(self, scope: Scope, node: Node) -> None:
        self._rows.append((scope, node))

    def lessened(self, node: Node) -> None:
        """Notes an element that has lost an attribute or a child."""
        self._lessened.append(node)

    def cleared(self, node: Node, place: Place) -> None:
        """Notes an element that has lost its text. Attributes that no control edits only described that text."""
        self._lessened.append(node)
        edited = {field.path.attribute for field in place.fields if not field.control.read_only}
        for attribute in node.current_attributes().keys() - edited:
            self._fix(node, attribute, node)

    def prune(self) -> None:
        candidates = {node: _depth(node) for first in self._lessened for node in (first, *first.ancestors())}
        if not candidates:
            return
        self._fix_hidden_defaults()
        for node in candidates | self._fixed:
            if node in self._tree.patterns:
                self._fix_predicates(node, self._tree.patterns[node])
        for node in sorted(candidates, key=lambda node: -candidates[node]):
            if node.parent and not node.removed and self._is_hollow(node, candidates[node]):
                node.removed = True

    def _fix_hidden_defaults(self) -> None:
        for scope, row in self._rows:
            for hidden in scope.hiddens:
                node, owner = self._tree.find(row, hidden.trail), self._tree.find(row, hidden.owner)
                if node and owner and (self._tree.value(node, hidden.path.attribute) or "").strip() == hidden.value:
                    self._fix(node, hidden.path.attribute, owner)

    def _fix_predicates(self, owner: Node, pattern: Pattern, node: Node | None = None) -> None:
        for predicate in pattern.predicates:
            holders = [] if predicate.negated else [node or owner]
            for step in predicate.children:
                holders = [match for holder in holders for match in self._tree.matches(holder, step) if match]
                for holder in holders:
                    self._fix_predicates(owner, step, holder)
            for holder in holders:
                value = self._tree.value(holder, predicate.attribute)
                if predicate.is_value((value or "").strip(), holder.element):
                    self._fix(holder, predicate.attribute, owner)

    def _fix(self, node: Node, attribute: str | None, owner: Node) -> None:
        fixed, depth = self._fixed.setdefault(node, {}), _depth(owner)
        fixed[attribute] = min(depth, fixed.get(attribute, depth))
        for ancestor in node.ancestors():
            self._fixed.setdefault(ancestor, {})

    def _is_hollow(self, node: Node, depth: int, *, is_top: bool = True) -> bool:
        """Whether all in a node serves only an element at ``depth`` or below, and so may go with that."""
        fixed = self._fixed.get(node, {})
        held: list[str | None] = [*node.current_attributes()]
        if self._revision.text(node).strip() or None in fixed:
            held.append(None)
        if any(fixed.get(name, -1) < depth for name in held) or self._revision.has_remarks(node):
            return False
        has_children = False
        for child in self._revision.children(node):
            has_children = True
            if child not in self._fixed or not self._is_hollow(child, depth, is_top=False):
                return False
        # An element that was empty before the edit may mean something by being there.
        return is_top or has_children or bool(held)


def _depth(node: Node) -> int:
    return sum(1 for _ in node.ancestors())
