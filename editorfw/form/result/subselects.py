"""Takes what a subselect came back with into a State, and later into the record."""

import re
from collections.abc import Iterable
from html import escape, unescape

from lxml import etree

from editorfw.definition.components.scopes import Field, Order, Place, Repeat, Scope
from editorfw.definition.controls.base import Value, clean
from editorfw.definition.controls.subselect import Picked
from editorfw.document.parser import Element, parse
from editorfw.document.paths import Path, Pattern, leaves
from editorfw.document.record import Record
from editorfw.document.writer.revision import Markup, Node, Revision
from editorfw.document.writer.writer import write
from editorfw.form.blanks import Blanks
from editorfw.form.coverage import TEXT, uncovered
from editorfw.form.reader import Reader
from editorfw.form.result.nodes import Tree
from editorfw.form.result.placement import place_new_nodes
from editorfw.form.state import FILLER, Original, Row, Slot

_TAGS = re.compile(r"<!--.*?-->|<[^>]*>", re.DOTALL)


def document_of(values: Iterable[tuple[Path, str]]) -> bytes:
    """An element that holds the given values at their paths."""
    tree = Tree(Revision(None, "picked"))
    for n, (path, value) in enumerate(values):
        node = tree.revision.root
        for pattern, position in path.steps:
            node = tree.child(node, pattern, min(position, 1000))
        tree.write(node, path.attribute, clean(value), Order((n,)))
    place_new_nodes(tree)
    return write(tree.revision, {})


def take_picked(slot: Slot, scope: Scope, data: bytes, merges: bool, blanks: Blanks) -> None:
    """Fills the controls at and below the subselect's node. Raises DocumentError."""
    element = parse(data)
    if attribute := slot.field.path.attribute:
        element, merges = etree.Element("picked", {attribute: "".join(element.itertext()).strip()}), True
    picked = Picked(etree.tostring(element, encoding="unicode"))
    picked.merges = merges
    slot.row.values[slot.field.index] = picked
    found = _read(scope, slot.field, picked, blanks)
    for field in scope.editable:
        value = found.values[field.index]
        if _is_below(field, slot.field) and field is not slot.field and (value or not merges):
            slot.row.values[field.index] = fitted(value, slot.row.original.values[field.index])
    for repeat in scope.repeats:
        rows = found.rows[repeat.index]
        if _is_below(repeat, slot.field) and (not merges or any(row.element is not None for row in rows)):
            slot.row.rows[repeat.index] = [_added(repeat, row, blanks) for row in rows[: repeat.maximum]]
    show_picked(scope, slot.row, blanks)


def show_picked(scope: Scope, row: Row, blanks: Blanks) -> None:
    """Lets the controls that post nothing show what was picked for their nodes."""
    for subselect in scope.editable:
        if isinstance(picked := row.values[subselect.index], Picked):
            found = _read(scope, subselect, picked, blanks)
            for field in scope.fields:
                value = found.values[field.index]
                if field.control.read_only and _is_below(field, subselect) and (value or not picked.merges):
                    row.values[field.index] = value


def write_picked(tree: Tree, node: Node, field: Field, picked: Picked, order: Order) -> None:
    """Writes the part that no control edits. The rest is in the controls, where the user may have changed it."""
    if not picked.merges and node.element is not None:
        for element, name in _without_control(field.place, node.element, tree, node):
            replaced = tree.revision.node(element)
            if name is None:
                replaced.removed = True
            elif name == TEXT:
                replaced.content = ""
            else:
                replaced.attributes[name] = None
    root = parse(picked.encode())
    gaps = set(_without_control(field.place, root, tree, node))
    for path, value, element in leaves(root):
        wholes = [(part, None) for part in (element, *element.iterancestors())]
        if (element, path.attribute or TEXT) in gaps or gaps.intersection(wholes):
            holder = node
            for pattern, position in path.steps:
                tree.matches(holder, pattern)[:] = [m for m in tree.matches(holder, pattern) if not m or not m.removed]
                holder = tree.child(holder, pattern, position)
            tree.write(holder, path.attribute, value, order)


def _without_control(place: Place, element: Element, tree: Tree, node: Node) -> list[tuple[Element, str | None]]:
    patterns = (tree.patterns[node],) if node in tree.patterns else ()
    return list(uncovered([place], element, patterns, editable_only=True))


def _read(scope: Scope, subselect: Field, picked: Picked, blanks: Blanks) -> Original:
    record = Record(picked.encode())
    return Reader(record, blanks).row(scope, record.root, Pattern(str(record.root.tag)), subselect.place)


def fitted(value: Value, stored: Value = "") -> Value:
    """A control edits markup only if its stored value is markup, whatever was picked."""
    if isinstance(value, tuple) or isinstance(value, Markup) == isinstance(stored, Markup):
        return value
    return unescape(_TAGS.sub("", value)) if isinstance(value, Markup) else Markup(escape(value, quote=False))


def _is_below(part: Field | Repeat, subselect: Field) -> bool:
    return part.path.below(subselect.path.steps) is not None


def _added(repeat: Repeat, found: Original, blanks: Blanks) -> Row:
    if found.element is None:
        return Row(found, FILLER)
    row = blanks.new_row(repeat.scope)
    row.values = [fitted(value) for value in found.values]
    row.rows[:] = [[_added(inner, r, blanks) for r in found.rows[inner.index]] for inner in repeat.scope.repeats]
    return row
