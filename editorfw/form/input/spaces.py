"""Where the spaces at the edges of a typed value count: under ``xml:space="preserve"``, and in MARC's fixed fields."""

import re
from typing import NamedTuple

from editorfw.definition.components.scopes import Field, Repeat, Scope, Trail
from editorfw.document.parser import Element
from editorfw.document.paths import XML_NAMESPACE, Pattern, local_name
from editorfw.form.state import Row

_SPACE = f"{{{XML_NAMESPACE}}}space"
_INDICATOR = re.compile(r"ind[1-9]")

#: The rows around a row, from the root inward, each with the repeater that leads on.
Around = list[tuple[Scope, Row, Repeat]]


class _Nest(NamedTuple):
    """A row, the way to it from the row around it, and that row."""

    scope: Scope
    row: Row
    trail: Trail = ()
    outer: "_Nest | None" = None


def spaces_count(field: Field, scope: Scope, row: Row, around: Around) -> bool:
    if not field.control.trims:
        return True
    outer: _Nest | None = None
    way: Trail = ()
    for outer_scope, outer_row, repeat in around:
        outer, way = _Nest(outer_scope, outer_row, way, outer), repeat.trail
    nest, trail = _Nest(scope, row, way, outer), field.trail or way
    name = local_name(trail[-1][0].pattern.tag) if trail else ""
    # MARC has several namespaces, and often none.
    if attribute := field.path.attribute:
        return name == "datafield" and bool(_INDICATOR.fullmatch(attribute))
    return name in ("leader", "controlfield") or _inherited(nest, field.trail) == "preserve"


def _inherited(nest: _Nest, trail: Trail) -> str | None:
    """The xml:space that holds at the end of a trail, once the form is saved."""
    top = nest.row.original.element
    elements = [top]
    for branch, position in trail:
        found = [] if (parent := elements[-1]) is None else branch.select(parent)
        elements.append(found[position - 1] if position <= len(found) else None)
    for depth in reversed(range(len(trail) + 1)):
        if setting := _own(nest, trail[:depth], elements[depth]):
            return setting
    if nest.outer:
        return _inherited(nest.outer, nest.trail[:-1])
    return None if top is None else next(filter(None, (outer.get(_SPACE) for outer in top.iterancestors())), None)


def _own(nest: _Nest, trail: Trail, element: Element | None) -> str | None:
    for field in nest.scope.editable:
        if field.path.attribute == _SPACE and field.trail == trail:
            return str(nest.row.values[field.index])
    if element is not None:
        return element.get(_SPACE)
    hidden = (each.value for each in nest.scope.hiddens if each.path.attribute == _SPACE and each.trail == trail)
    way = trail or nest.trail
    return next(hidden, None) or (_stated(way[-1][0].pattern) if way else None)


def _stated(pattern: Pattern) -> str | None:
    own = (each for each in pattern.predicates if not (each.negated or each.children))
    return next((each.value for each in own if each.attribute == _SPACE), None)
