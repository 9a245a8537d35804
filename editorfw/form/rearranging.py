"""Adding, removing and moving rows, and taking a removal back."""

from typing import NamedTuple

from editorfw.form.blanks import Blanks
from editorfw.form.carrying import Seal, carried_row
from editorfw.form.posting import BadPost, Posted, take_row
from editorfw.form.reading import MAX_NESTING
from editorfw.form.state import ADDED, FILLER, Original, Row, RowList, State

VERBS = ("add", "remove", "up", "down")


class Removal(NamedTuple):
    """A removed row as it was. It can be put back as long as no other row has moved."""

    #: The repeater's name.
    name: str
    position: int
    mark: str
    fields: list[tuple[str, str]]


def rearrange(state: State, verb: str, path: str, blanks: Blanks) -> str:
    """Returns the path of the row that should have the focus afterwards."""
    listed, index = find_row(state, path)
    repeat, rows = listed.repeat, listed.rows
    if verb == "add":
        if len(rows) < repeat.maximum and _depth(state, listed) < MAX_NESTING:
            index = min(index + 1, len(rows))
            rows.insert(index, Row(Original(*blanks.with_defaults(repeat.scope)), ADDED))
    elif verb == "remove":
        del rows[index : index + 1]
        rows += [Row(filler, FILLER) for filler in blanks.fillers(repeat, len(rows))]
        index = max(0, min(index, len(rows) - 1))
    elif 0 <= (other := index + (1 if verb == "down" else -1)) < len(rows) > index:
        rows[index], rows[other], index = rows[other], rows[index], other
    return _bring_into_view(listed, index)


def removal_of(listed: RowList, index: int, seal: Seal) -> Removal:
    row, path = listed.rows[index], listed.base + listed.repeat.row_suffix(index)
    return Removal(
        listed.base + listed.repeat.suffix, index, row.mark, list(carried_row(listed.repeat, row, path, seal))
    )


def undo(state: State, removal: Removal, posted: Posted, blanks: Blanks) -> str:
    """``posted`` holds the removal's fields. Returns the row's path."""
    listed, _ = find_row(state, removal.name)
    repeat, rows = listed.repeat, listed.rows
    originals = {str(n): original for n, original in enumerate(listed.outer.original.rows[repeat.index])}
    make = blanks.with_defaults if removal.mark.startswith(ADDED) else blanks.filler
    index = min(removal.position, len(rows))
    if all(row.mark != removal.mark for row in rows):
        if 0 < len(rows) == repeat.minimum and rows[-1].mark.startswith(FILLER) and not rows[-1].is_changed():
            rows.pop()
        index = min(index, len(rows))
        rows.insert(index, Row(originals.get(removal.mark) or Original(*make(repeat.scope)), removal.mark))
        take_row(repeat.scope, rows[index], listed.base + repeat.row_suffix(removal.position), posted, blanks)
    return _bring_into_view(listed, index)


def find_row(state: State, path: str) -> tuple[RowList, int]:
    for listed in state.row_lists():
        if path.startswith(listed.base):
            for index in range(len(listed.rows) or 1):
                if listed.base + listed.repeat.row_suffix(index) == path:
                    return listed, index
    raise BadPost(f'the form has no row "{path[:200]}"')


def _bring_into_view(listed: RowList, index: int) -> str:
    if size := listed.repeat.page_size:
        listed.outer.own_notes().view[listed.repeat.number] = index // size * size
    return listed.base + listed.repeat.row_suffix(index)


def _depth(state: State, listed: RowList) -> int:
    return sum(f"{listed.base}/".startswith(f"{path}/") for path, _, _ in state.walk())
