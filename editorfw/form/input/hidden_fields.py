"""State -> posted, for input that a page holds but does not show. Only what has changed is carried."""

from collections.abc import Callable, Iterable, Iterator

from editorfw.definition.components.scopes import Bound, Field, Repeat
from editorfw.definition.controls import Value
from editorfw.form.input.posts import KEPT, LINES, MIX, ROWS, SECRETS
from editorfw.form.long_lists import LongList
from editorfw.form.row_order import spelled_order
from editorfw.form.state import Row, Rows, keeps_order, touched

Seal = Callable[[Value], str]


def carried(parts: Iterable[Bound], row: Row, path: str, seal: Seal) -> Iterator[tuple[str, str]]:
    parked = row.notes.parked
    for part in parts:
        name = path + part.suffix
        if isinstance(part, Repeat):
            rows = parked.get(part, row.rows[part.index])
            yield from carried_order(part, row, rows, path)
            for n, inner in touched(rows):
                if inner.is_changed(with_parked=True):
                    yield from carried_row(part, inner, path + part.row_suffix(n), seal)
        elif isinstance(part, Field) and not part.control.read_only:
            value, stored = parked.get(part, row.values[part.index]), row.original.values[part.index]
            if value is not stored and part.control.is_kept(value, stored):
                yield KEPT + name, seal(value)
                yield from [(SECRETS, name)] if part.control.is_secret else ()
            elif value != stored:
                yield from ((name, text) for text in part.control.as_posted(value))
                yield from [(LINES + name, "1")] if part.control.grows_lines(stored) else ()


def carried_row(repeat: Repeat, row: Row, path: str, seal: Seal) -> Iterator[tuple[str, str]]:
    return carried(repeat.scope.parts, row, path, seal)


def carried_order(repeat: Repeat, outer: Row, rows: Rows, path: str) -> Iterator[tuple[str, str]]:
    if (mix := repeat.mix) and repeat is mix.repeats[0] and mix.number in outer.notes.orders:
        yield f"{MIX}{path}#{mix.number}", spelled_order(mix, outer)
    if not keeps_order(rows, outer.original.rows[repeat.index]):
        parts = rows.runs() if type(rows) is LongList else rows
        marks = (f"{part.start}-{part[-1]}" if isinstance(part, range) else part.mark for part in parts)
        yield ROWS + path + repeat.suffix, " ".join(marks)
