"""Adding, removing and moving rows."""

from editorfw.form.blanks import Blanks
from editorfw.form.posting import BadPost
from editorfw.form.reading import MAX_NESTING
from editorfw.form.state import ADDED, FILLER, Original, Row, RowList, State

VERBS = ("add", "remove", "up", "down")


def rearrange(state: State, verb: str, path: str, blanks: Blanks) -> str:
    """Returns the path of the row that should have the focus afterwards."""
    listed, index = _find(state, path)
    base, repeat, rows = listed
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
    return base + repeat.row_suffix(index)


def _find(state: State, path: str) -> tuple[RowList, int]:
    for listed in state.row_lists():
        if path.startswith(listed.base):
            for index in range(len(listed.rows) or 1):
                if listed.base + listed.repeat.row_suffix(index) == path:
                    return listed, index
    raise BadPost(f'the form has no row "{path[:200]}"')


def _depth(state: State, listed: RowList) -> int:
    return sum(f"{listed.base}/".startswith(f"{path}/") for path, _, _ in state.walk())
