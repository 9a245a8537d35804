"""The record as a tree of what the form shows of it. A branch is only made when something asks for it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, wraps
from typing import Any, NamedTuple, TypeVar, overload
from weakref import WeakKeyDictionary

from editorfw.app.application import Application
from editorfw.definition.components.regions import Mix, Optional
from editorfw.definition.components.scopes import Field, Repeat, Scope
from editorfw.definition.form import Form
from editorfw.definition.labels import Label, label_from_name
from editorfw.document.record import Record
from editorfw.features.workspace.blocks import Block, Box, Gate, Rows, block_of, name_in
from editorfw.features.workspace.sizes import Sizes
from editorfw.form.blanks import Blanks
from editorfw.form.notes import NO_NOTES
from editorfw.form.row_order import entries
from editorfw.form.state import Row, State
from editorfw.form.validation.postponed import Postponed
from editorfw.form.view import count_problems, is_shown, way_to
from editorfw.render.canvas import At, row_id

T = TypeVar("T")

#: A form that was made without MARC's schema does not know that every field has these.
_ALWAYS_SHOWN = {"datafield": ("tag", "ind1", "ind2"), "controlfield": ("tag",), "subfield": ("code",)}


class Memory:
    """What stays the same from request to request."""

    def __init__(self, app: Application) -> None:
        self.blocks: WeakKeyDictionary[Form, Callable[[Scope], Block]] = WeakKeyDictionary()
        self.records: WeakKeyDictionary[Record, dict[Block, tuple[Sizes, dict[Any, Any]]]] = WeakKeyDictionary()


class Tree:
    def __init__(
        self, state: State, blanks: Blanks, html_id: str, memory: Memory, postponed: Postponed | None = None
    ) -> None:
        self.state, self.blanks, self.id, self.postponed = state, blanks, html_id, postponed
        self.block = memory.blocks.get(state.form) or memory.blocks.setdefault(state.form, cache(block_of))
        self.root = Node(self, None, self.block(state.form.scope), state.root)
        by_form = memory.records.setdefault(state.record, {}) if state.record else {}
        self.sizes, self.facts = by_form.setdefault(self.root.block, (Sizes(self.block), {}))

    def node(self, path: str) -> "Node":
        """The one that holds a row, a control or a ``PATH#NUMBER``. For what is not there, the nearest around it."""
        node = self.root
        for step in way_to(self.state, path)[1:]:
            inner = (part.children.row(step.repeat, step.position) for part in node.parts())
            if (found := next(filter(None, inner), None)) is None:
                break
            node = found
        return next((part for part in node.parts() if part.holds(path.removeprefix(node.at.path))), node)


def remembered(function: Callable[["Node"], T]) -> Callable[["Node"], T]:
    """What is found out about a row that is as it was stored also holds in the next request."""

    @wraps(function)
    def recall(node: "Node") -> T:
        if not node.is_as_stored:
            return function(node)
        facts: dict[Any, T] = node.tree.facts
        if (key := (function, node.block, node.row.original.element)) not in facts:
            facts[key] = function(node)
        return facts[key]

    return recall


class Position(NamedTuple):
    """Of a row: among those of its repeater, and in the whole list, which may mingle several kinds."""

    repeat: Repeat
    number: int
    is_first: bool
    is_last: bool


class Node:
    def __init__(
        self,
        tree: Tree,
        parent: "Node | None",
        block: Block,
        row: Row,
        position: Position | None = None,
        is_locked: bool = False,
        place: int = 0,
    ) -> None:
        self.tree, self.parent, self.block, self.row = tree, parent, block, row
        self.position, self.is_locked = position, is_locked
        #: Among its parent's children.
        self.place = place
        if tree.postponed and (position or not parent):
            tree.postponed.note(position.repeat.scope if position else tree.state.form.scope, row)

    @cached_property
    def at(self) -> At:
        if self.parent is None:
            return At(self.tree.state.form.name, self.tree.id)
        if self.position is None:
            return self.parent.at
        outer, (repeat, n, _, _) = self.parent.at, self.position
        return At(outer.path + repeat.row_suffix(n), row_id(outer.id, repeat, self.row), str(n + 1), repeat, outer)

    @property
    def key(self) -> str:
        """What ``Tree.node`` finds it by."""
        return f"{self.at.path}#{self.block.number}" if self.block.number else self.at.path

    @property
    def id(self) -> str:
        return f"{self.at.id}-b{self.block.number or ''}" if self.position is None else self.at.id

    @cached_property
    def name(self) -> str:
        if self.parent is None:
            return self.at.path.lstrip("/").partition("[")[0]
        return name_in(self.position.repeat) if self.position else self.block.name

    @cached_property
    def local_name(self) -> str:
        return self.name.rpartition(":")[2]

    @property
    def label(self) -> Label:
        return (self.position.repeat.label if self.position else self.block.label) or label_from_name(self.name)

    @property
    def hint(self) -> Label | None:
        return self.parent.block.hints.get(self.position.repeat) if self.parent and self.position else self.block.hint

    def size(self, most: int) -> int:
        """In lines. Beyond ``most`` it is not exact."""
        return self.tree.sizes.of(self.block, self.row.original, most)

    def exceeds(self, lines: int) -> bool:
        return self.size(lines) > lines

    @cached_property
    def is_as_stored(self) -> bool:
        return not (self.row.original.element is None or self.tree.state.form.has_rules or self.row.is_changed())

    @property
    def count(self) -> int:
        """Of the rows of its kind beside it, and itself."""
        return len(self.parent.row.rows[self.position.repeat.index]) if self.parent and self.position else 1

    @cached_property
    def boxes(self) -> list[Box]:
        return [box for box in self.block.boxes if self.passes(box.gate)]

    @cached_property
    def children(self) -> "Children":
        return Children(self)

    @cached_property
    def is_marc_field(self) -> bool:
        return self.local_name in ("datafield", "controlfield") and self.attribute("tag") is not None

    @cached_property
    def is_wrapper(self) -> bool:
        if self.block.has_value or len(self.children) != 1 or self.is_marc_field:
            return False
        ends_in_value = self.children[0].chain[-1].block.has_value
        # The root's line is a heading, and two groups with attributes of their own would be hard to tell apart.
        return self.parent is not None if ends_in_value else not self.boxes

    @cached_property
    def chain(self) -> list["Node"]:
        """Those that share its line: a wrapper with one child has none of its own."""
        return [self, *self.children[0].chain] if self.is_wrapper else [self]

    @property
    def head(self) -> "Node":
        """The one whose line it is on."""
        return self.parent.head if self.parent and (self.parent.is_wrapper or self.parent.is_marc_field) else self

    @property
    def below(self) -> Sequence["Node"]:
        """Those on the lines under its own."""
        last = self.chain[-1]
        return [] if last.is_marc_field else last.children

    def lineage(self) -> list["Node"]:
        """The heads of the lines from the root's to its own."""
        head = self.head
        return [*head.parent.lineage(), head] if head.parent else [head]

    def parts(self) -> Iterator["Node"]:
        """Itself, and the labelled parts of the same row within it."""
        yield self
        for child in self.children.blocks():
            yield from child.parts()

    def holds(self, suffix: str) -> bool:
        """Whether a control, a number or a list that can get rows is its own."""
        numbers = [self.block.number, *(str(getattr(box.component, "number", "")) for box in self.boxes)]
        for gate in (self.block.gate, *(box.gate for box in self.boxes)):
            numbers += [str(gate.optional.number)] if gate.optional else []
        return (
            any(number and suffix == f"#{number}" for number in numbers)
            or any(suffix in (field.suffix, field.suffix + "#") for field in self.fields() if suffix)
            or any(isinstance(part, Repeat) and suffix == part.suffix for part, _ in self.block.offers)
        )

    def fields(self) -> Iterator[Field]:
        return (box.component for box in self.boxes if isinstance(box.component, Field))

    def attribute(self, name: str) -> Field | None:
        return next((field for field in self.fields() if field.path.attribute == name), None)

    def passes(self, gate: Gate) -> bool:
        if gate.guards and self._is_tripped(gate, "relevant"):
            return False
        return gate.optional is None or self.shows(gate.optional)

    def shows(self, optional: Optional) -> bool:
        row, members = self.row, optional.members
        if (always := _ALWAYS_SHOWN.get(self.local_name)) and all(part.path.attribute in always for part in members):
            return True
        # Most are attributes that the element lacks, of which TEI has dozens on each line.
        if len(members) == 1 and isinstance(members[0], Field) and row.notes is NO_NOTES and not row.problems:
            return bool(row.values[members[0].index] or row.original.values[members[0].index])
        warned = (part.index in row.notes.warnings for part in members if isinstance(part, Field))
        return (
            is_shown(optional, row, self.tree.blanks)
            or any(warned)
            or bool(row.problems and count_problems(members, row))
        )

    def locks(self, gate: Gate) -> bool:
        return self.is_locked or (bool(gate.guards) and self._is_tripped(gate, "readonly"))

    def _is_tripped(self, gate: Gate, kind: str) -> bool:
        return any(guard.kind == kind and guard in self.row.notes.tripped for guard in gate.guards)


class Children(Sequence[Node]):
    """Each is made when it is asked for, so that a list of 20,000 costs no more than what is shown of it."""

    def __init__(self, parent: Node) -> None:
        self._parent, self._length = parent, 0
        self._made: dict[int, Node] = {}
        self._orders: dict[int, list[tuple[Repeat, int]]] = {}
        #: Each item that shows, with the place of its first line and the number of its lines.
        self._runs: list[tuple[int, int, Block | Rows]] = []
        lists = parent.row.rows if parent.row.is_unfolded else parent.row.original.rows
        for item in parent.block.items:
            count = 1 if isinstance(item, Block) else sum(len(lists[repeat.index]) for repeat in item.repeats)
            if count and parent.passes(item.gate):
                self._runs.append((self._length, count, item))
                self._length += count

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, place: int) -> Node: ...

    @overload
    def __getitem__(self, place: slice) -> list[Node]: ...

    def __getitem__(self, place: int | slice) -> Node | list[Node]:
        if isinstance(place, slice):
            return [self[each] for each in range(self._length)[place]]
        place = range(self._length)[place]
        return self._made.get(place) or self._made.setdefault(place, self._make(place))

    def blocks(self) -> list[Node]:
        return [self[start] for start, _, item in self._runs if isinstance(item, Block)]

    def row(self, repeat: Repeat | None, number: int) -> Node | None:
        for start, _, item in self._runs:
            if repeat and isinstance(item, Rows) and repeat in item.repeats:
                order = self._order(start, item)
                return self[start + (order.index((repeat, number)) if order else number)]
        return None

    def _make(self, place: int) -> Node:
        parent, (start, count, item) = self._parent, next(run for run in self._runs if place < run[0] + run[1])
        tree, row, is_locked, n = parent.tree, parent.row, parent.locks(item.gate), place - start
        if isinstance(item, Block):
            return Node(tree, parent, item, row, None, is_locked, place)
        repeat, number = order[n] if (order := self._order(start, item)) else (self._kinds(item)[0], n)
        position, inner = Position(repeat, number, n == 0, n == count - 1), row.rows[repeat.index][number]
        return Node(tree, parent, tree.block(repeat.scope), inner, position, is_locked, place)

    def _kinds(self, rows: Rows) -> list[Repeat]:
        return [repeat for repeat in rows.repeats if self._parent.row.rows[repeat.index]]

    def _order(self, start: int, rows: Rows) -> list[tuple[Repeat, int]]:
        """Empty if all are of one kind."""
        if start not in self._orders:
            mix = rows.holder if isinstance(rows.holder, Mix) and len(self._kinds(rows)) > 1 else None
            self._orders[start] = entries(mix, self._parent.row) if mix else []
        return self._orders[start]
