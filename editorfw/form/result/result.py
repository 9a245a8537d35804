"""Form + record + State -> new record. Only what differs from the original rows is written."""

from functools import cached_property
from itertools import islice, pairwise

from lxml import etree

from editorfw.definition.components.scopes import Field, Order, Repeat, Scope
from editorfw.definition.controls import Value
from editorfw.definition.controls.subselect import Picked
from editorfw.definition.controls.typed_text import with_stored_spaces
from editorfw.document.garbage_collector import builds_much
from editorfw.document.lineage import Lineage
from editorfw.document.parser import Element
from editorfw.document.paths import namespace_of
from editorfw.document.record import Record
from editorfw.document.writer.revision import Markup, Node, Revision
from editorfw.document.writer.writer import write_with_lineage
from editorfw.form.blanks import Blanks, has_typed_value
from editorfw.form.coverage import uncovered
from editorfw.form.long_lists import LongList
from editorfw.form.result.lines import match_lines
from editorfw.form.result.nodes import Tree
from editorfw.form.result.order import Outline, line_up, order_by_schema
from editorfw.form.result.placement import place_new_nodes
from editorfw.form.result.pruner import Pruner
from editorfw.form.result.subselects import write_picked
from editorfw.form.row_order import entries, mingles_as_stored
from editorfw.form.state import Row, Rows, State, keeps_order, touched

Numbers = tuple[float, ...]


class Result:
    """The document that a State stands for. Raises DocumentError if a name cannot be written in its encoding."""

    @builds_much
    def __init__(
        self,
        state: State,
        blanks: Blanks,
        *,
        keeps_blank_rows: bool = False,
        escapes_markup: bool = False,
        schema: Outline | None = None,
    ) -> None:
        """``schema`` gives the order of new elements, and a new document's DOCTYPE. The rest is for previews."""
        self._keeps_blank_rows = keeps_blank_rows
        self._escapes_markup = escapes_markup
        self._state = state
        self._blanks = blanks
        self._revision = Revision(state.record, state.form.root.tag)
        self._tree = Tree(self._revision)
        self._pruner = Pruner(self._tree)
        self._nodes: dict[Row, Node] = {}
        #: Which node each element of ``root`` is, and the reverse, for the children of the nodes that were asked about.
        self._node_of: dict[Element, Node] = {}
        self._families: dict[Node, dict[Node, Element]] = {}
        self._rearranged: set[Row] = set()
        self._written_rows: list[tuple[Scope, Row, Node, Numbers]] = []
        if state.record is None:
            self._tree.state_predicates(self._revision.root, state.form.root)
        self._row(state.form.scope, state.root, self._revision.root, ())
        for written in self._written_rows:
            self._hidden_defaults(*written)
        place_new_nodes(self._tree)
        for element, attribute in state.root.notes.removed:
            if attribute:
                self._revision.node(element).attributes[attribute] = None
            else:
                self._revision.node(element).removed = True
        self._pruner.prune()
        for scope, row, _, _ in self._written_rows:
            for mix in (mix for mix in scope.mixes if mix.number in row.notes.orders):
                if row in self._rearranged or not mingles_as_stored(mix, row):
                    self._mingle([row.rows[repeat.index][n] for repeat, n in entries(mix, row)])
        if schema:
            self._revision.external_id = schema.external_id
            parents = {node.parent for node in self._tree.births if node.parent}
            order_by_schema(self._revision, parents, schema.arrange, state.form.namespaces)
        self._revision.default_namespace = namespace_of(state.form.root.tag) if state.form.is_unprefixed else ""
        self._dtd_entities = state.record.dtd_entities if state.record else dict
        self.written = write_with_lineage(self._revision, state.form.prefixes)
        self.data = self.written.data

    @property
    def lineage(self) -> Lineage | None:
        return self.written.lineage

    @cached_property
    def record(self) -> Record:
        return Record(self.data, self._dtd_entities)

    @property
    def root(self) -> Element:
        return self.record.root

    def stored(self, written: Element) -> Element | None:
        """The element of the opened record that one in ``root`` is; None if it is new."""
        node = self._revision.root
        for outer, inner in pairwise([*reversed(list(written.iterancestors())), written]):
            self._family(node, outer)
            if (child := self._node_of.get(inner)) is None:
                return None
            node = child
        return node.element

    def element(self, row: Row) -> Element | None:
        """Where a row is in ``root``; None if it was not written."""
        stored, element = row.original.element, self.root
        if (node := self._nodes.get(row) if stored is None else self._revision.node(stored)) is None:
            return None
        for outer, inner in pairwise([*reversed(list(node.ancestors())), node]):
            if (child := self._family(outer, element).get(inner)) is None:
                return None
            element = child
        return element

    def find(self, row: Row, root: Element) -> Element | None:
        """As ``element``, in any parse of ``data``. For a few rows of a long list, it is quicker."""
        stored, element = row.original.element, root
        if (node := self._nodes.get(row) if stored is None else self._revision.node(stored)) is None:
            return None
        for outer, inner in pairwise([*reversed(list(node.ancestors())), node]):
            place = next((n for n, child in enumerate(self._revision.children(outer)) if child is inner), None)
            if place is None:
                return None
            element = next(islice(element.iterchildren("*"), place, None))
        return element

    def _family(self, node: Node, written: Element) -> dict[Node, Element]:
        """Each child that is left, and its element in ``root``. What new markup holds has no nodes."""
        if (family := self._families.get(node)) is None:
            children = zip(self._revision.children(node), written.iterchildren("*"), strict=True)
            family = self._families[node] = {} if isinstance(node.content, Markup) else dict(children)
            self._node_of.update(zip(family.values(), family, strict=True))
        return family

    def _row(self, scope: Scope, row: Row, node: Node, numbers: Numbers) -> None:
        self._nodes[row] = node
        self._written_rows.append((scope, row, node, numbers))
        self._pruner.enter(scope, node)
        # Rows come first, because a step without a position may mean the first of them.
        for repeat in scope.repeats:
            self._repeat(scope, repeat, row, node, numbers)
        is_new = row.original.element is None
        for field in scope.written:
            value = row.values[field.index]
            if value if is_new else value != row.original.values[field.index]:
                value = str(value) if self._escapes_markup and isinstance(value, Markup) else value
                self._field(scope, field, value, node, field.order.within(numbers))

    def _repeat(self, scope: Scope, repeat: Repeat, outer: Row, node: Node, numbers: Numbers) -> None:
        if not outer.rows[repeat.index] and not outer.original.rows[repeat.index]:
            return
        rows, stored = outer.rows[repeat.index], outer.original.rows[repeat.index]
        if type(rows) is LongList and not self._keeps_blank_rows:
            rows = rows.without(n for n, row in rows.made() if not self._stays(repeat, row))
        else:
            rows = [row for row in rows if self._stays(repeat, row)]
            stored = [row for row in stored if row.element is not None]
        if keeps_order(rows, stored):
            written = [
                (n, row, self._revision.node(element))
                for n, row in touched(rows)
                if (element := row.original.element) is not None and (self._keeps_blank_rows or row.is_changed())
            ]
            if written:
                self._tree.find(node, repeat.trail[:-1])
        else:
            self._rearranged.add(outer)
            is_long = type(rows) is LongList
            nodes = self._arrange(scope, repeat, rows, [row.element for row in stored], node)
            written = [
                (n, row, nodes[n])
                for n, row in enumerate(rows)
                if not is_long or row.original.element is None or row.is_changed()
            ]
        for n, row, row_node in written:
            self._tree.patterns.setdefault(row_node, repeat.trail[-1][0].pattern)
            self._row(repeat.scope, row, row_node, (*numbers, *repeat.order.numbers, n + 1))

    def _mingle(self, rows: list[Row]) -> None:
        found = (
            self._nodes.get(row) if (e := row.original.element) is None else self._revision.node(e) for row in rows
        )
        nodes = [node for node in found if node and not node.removed]
        if nodes and nodes[0].parent:
            line_up(self._revision, nodes[0].parent, nodes)

    def _stays(self, repeat: Repeat, row: Row) -> bool:
        scope, element = repeat.scope, row.original.element
        if self._keeps_blank_rows:
            return True
        if element is None:
            return not self._blanks.is_unwritten(repeat, row)
        if not row.is_changed() or has_typed_value(scope, row) or not has_typed_value(scope, row.original):
            return True
        gaps = uncovered([scope.place], element, (repeat.trail[-1][0].pattern,))
        if any(not attribute for _, attribute in gaps):
            return True
        is_markup = any(isinstance(value, Markup) for value in row.original.values)
        return not is_markup and next(element.iter(etree.Comment, etree.PI), None) is not None

    def _arrange(
        self, scope: Scope, repeat: Repeat, rows: Rows, stored: list[Element | None], node: Node
    ) -> list[Node]:
        parent, place = self._tree.reach(node, scope.place, repeat.trail[:-1])
        branch = repeat.trail[-1][0]
        matches = self._tree.matches(parent, branch)
        # Another repeater on the same path may have made rows already. As in MyCoRe, they are shared by position.
        made = iter([match for match in matches[repeat.offset :] if match and match.element is None])
        nodes = [
            next(made, None) or self._tree.create(parent, branch, place)
            if row.original.element is None
            else self._revision.node(row.original.element)
            for row in rows
        ]
        self._line_up(parent, [self._revision.node(element) for element in stored if element is not None], nodes)
        matches += [None] * (repeat.offset - len(matches))
        matches[repeat.offset :] = [*nodes, *made]
        return nodes

    def _field(self, scope: Scope, field: Field, value: Value, row: Node, order: Order) -> None:
        attribute = field.path.attribute
        if isinstance(value, tuple):
            if field.repeats_element:
                (self._lines if field.control.is_sequence else self._several)(scope, field, value, row, order)
                return
            node = self._tree.find(row, field.trail)
            stored = (node and self._tree.value(node, attribute)) or ""
            value = with_stored_spaces(stored, " ".join(stored.split()), " ".join(value))
        if isinstance(value, Picked):
            write_picked(self._tree, self._tree.reach(row, scope.place, field.trail)[0], field, value, order)
        elif value:
            self._tree.write(self._tree.reach(row, scope.place, field.trail)[0], attribute, value, order)
        elif node := self._tree.find(row, field.trail):
            self._clear(field, node, value)

    def _clear(self, field: Field, node: Node, empty: str) -> None:
        if field.path.attribute:
            node.attributes[field.path.attribute] = None
            self._pruner.lessened(node)
        else:
            node.content = empty
            self._pruner.cleared(node, field.place)

    def _several(self, scope: Scope, field: Field, values: tuple[str, ...], row: Node, order: Order) -> None:
        parent, place = self._tree.reach(row, scope.place, field.trail[:-1])
        (branch, first), attribute = field.trail[-1], field.path.attribute
        matches, present = self._tree.matches(parent, branch), set()
        for node in filter(None, matches[first - 1 :]):
            text = field.control.from_record(self._tree.value(node, attribute) or "")
            present.add(text)
            if text and text not in values and node.element is not None:
                node.removed = True
                self._pruner.lessened(parent)
        for value in (value for value in values if value not in present):
            matches += [None] * (first - 1 - len(matches))
            matches.append(node := self._tree.create(parent, branch, place))
            self._tree.write(node, attribute, value, order)

    def _lines(self, scope: Scope, field: Field, lines: tuple[str, ...], row: Node, order: Order) -> None:
        parent, place = self._tree.reach(row, scope.place, field.trail[:-1])
        (branch, first), attribute = field.trail[-1], field.path.attribute
        matches = self._tree.matches(parent, branch)
        texts = {n: field.control.from_record(self._tree.value(n, attribute) or "") for n in matches[first - 1 :] if n}
        old = [(text, node) for node, text in texts.items() if text and node.element is not None]
        nodes = [node or self._tree.create(parent, branch, place) for node in match_lines(old, lines)]
        for node, line in zip(nodes, lines, strict=True):
            if texts.get(node) != line:
                stored = self._tree.value(node, attribute) or ""
                self._tree.write(node, attribute, with_stored_spaces(stored, texts.get(node, ""), line), order)
        self._line_up(parent, [node for _, node in old], nodes)
        matches[first - 1 :] = nodes

    def _line_up(self, parent: Node, stored: list[Node], nodes: list[Node]) -> None:
        """Removes the stored elements that are not among the nodes, and lets the others trade places."""
        kept = [node for node in nodes if node.element is not None]
        staying = set(kept)
        for node in stored:
            if node not in staying:
                node.removed = True
                self._pruner.lessened(parent)
        self._revision.trade_places([node.slot for node in stored if node in staying], kept)

    def _hidden_defaults(self, scope: Scope, state: Row, row: Node, numbers: Numbers) -> None:
        for hidden in scope.hiddens:
            owner = row if row.element is None and not hidden.is_optional else self._tree.find(row, hidden.owner)
            if owner and owner.element is None and hidden not in state.notes.muted:
                node, _ = self._tree.reach(row, scope.place, hidden.trail)
                if not self._tree.value(node, hidden.path.attribute):
                    self._tree.write(node, hidden.path.attribute, hidden.value, hidden.order.within(numbers))
