"""Adding, removing and moving rows, and taking a removal back."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import NamedTuple

from editorfw.definition.components.scopes import Repeat
from editorfw.document.parser import Element
from editorfw.form.blanks import Blanks
from editorfw.form.input.hidden_fields import Seal, carried_row
from editorfw.form.input.posts import BadPost, Posted, take_row
from editorfw.form.reader import MAX_NESTING
from editorfw.form.row_order import entries, kinds, set_order, spelled_order, take_order
from editorfw.form.state import FILLER, Row, RowList, State, positions_among, rows_from
from editorfw.form.view import way_to

#: Given the tags from the root to a parent, those of its children, and a further one: before which child that can go.
Placing = Callable[[Sequence[str], Sequence[str], str], int]


class Removal(NamedTuple):
    """A removed row as it was. It can be put back as long as no other row has moved."""

    #: The repeater's name.
    name: str
    position: int
    mark: str
    fields: list[tuple[str, str]]
    #: In a choice, the repeaters of all its rows. An earlier release has listed their numbers.
    order: str | list[int]


def rearrange(state: State, verb: str, path: str, blanks: Blanks, placing: Placing | None = None) -> str:
    """Returns the path of the row that should have the focus afterwards. ``placing`` is a schema's."""
    listed, index = find_row(state, path)
    repeat, rows = listed.repeat, listed.rows
    # Without a choice around it, a repeater's rows are a list of one kind.
    order = kinds(repeat.mix, listed.outer) if repeat.mix else [repeat] * len(rows)
    places = [n for n, kind in enumerate(order) if kind is repeat] if repeat.mix else range(len(rows))
    place = places[index] if rows else len(order)
    if verb in ("add", "append"):
        if len(rows) < repeat.maximum and _depth(state, listed) < MAX_NESTING:
            place = min(place + 1, len(order)) if verb == "add" else len(order)
            if placing and repeat.mix and (verb == "append" or not rows):
                parent = _tags_toward(state, listed)[:-1]
                place = placing(parent, [_tag(kind) for kind in order], _tag(repeat))
            index = bisect_left(places, place)
            rows.insert(index, blanks.new_row(repeat.scope))
            order.insert(place, repeat)
    elif verb == "remove" and rows:
        del rows[index], order[place]
        rows += [Row(filler, FILLER) for filler in blanks.fillers(repeat, len(rows))]
        index, place = max(0, min(index, len(rows) - 1)), max(0, min(place, len(order) - 1))
    elif rows and 0 <= (other := place + (step := 1 if verb == "down" else -1)) < len(order):
        if order[other] is repeat:
            rows[index], rows[index + step], index = rows[index + step], rows[index], index + step
        order[place], order[other], place = order[other], order[place], other
    if repeat.mix:
        set_order(repeat.mix, listed.outer, order)
    return _bring_into_view(listed, index, place)


def removal_of(listed: RowList, index: int, seal: Seal) -> Removal:
    row, path = listed.rows[index], listed.base + listed.repeat.row_suffix(index)
    order = spelled_order(listed.repeat.mix, listed.outer) if listed.repeat.mix else ""
    return Removal(
        listed.base + listed.repeat.suffix, index, row.mark, list(carried_row(listed.repeat, row, path, seal)), order
    )


def undo(state: State, removal: Removal, posted: Posted, blanks: Blanks) -> str:
    """``posted`` holds the removal's fields. Returns the row's path."""
    listed, _ = find_row(state, removal.name)
    repeat, rows = listed.repeat, listed.rows
    originals = {str(n): original for n, original in enumerate(listed.outer.original.rows[repeat.index])}
    index = min(removal.position, len(rows))
    if all(row.mark != removal.mark for row in rows):
        if 0 < len(rows) == repeat.minimum and rows[-1].mark.startswith(FILLER) and not rows[-1].is_changed():
            rows.pop()
        index = min(index, len(rows))
        stored = originals.get(removal.mark)
        rows.insert(index, Row(stored, removal.mark) if stored else blanks.new_row(repeat.scope, removal.mark))
        take_row(repeat.scope, rows[index], listed.base + repeat.row_suffix(removal.position), posted, blanks)
    if repeat.mix:
        order = removal.order
        take_order(repeat.mix, listed.outer, order if isinstance(order, str) else " ".join(map(str, order)))
    return _bring_into_view(
        listed, index, entries(repeat.mix, listed.outer).index((repeat, index)) if repeat.mix else index
    )


def find_row(state: State, path: str) -> tuple[RowList, int]:
    for base, scope, outer in state.walk_toward(path):
        for repeat in scope.repeats if path.startswith(base) else ():
            for index in positions_among({path}, base, repeat, len(outer.rows[repeat.index]) or 1):
                return RowList(base, repeat, outer), index
    raise BadPost(f'the form has no row "{path[:200]}"')


def rows_toward(state: State, element: Element) -> list[tuple[RowList, int]]:
    """Each row on the way to the one that an element is, that one last. Empty if it is no row."""
    around, way = {element, *element.iterancestors()}, []
    path, scope, outer = state.form.name, state.form.scope, state.root
    while outer.original.element is not element:
        found = ((RowList(path, each, outer), n) for each in scope.repeats for n, _ in rows_from(around, each, outer))
        if (step := next(found, None)) is None:
            return []
        way.append(step)
        path, scope, outer = path_of(*step), step[0].repeat.scope, step[0].rows[step[1]]
    return way


def path_of(listed: RowList, index: int) -> str:
    return listed.base + listed.repeat.row_suffix(index)


def _bring_into_view(listed: RowList, index: int, place: int) -> str:
    pager = listed.repeat.mix or listed.repeat
    if pager.page_size and (place >= pager.page_size or pager.number in listed.outer.notes.view):
        listed.outer.own_notes().view[pager.number] = place // pager.page_size * pager.page_size
    return listed.base + listed.repeat.row_suffix(index)


def _depth(state: State, listed: RowList) -> int:
    return sum(f"{listed.base}/".startswith(f"{path}/") for path, _, _ in state.walk_toward(listed.base))


def _tag(repeat: Repeat) -> str:
    return repeat.path.steps[-1].pattern.tag


def _tags_toward(state: State, listed: RowList) -> list[str]:
    """From the root to the rows of a list, each with the ``xsi:type`` that its path states."""
    around = [step.repeat for step in way_to(state, listed.base) if step.repeat]
    way = [state.form.root, *(step.pattern for repeat in (*around, listed.repeat) for step in repeat.path.steps)]
    return [" ".join([each.tag, *(p.type_name for p in each.predicates if p.type_name)]) for each in way]
