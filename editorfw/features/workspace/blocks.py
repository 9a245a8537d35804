"""A scope's components regrouped by element: what stands on its line, what comes below it, and what can be added."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from editorfw.definition.components.layout import Caption, Cell, Component, Direction, Panel, Spacer, Words
from editorfw.definition.components.regions import AddMenu, Guard, Mix, Optional, Page, Pages, Section
from editorfw.definition.components.scopes import Bound, Expression, Field, Repeat, Scope
from editorfw.definition.labels import Label
from editorfw.schema.model import Kind


class Gate(NamedTuple):
    """What decides whether something shows."""

    optional: Optional | None = None
    guards: tuple[Guard, ...] = ()


class Box(NamedTuple):
    """A control on a line, or whatever else a definition puts there."""

    component: Component
    gate: Gate
    #: The label of an attribute. The element's own value has none.
    caption: Caption | None = None


class Rows(NamedTuple):
    holder: Repeat | Mix
    repeats: list[Repeat]
    gate: Gate


@dataclass(eq=False)
class Block:
    """A row, or a labelled part of one."""

    #: Tells the parts of a row apart. Empty for the row itself.
    number: str = ""
    label: Label | None = None
    hint: Label | None = None
    #: As paths spell its element.
    name: str = ""
    gate: Gate = field(default_factory=Gate)
    summary: Expression | None = None
    boxes: list[Box] = field(default_factory=list)
    items: list["Block | Rows"] = field(default_factory=list)
    offers: list[tuple[Optional | Repeat, Gate]] = field(default_factory=list)
    hints: dict[Repeat, Label] = field(default_factory=dict)
    #: By the type of the row's element, what rules out each offer. It is filled on demand.
    rivals: dict[Kind, Mapping[Optional | Repeat, list[Bound]]] = field(default_factory=dict)

    @cached_property
    def has_value(self) -> bool:
        return any(box.caption is None for box in self.boxes)

    @cached_property
    def repeats(self) -> list[Repeat]:
        return [repeat for item in self.items if isinstance(item, Rows) for repeat in item.repeats]


def block_of(scope: Scope) -> Block:
    block, body = Block(), scope.body
    # The row's line is the heading that a section around all of it would give.
    if len(body) == 1 and isinstance(section := body[0], Section):
        block.summary, body = section.summary, section.children
    _sort(body, block, Gate(), 0)
    return block


def name_in(part: Bound) -> str:
    return part.path.segments[-1].partition("[")[0] if part.path.segments else ""


def _sort(components: Iterable[Component], block: Block, gate: Gate, depth: int) -> None:
    """``depth`` is the number of steps from the row's element to the block's."""
    for part in components:
        match part:
            case Guard():
                _sort(part.children, block, gate._replace(guards=(*gate.guards, part)), depth)
            case Optional():
                block.offers += [] if part.lazy_repeat or not _can_be_filled(part) else [(part, gate)]
                _sort(part.children, block, gate if part.lazy_repeat else gate._replace(optional=part), depth)
            case Mix() | Repeat():
                _add_rows(part, block, gate)
            case Caption():
                _sort_caption(part, block, gate, depth)
            case Section() | Page():
                _nest(part.children, Block(str(part.number), part.label, gate=gate), block, depth)
                if isinstance(part, Section) and isinstance(made := block.items[-1], Block):
                    made.summary = part.summary
            case Panel() | Cell() | Direction() | Pages():
                _sort(part.children, block, gate, depth)
            case Field() if part.label and part.label is not block.label:
                # In the classic style, the words beside a control are its label.
                own = Block(f"f{part.index}", part.label, name=name_in(part), gate=gate, boxes=[Box(part, Gate())])
                block.items.append(own)
            case Words() if part.names is not None:
                pass
            case _ if not isinstance(part, AddMenu | Spacer):
                block.boxes.append(Box(part, gate))


def _sort_caption(caption: Caption, block: Block, gate: Gate, depth: int) -> None:
    bound = [part for part in caption.walk() if isinstance(part, Bound)]
    only = bound[0] if len(bound) == 1 and bound[0] in caption.children else None
    if isinstance(only, Field) and only.path.attribute and len(only.path.steps) == depth:
        block.boxes += [Box(part, gate, caption) for part in caption.children]
    elif isinstance(only, Repeat) or not caption.label:
        block.hints |= {only: caption.hint} if isinstance(only, Repeat) and caption.hint else {}
        _sort(caption.children, block, gate, depth)
    else:
        _nest(caption.children, Block(str(caption.number), caption.label, caption.hint, gate=gate), block, depth)


def _nest(components: list[Component], inner: Block, outer: Block, depth: int) -> None:
    bound = [part for component in components for part in component.walk() if isinstance(part, Bound)]
    # A repeater's last step is its rows' own.
    trails = [part.trail[:-1] if isinstance(part, Repeat) else part.trail for part in bound]
    shared = [len(set(steps)) == 1 for steps in zip(*trails, strict=False)]
    own_depth = [*shared, False].index(False)
    if own_depth > depth:
        # Further shared steps lead to an only child, which has a label of its own.
        is_direct = any(part in components for part in bound)
        own_depth = own_depth if is_direct else depth + 1
        inner.name = bound[0].path.segments[own_depth - 1].partition("[")[0]
    _sort(components, inner, Gate(), own_depth)
    outer.items.append(inner)


def _add_rows(holder: Mix | Repeat, block: Block, gate: Gate) -> None:
    repeats = holder.repeats if isinstance(holder, Mix) else [holder]
    block.items.append(Rows(holder, repeats, gate))
    block.offers += [(repeat, gate) for repeat in repeats if repeat.plus_minus and repeat.buttons != "hidden"]
    if isinstance(holder, Mix):
        block.hints |= {repeat: caption.hint for repeat, caption in holder.captions.items() if caption.hint}


def _can_be_filled(part: Optional) -> bool:
    return bool(AddMenu(parts=[part], mixes=[]).offered)
