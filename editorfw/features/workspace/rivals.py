"""What "Add…" leaves out, because the schema forbids it beside something that is there."""

from collections.abc import Iterator, Mapping

from editorfw.definition.components.regions import Optional
from editorfw.definition.components.scopes import Bound, Field, Repeat, Scope
from editorfw.features.workspace.nodes import Node
from editorfw.schema.grammar import Grammar
from editorfw.schema.kinds import Kinds
from editorfw.schema.model import Kind

#: The tags from a row's element down.
_Way = tuple[str, ...]


class Rivals:
    def __init__(self, schema: Grammar | None) -> None:
        self._schema, self._kinds = schema, Kinds(schema.model) if schema else None

    def excluded(self, node: Node) -> set[Optional | Repeat]:
        row = node
        while row.position is None and row.parent:
            row = row.parent
        if not node.block.offers or (kind := self._kind(row)) is None:
            return set()
        if kind not in node.block.rivals:
            node.block.rivals[kind] = _rivals_of_offers(node, kind, _scope(row))
        return {part for part, rivals in node.block.rivals[kind].items() if any(_is_there(row, r) for r in rivals)}

    def _kind(self, node: Node) -> Kind | None:
        if self._schema is None or self._kinds is None:
            return None
        if (element := node.row.original.element) is not None:
            return self._kinds.of(element)
        if node.parent is None:
            return self._schema.kind_at([node.tree.state.form.root.tag])
        kind = self._kind(node.parent)
        for tag in _way(node.position.repeat) if node.position else ():
            kind = _child(kind, tag)
        return kind


def _rivals_of_offers(node: Node, kind: Kind, scope: Scope) -> Mapping[Optional | Repeat, list[Bound]]:
    """For each offer that has some, the controls and lists whose content rules it out."""
    ways, found = [(part, _way(part)) for part in scope.parts], {}
    for offer, _ in node.block.offers:
        barred = [set(_barred(kind, _way(part))) for part in ([offer] if isinstance(offer, Repeat) else offer.members)]
        # A part is of use as long as one of its controls is.
        if barred and (common := set.intersection(*barred)):
            found[offer] = [part for part, way in ways if any(way[: n + 1] in common for n in range(len(way)))]
    return found


def _barred(kind: Kind | None, way: _Way) -> Iterator[_Way]:
    for depth, tag in enumerate(way):
        yield from ((*way[:depth], rival) for rival in (kind.rivals(tag) if kind else ()))
        kind = _child(kind, tag)


def _is_there(node: Node, part: Bound) -> bool:
    if isinstance(part, Field):
        return bool(node.row.values[part.index])
    assert isinstance(part, Repeat)
    is_unwritten = node.tree.blanks.is_unwritten
    return any(row.original.element is not None or not is_unwritten(part, row) for row in node.row.rows[part.index])


def _child(kind: Kind | None, tag: str) -> Kind | None:
    """None also where a new element can take another type."""
    declaration = kind.children().get(tag) if kind else None
    return declaration.kind if declaration and not declaration.kind.derived else None


def _scope(row: Node) -> Scope:
    return row.position.repeat.scope if row.position else row.tree.state.form.scope


def _way(part: Bound) -> _Way:
    return tuple(branch.pattern.tag for branch, _ in part.trail)
