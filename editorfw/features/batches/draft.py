"""Values written to the matches of a path, with the forms' own rules for creating, placing and removing."""

from collections.abc import Sequence
from typing import NamedTuple

from lxml import etree

from editorfw.definition.components.scopes import Order
from editorfw.document.parser import Element, all_text
from editorfw.document.record import Record
from editorfw.document.writer.revision import Node, Revision
from editorfw.document.writer.writer import write
from editorfw.features.batches.errors import Unchangeable
from editorfw.features.batches.paths import Bound, Step
from editorfw.form.result.lines import match_lines
from editorfw.form.result.nodes import Tree
from editorfw.form.result.order import Arrange, line_up, order_by_schema
from editorfw.form.result.placement import place_new_nodes
from editorfw.form.result.pruner import Pruner


class Slot(NamedTuple):
    """The place of one value in a list of them."""

    value: str
    #: The element that repeats.
    row: Element
    #: None in a row that lacks it.
    match: Element | None


def slots_of(record: Record, path: Bound) -> list[Slot]:
    """Where the editor says what a row is, one without a value keeps its place, so that columns line up."""
    slots = []
    for row in path.elements(record.root, depth := _row_depth(record, path)):
        found = [Slot(_value(record, match, path.attribute), row, match) for match in path.below(row, depth)]
        slots += found or [Slot("", row, None)] * bool(path.row_depth)
    return slots


class Draft:
    """Changes to one record, or the values of a new one."""

    def __init__(self, record: Record | None, path: Bound) -> None:
        self._record, self._path = record, path
        self._revision = Revision(record, path.root.tag)
        self._tree, self._count = Tree(self._revision), 0
        self._pruner = Pruner(self._tree)
        self._lines: dict[Node | None, list[Node]] = {}
        if record is None:
            self._tree.state_predicates(self._revision.root, path.root)

    def set_all(self, value: str) -> None:
        """On every match, and on a new one below each element that has none."""
        nodes = [self._revision.root]
        for step in self._path.steps:
            nodes = [child for parent in nodes for child in self._children(parent, step)]
        for node in nodes:
            self._write(node, value)

    def set_each(self, values: Sequence[str]) -> None:
        """One value for each slot. Rows are removed or added as the values need it."""
        old = slots_of(self._record, self._path) if self._record else []
        slots, depth = self._matched(old, values), _row_depth(self._record, self._path)
        for gone in old:
            if gone not in slots and gone.match is not None:
                self.clear(gone.match)
        last = self._revision.node(old[0].row) if old else None
        for n, (slot, value) in enumerate(zip(slots, values, strict=True)):
            if slot is None and not (value or (self._path.row_depth and any(values[n:]))):
                continue
            last = self._revision.node(slot.row) if slot else self._new_row(last, depth)
            if None in slots and last not in (line := self._lines.setdefault(last.parent, [])):
                line.append(last)
            if slot and slot.match is not None and value != slot.value:
                self.write(slot.match, value) if value else self.clear(slot.match)
            elif value and not (slot and slot.match is not None):
                self._write(self._first(last, self._path.steps[depth:]), value)

    def write(self, match: Element, value: str) -> None:
        self._write(self._revision.node(match), value)

    def remove(self, match: Element) -> None:
        node = self._revision.node(match)
        if self._path.attribute:
            node.attributes[self._path.attribute] = None
        elif node.parent is None:
            raise Unchangeable("root_stays")
        else:
            node.removed = True

    def clear(self, match: Element) -> None:
        """As in a form, the elements that are left with nothing go too."""
        if self._path.attribute and self._path.attribute not in match.attrib:
            return
        self.remove(match)
        node = self._revision.node(match)
        for each, step in zip((node, *node.ancestors()), reversed(self._path.steps), strict=False):
            self._tree.patterns[each] = step.pattern
        self._pruner.lessened(node)

    def data(self, arrange: Arrange | None) -> bytes:
        place_new_nodes(self._tree)
        self._pruner.prune()
        for parent, rows in self._lines.items():
            if parent and len(kept := [row for row in rows if not row.removed]) > 1:
                line_up(self._revision, parent, kept)
        if arrange:
            parents = {node.parent for node in self._tree.births if node.parent}
            order_by_schema(self._revision, parents, arrange, {p: uri for uri, p in self._path.prefixes.items()})
        return write(self._revision, self._path.prefixes)

    def _matched(self, old: list[Slot], values: Sequence[str]) -> list[Slot | None]:
        texts = [slot.value for slot in old]
        by_place: list[Slot | None] = [old[n] if n < len(old) else None for n in range(len(values))]
        if len(values) == len(old) or "" in (*texts, *values):
            single = (value for value in values if value and texts.count(value) == values.count(value) == 1)
            matched, has_moved = by_place, any(texts.index(value) != values.index(value) for value in single)
        else:
            matched = match_lines([(slot.value, slot) for slot in old], tuple(values))
            places = [old.index(slot) for slot in matched if slot]
            has_moved = places != sorted(places)
        # Two names that trade places may be two people who do, or one mistake in each.
        if has_moved and len({self._rest(slot) for slot in old}) > 1:
            raise Unchangeable("moved")
        return by_place if has_moved else matched

    def _rest(self, slot: Slot) -> tuple[object, ...]:
        """All that a row holds besides the value."""
        own = self._path.attribute
        return tuple(
            (each.tag, name, text)
            for each in slot.row.iter()
            for name, text in ((None, (each.text or "").strip()), *each.items())
            if text and (each is not slot.match or name != own)
        )

    def _write(self, node: Node, value: str) -> None:
        attribute = self._path.attribute
        if not attribute and node.element is not None and node.element.find("*") is not None:
            raise Unchangeable("has_elements", name=etree.QName(node.tag).localname)
        self._count += 1
        if self._tree.value(node, attribute) != value:
            self._tree.write(node, attribute, value, Order((self._count,)))

    def _children(self, parent: Node, step: Step) -> list[Node]:
        found = [] if step.position else list(filter(None, self._tree.matches(parent, step.pattern)))
        return found or [self._first(parent, [step])]

    def _first(self, node: Node, steps: Sequence[Step]) -> Node:
        for pattern, position in steps:
            node = self._tree.child(node, pattern, position or 1)
        return node

    def _new_row(self, neighbour: Node | None, depth: int) -> Node:
        if neighbour is None:
            return self._first(self._revision.root, self._path.steps[:depth])
        if neighbour.parent is None or (step := self._path.steps[depth - 1]).position:
            raise Unchangeable("one_value")
        count = len(self._tree.matches(neighbour.parent, step.pattern))
        return self._tree.child(neighbour.parent, step.pattern, count + 1)


def _row_depth(record: Record | None, path: Bound) -> int:
    """Unless the editor says otherwise, what repeats is the deepest element that does so already, or else the last."""
    if path.row_depth:
        return path.row_depth
    depths = [n for n, step in enumerate(path.steps, 1) if step.position is None]
    counts = [len(path.elements(record.root, n)) for n in range(len(path.steps) + 1)] if record else []
    repeating = [n for n in depths if counts and counts[n] > max(1, counts[n - 1])]
    return max(repeating or depths or [len(path.steps)])


def _value(record: Record, element: Element, attribute: str | None) -> str:
    is_plain = attribute or element.find("*") is None
    return (record.value(element, attribute) if is_plain else all_text(element)).strip()
