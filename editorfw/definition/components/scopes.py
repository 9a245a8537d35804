"""Which control belongs to which node.

A Scope is what one element is edited with: the root, or a row of a repeater. Its paths share a tree of
Places (elements) and Branches (the children that one pattern matches).
"""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from lxml import etree

from editorfw.definition.components.layout import Caption, Component
from editorfw.definition.conditions.condition import Condition
from editorfw.definition.controls import Control
from editorfw.definition.diagnostics import Origin
from editorfw.definition.labels import Label
from editorfw.document.parser import Element
from editorfw.document.paths import Path, Pattern

if TYPE_CHECKING:
    from editorfw.definition.components.regions import Guard, Mix, Region


class Order(NamedTuple):
    """Where a value comes in a new document: by its cells' numbers, then by its place in the definition."""

    numbers: tuple[float, ...] = ()
    sequence: int = 0

    def within(self, outer: tuple[float, ...]) -> "Order":
        return Order(outer + self.numbers, self.sequence)


LAST = Order((float("inf"),))


class Place:
    def __init__(self) -> None:
        #: Controls on the text or an attribute of this element.
        self.fields: list[Field] = []
        #: The attributes that hidden defaults fill; None is the text.
        self.hidden: set[str | None] = set()
        #: By tag, with the most predicates first.
        self.branches: dict[str, list[Branch]] = {}
        self.order = LAST
        #: Whether a control lies at or below it, and not only hidden defaults.
        self.controlled = False

    def branch(self, pattern: Pattern) -> "Branch":
        rivals = self.branches.setdefault(pattern.tag, [])
        found = next((branch for branch in rivals if branch.pattern == pattern), None)
        if found is None:
            rivals.append(found := Branch(pattern, rivals))
            rivals.sort(key=lambda branch: -len(branch.pattern.predicates))
        return found

    @cached_property
    def plain_children(self) -> dict[object, "Field"] | None:
        """The control for each child's text by its tag, if that is all there is here. Many rows are like that."""
        fields = {tag: rivals[0].only_text for tag, rivals in self.branches.items()}
        is_plain = all(len(rivals) == 1 and not rivals[0].pattern.predicates for rivals in self.branches.values())
        return {tag: f for tag, f in fields.items() if f} if is_plain and all(fields.values()) else None

    def assign(self, element: Element) -> dict["Branch", list[Element]]:
        """The children that belong to each branch with a control. No child belongs to two."""
        found: dict[Branch, list[Element]] = {}
        branches = self.branches
        for child in element:
            for branch in branches.get(child.tag, ()):  # type: ignore[arg-type]
                if branch.controlled and (not branch.pattern.predicates or branch.pattern.accepts(child)):
                    if branch in found:
                        found[branch].append(child)
                    else:
                        found[branch] = [child]
                    break
        return found


class Branch:
    def __init__(self, pattern: Pattern, rivals: list["Branch"]) -> None:
        self.pattern = pattern
        self.places: dict[int, Place] = {}
        self.repeats: list[Repeat] = []
        #: Controls whose several values are several elements.
        self.lists: list[Field] = []
        self.order = LAST
        self.controlled = False
        self._rivals = rivals

    @cached_property
    def only_text(self) -> "Field | None":
        """The control for the first match's text, if nothing else lies here. Most branches are like that."""
        place = self.places.get(1)
        if place is None or len(self.places) > 1 or self.repeats or self.lists or place.branches:
            return None
        field = place.fields[0] if len(place.fields) == 1 else None
        return field if field and not field.path.attribute and not field.control.multiple else None

    def select(self, parent: Element) -> list[Element]:
        found = self.pattern.select(parent)
        if self.controlled:
            for rival in self._rivals[: self._rivals.index(self)]:
                if rival.controlled:
                    found = [element for element in found if not rival.pattern.accepts(element)]
        return found

    def order_at(self, position: int) -> Order:
        return self.places[position].order if position in self.places and not self.repeats else self.order


#: The way from a scope's element down to a node: each step's branch and position.
Trail = tuple[tuple[Branch, int], ...]


class Expression(NamedTuple):
    """An XPath, and the way to the element that it is evaluated on."""

    xpath: etree.XPath
    text: str
    path: Path
    trail: Trail


@dataclass(eq=False, kw_only=True)
class Bound(Component):
    path: Path
    order: Order
    origin: Origin
    index: int = 0
    trail: Trail = ()
    #: What follows the row's path in the name of the control.
    suffix: str = ""
    label: Label | None = None
    #: Whether the label also names other controls.
    shares_label: bool = False
    #: Whether a new record that starts from a stored one takes its value.
    keep: bool = False
    #: Whether it lies in a part that shows only on request, and so has no default until then.
    is_optional: bool = False
    #: The number of the caption whose hint describes it.
    hint: int | None = None


@dataclass(eq=False, kw_only=True)
class Field(Bound):
    control: Control
    #: The element that holds the value.
    place: Place = field(default_factory=Place)
    calculation: Expression | None = None

    @cached_property
    def has_validator(self) -> bool:
        return any(condition.validator for condition in self.control.conditions)

    @property
    def repeats_element(self) -> bool:
        return self.control.multiple and bool(self.trail)


@dataclass(eq=False, kw_only=True)
class Repeat(Bound):
    template = "repeater"
    #: Unique in the form.
    number: int
    scope: "Scope"
    #: How many rows there are at least, and how many a new row or document starts with.
    minimum: int
    initial: int
    #: Whether a row is written even if it is blank.
    allows_empty: bool
    mix: "Mix | None" = None
    maximum: int
    lazy: bool
    #: How many rows show at a time; 0 for all.
    page_size: int
    buttons: str
    plus_minus: bool
    arrows: bool

    @property
    def offset(self) -> int:
        """How many matches come before the first row."""
        return self.trail[-1][1] - 1

    @property
    def look(self) -> str:
        """Rows of labelled fields get a box, whose whole width a deep one leaves to its own rows."""
        captions = [part for component in self.scope.body for part in component.walk() if isinstance(part, Caption)]
        is_own_text = any(not field.path.segments and field.label is None for field in self.scope.fields)
        if (captions or self.scope.mixes) and not (
            is_own_text and all(field.is_optional for field in self.scope.fields[1:])
        ):
            return "deep" if self.scope.repeats and not is_own_text else "boxed"
        return "wide" if any(field.control.stretches for field in self.scope.fields) else "narrow"

    def row_suffix(self, index: int) -> str:
        return f"{self._stem}[{index + self.offset + 1}]" if index else self.suffix

    @cached_property
    def _stem(self) -> str:
        return re.sub(r"\[\s*\d+\s*\]$", "", self.suffix)


@dataclass(eq=False)
class Hidden:
    path: Path
    value: str
    order: Order
    origin: Origin
    #: Whether it waits for its element in a new document too.
    is_optional: bool = False
    trail: Trail = ()

    @cached_property
    def owner(self) -> Trail:
        """The way to the element with which the default comes and goes: the deepest that controls edit."""
        for depth in range(len(self.trail), 0, -1):
            branch, position = self.trail[depth - 1]
            if branch.repeats or branch.lists or branch.places[position].controlled:
                return self.trail[:depth]
        return ()


@dataclass(eq=False)
class PanelCondition:
    condition: Condition
    trail: Trail
    #: The fields that are marked when it fails: the two that are compared, or else all in the panel.
    fields: list[Field]
    is_pair: bool = False
    operator: str = ""


class Scope:
    def __init__(self) -> None:
        self.body: list[Component] = []
        self.place = Place()
        self.fields: list[Field] = []
        self.repeats: list[Repeat] = []
        self.hiddens: list[Hidden] = []
        self.conditions: list[PanelCondition] = []
        self.mixes: list[Mix] = []
        self.guards: list[Guard] = []
        #: The parts that users open and choose, by their numbers.
        self.regions: dict[int, Region] = {}
        #: Lists whose items lie under the value of an expression.
        self.dependent: list[tuple[Field, Expression]] = []

    @property
    def parts(self) -> list[Bound]:
        return [*self.fields, *self.repeats]

    @cached_property
    def calculated(self) -> list[Field]:
        return [field for field in self.fields if field.calculation]

    @cached_property
    def padded(self) -> list[Repeat]:
        return [repeat for repeat in self.repeats if repeat.minimum]

    @cached_property
    def written(self) -> list[Field]:
        return self.editable + self.calculated

    @cached_property
    def conditioned(self) -> list[Field]:
        return [field for field in self.written if field.control.conditions]

    @cached_property
    def editable(self) -> list[Field]:
        return [field for field in self.fields if not field.control.read_only]

    @cached_property
    def typed(self) -> bool:
        own = any(field.control.typed for field in self.editable)
        return own or any(repeat.scope.typed for repeat in self.repeats if not repeat.lazy)

    def add_field(self, field: Field) -> None:
        field.index, field.suffix = len(self.fields), field.path.spelling
        field.trail, field.place = self.reach(field.path, field.order, controlled=True)
        self.fields.append(field)
        (field.trail[-1][0].lists if field.repeats_element else field.place.fields).append(field)

    def add_repeat(self, repeat: Repeat) -> None:
        repeat.index, repeat.suffix = len(self.repeats), repeat.path.spelling
        repeat.trail, _ = self.reach(repeat.path, repeat.order, controlled=True)
        self.repeats.append(repeat)
        repeat.trail[-1][0].repeats.append(repeat)

    def add_hidden(self, hidden: Hidden) -> None:
        hidden.trail, place = self.reach(hidden.path, hidden.order)
        place.hidden.add(hidden.path.attribute)
        self.hiddens.append(hidden)

    def reach(self, path: Path, order: Order = LAST, *, controlled: bool = False) -> tuple[Trail, Place]:
        place, trail = self.place, []
        for pattern, position in path.steps:
            branch = place.branch(pattern)
            place = branch.places.setdefault(position, Place())
            trail.append((branch, position))
            for part in (branch, place):
                part.order = min(part.order, order)
                part.controlled |= controlled
        return tuple(trail), place
