"""The rows that several versions of a record have in common. They have the same problems in each."""

from collections import Counter
from collections.abc import Iterable
from functools import reduce
from hashlib import sha256
from operator import and_

from lxml import etree

from editorfw.definition.components.scopes import Scope
from editorfw.form.state import Original, State

_Stored = tuple[Scope, Original]


def shared_rows(states: list[State]) -> set[Original]:
    """The outermost ones, in all the states. There are none if a row's problems can depend on what is outside it."""
    form, shared = states[0].form, set[Original]()
    looks_around = form.has_rules or any(not each.is_pair for scope in form.scopes for each in scope.conditions)
    entities = [state.record and state.record.entities for state in states]
    if looks_around or len(states) < 2 or any(each != entities[0] for each in entities):
        return shared
    levels = [[(form.scope, state.root.original)] for state in states]
    while any(levels):
        keyed = [list(_rows_in(level)) for level in levels]
        common = reduce(and_, (Counter(key for key, _ in rows if key) for rows in keyed))
        levels = []
        for rows in keyed:
            left = common.copy()
            levels.append([])
            for key, stored in rows:
                if key and left[key]:
                    left[key] -= 1
                    shared.add(stored[1])
                else:
                    levels[-1].append(stored)
    return shared


def _rows_in(level: list[_Stored]) -> Iterable[tuple[tuple[Scope, bytes] | None, _Stored]]:
    """Each with what it is known by. More is asked of the first in a list, so that is always looked at."""
    for scope, outer in level:
        for repeat in scope.repeats:
            for n, row in enumerate(outer.rows[repeat.index]):
                source = etree.tostring(row.element, with_tail=False) if n and row.element is not None else None
                yield (repeat.scope, sha256(source).digest()) if source else None, (repeat.scope, row)
