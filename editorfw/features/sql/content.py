"""What a record holds for its tables, as it is found in them or in a document."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import sqlalchemy as sa

from editorfw.definition.components.scopes import Order
from editorfw.definition.controls.base import writable
from editorfw.document.parser import Element, parse
from editorfw.document.paths import Path, leaves, local_name
from editorfw.document.writer.revision import Node, Revision
from editorfw.document.writer.writer import write
from editorfw.features.sql import mapping
from editorfw.features.sql.columns import comparable
from editorfw.features.sql.mapping import Relation, Rows, Value
from editorfw.features.sql.values import Translator, Unstorable, as_value
from editorfw.form.result.nodes import Tree
from editorfw.form.result.placement import place_new_nodes

NAMESPACE = "urn:editorfw:sql"
#: Says which row an element came from. Like all that a form does not show, it goes wherever the element is moved.
_ROW = f"{{{NAMESPACE}}}row"


@dataclass(eq=False)
class Content:
    texts: dict[Value, str]
    related: dict[Relation, list["Content"]] = field(default_factory=dict)
    #: The row that it was read from.
    row: Mapping[sa.Column[object], object] = field(default_factory=dict)
    #: Tells that row from its siblings. None for a new element.
    mark: str | None = None

    @property
    def signature(self) -> str:
        return repr([*self.texts.values(), *([item.signature for item in items] for items in self.related.values())])


def from_tables(connection: sa.Connection, rows: Rows, key: object, *, locks: bool = False) -> Content | None:
    query = sa.select(rows.table).where(rows.key == key, *fixed_filters(rows))
    row = connection.execute(query.with_for_update() if locks else query).first()
    return _content(connection, Translator(connection), rows, None, row._mapping) if row else None


def fixed_filters(rows: Rows) -> list[sa.ColumnElement[bool]]:
    return [comparable(column) == as_value(column, text) for column, text in rows.fixed.items()]


def from_document(described: mapping.Mapping, root: Element) -> Content:
    """Raises Unstorable if the document has a value that no column takes."""
    content = _found(described.rows, None, root)
    kept = Counter(
        (e.tag, path.attribute, text.strip()) for path, text, e in leaves(parse(as_document(described, content)))
    )
    for path, text, element in leaves(root):
        if text.strip() and path.attribute != _ROW and not kept[element.tag, path.attribute, text.strip()]:
            name = "/".join(filter(None, (local_name(str(element.tag)), path.attribute and f"@{path.attribute}")))
            raise Unstorable(f'the mapping has no column for {name}, so "{text}" would be lost')
    return content


def as_document(described: mapping.Mapping, content: Content) -> bytes:
    root = described.root.steps[0].pattern
    tree = Tree(Revision(None, root.tag))
    tree.state_predicates(tree.revision.root, root)
    _grow(tree, tree.revision.root, content, count())
    place_new_nodes(tree)
    return write(tree.revision, {NAMESPACE: "sql", **described.prefixes})


def _content(
    connection: sa.Connection, translator: Translator, rows: Rows, shared: Rows | None, row: Mapping[Any, object]
) -> Content:
    values = [*(shared.values if shared else ()), *rows.values]
    content = Content({value: writable(translator.text(value, row[value.column])) for value in values}, row=row)
    for relation in rows.relations:
        found = connection.execute(_related(relation, row[rows.key])).mappings().all()
        items, seen = (
            [_content(connection, translator, relation.rows, relation.shared, each) for each in found],
            Counter[str](),
        )
        for item in items:
            key = repr([item.row[column] for column in relation.rows.identity])
            seen[key] += 1
            item.mark = hashlib.sha256(f"{key}{seen[key]}".encode()).hexdigest()[:12]
        # A row without a value cannot be shown, and so is left alone.
        content.related[relation] = list(filter(_has_value, items))
    return content


def _related(relation: Relation, parent: object) -> sa.Select[*tuple[Any, ...]]:
    own, shared, order = relation.rows, relation.shared, relation.order
    query = sa.select(own.table).where(relation.parent == parent, *fixed_filters(own))
    if shared and relation.child is not None:
        query = query.add_columns(shared.table).where(relation.child == shared.key, *fixed_filters(shared))
    if order is not None:
        query = query.order_by(sa.case((order.is_(None), 0), else_=1), order)
    return query.order_by(*map(comparable, own.identity))


def _found(rows: Rows, shared: Rows | None, element: Element) -> Content:
    content = Content(
        {value: _text_at(element, value.path) for value in (*(shared.values if shared else ()), *rows.values)}
    )
    content.mark = element.get(_ROW)
    for relation in rows.relations:
        parent = _element_at(element, relation.path._replace(steps=relation.path.steps[:-1]))
        children = [] if parent is None else relation.path.steps[-1].pattern.select(parent)
        content.related[relation] = list(
            filter(_has_value, (_found(relation.rows, relation.shared, e) for e in children))
        )
    return content


def _has_value(content: Content) -> bool:
    return any(content.texts.values()) or any(content.related.values())


def _element_at(element: Element, path: Path) -> Element | None:
    for pattern, position in path.steps:
        if len(found := pattern.select(element)) < position:
            return None
        element = found[position - 1]
    return element


def _text_at(element: Element, path: Path) -> str:
    found = _element_at(element, path)
    return "" if found is None else writable(found.get(path.attribute, "") if path.attribute else found.text or "")


def _grow(tree: Tree, node: Node, content: Content, numbers: Iterator[int]) -> None:
    def reach(path: Path, last_position: int | None = None) -> Node:
        found = node
        for n, (pattern, position) in enumerate(path.steps, 1):
            found = tree.child(found, pattern, last_position if last_position and n == len(path.steps) else position)
        return found

    for value, text in content.texts.items():
        if text:
            tree.write(reach(value.path), value.path.attribute, text, Order((next(numbers),)))
    for relation, items in content.related.items():
        for position, item in enumerate(items, 1):
            child = reach(relation.path, position)
            child.attributes[_ROW] = item.mark
            _grow(tree, child, item, numbers)
