"""What of a form the user sees: its page, the parts opened, the rows in view, the problems worth showing."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from editorfw.definition.components.regions import Optional, Page, Pages
from editorfw.definition.components.scopes import Bound, Field, Repeat, Scope
from editorfw.form.blanks import Blanks
from editorfw.form.input.posts import BadPost, Posted
from editorfw.form.row_order import entries
from editorfw.form.state import Row, State, prefixes, rows_among, touched

#: The fields that hold ``PATH#NUMBER=VALUE`` for each choice of view, and the name of each control whose problem shows.
VIEW, TOUCHED = "_view", "_touched"
#: A script's list of the controls that were left just now.
LEFT = "_left"
#: The page that comes after all others.
REVIEW = -1

_CHOICE = re.compile(r"(.*)#(\d{1,9})=(-?\d{1,9})", re.DOTALL)


def take_view(state: State, posted: Posted) -> None:
    left = {*posted.get(TOUCHED, ()), *posted.get(LEFT, ())}
    if VIEW not in posted and not left:
        return
    choices: dict[str, dict[int, int]] = {}
    for found in filter(None, map(_CHOICE.fullmatch, posted.get(VIEW, ()))):
        choices.setdefault(found[1], {})[int(found[2])] = int(found[3])
    for path, scope, row in state.walk_toward(*choices, *left):
        if path in choices:
            row.own_notes().view = choices[path]
        if left and (numbers := {field.index for field in scope.fields if path + field.suffix in left}):
            row.own_notes().touched = numbers


def change_view(state: State, choice: str, blanks: Blanks) -> tuple[str, int]:
    """Returns the path of the row and the number of the part that was chosen."""
    found = _CHOICE.fullmatch(choice)
    scope, row = next(((s, r) for path, s, r in state.walk_toward(choice) if found and path == found[1]), (None, None))
    if not found or not scope or not row:
        raise BadPost(f'the form has no part "{choice[:200]}"')
    number, value = int(found[2]), int(found[3])
    part = scope.regions.get(number)
    if isinstance(part, Pages) and (left := current_page(part, row)):
        for field, inner in fields_in(left.members, row):
            inner.own_notes().touched.add(field.index)
    if isinstance(part, Optional) and not is_shown(part, row, blanks):
        for field in (member for member in part.members if isinstance(member, Field) and not member.control.read_only):
            row.values[field.index] = field.control.default(blanks.lists(field.control))
    row.own_notes().view[number] = value
    return found[1], number


class Step(NamedTuple):
    """A row on the way to a path, and the repeater that it is the ``position``-th row of."""

    path: str
    scope: Scope
    row: Row
    repeat: Repeat | None = None
    position: int = 0


def way_to(state: State, path: str) -> list[Step]:
    """The root and each row that holds the path, as far as there are such rows."""
    way, wanted = [Step(state.form.name, state.form.scope, state.root)], prefixes([path])
    for base, scope, outer, *_ in way:
        inner = (
            Step(base + repeat.row_suffix(n), repeat.scope, row, repeat, n)
            for repeat in scope.repeats
            if path.startswith(base + repeat.suffix.partition("[")[0])
            for n, row in rows_among(wanted, base, repeat, outer.rows[repeat.index])
        )
        way += sorted(inner, key=lambda step: len(step.path))[-1:]
    return way


def reveal(state: State, path: str) -> str:
    """Turns to the pages that hold a control or row, and returns it as a focus."""
    way = way_to(state, path)
    last = way[-1]
    field = next((field for field in last.scope.fields if last.path + field.suffix == path), None)
    if field is None and last.path != path:
        raise BadPost(f'the form has no control or row "{path[:200]}"')
    for outer, (_, _, _, repeat, index) in pairwise(way):
        if repeat and (pager := repeat.mix or repeat).page_size:
            place = entries(repeat.mix, outer.row).index((repeat, index)) if repeat.mix else index
            outer.row.own_notes().view[pager.number] = place // pager.page_size * pager.page_size
    for step, part in zip(way, [*(step.repeat for step in way[1:]), field], strict=True):
        for region in step.scope.regions.values():
            if isinstance(region, Optional) and part is field and field in region.members:
                step.row.own_notes().view[region.number] = 1
            for page in region.pages if isinstance(region, Pages) else ():
                if part in page.members:
                    step.row.own_notes().view[region.number] = page.number
    return f"{path}#" if field else path


def available_pages(pages: Pages, root: Row) -> list[Page]:
    return [page for page in pages.pages if page.guard not in root.notes.tripped]


def current_page(pages: Pages, root: Row) -> Page | None:
    """None on the review page."""
    available, wanted = available_pages(pages, root), root.notes.view.get(pages.number)
    if (wanted == REVIEW and pages.has_review) or not available:
        return None
    return next((page for page in available if page.number == wanted), available[0])


def turn_to_problems(state: State) -> None:
    """After a failed save, shows a page that has something to correct."""
    if pages := state.form.pages:
        faulty = [page for page in available_pages(pages, state.root) if count_problems(page.members, state.root)]
        if faulty and current_page(pages, state.root) not in faulty:
            state.root.own_notes().view[pages.number] = faulty[0].number


def hide_untouched_problems(state: State) -> None:
    for _, _, row in state.walk_unfolded():
        if row.problems:
            row.problems = {index: found for index, found in row.problems.items() if index in row.notes.touched} or None


def fields_in(parts: Iterable[Bound], row: Row) -> Iterator[tuple[Field, Row]]:
    """At any depth of rows."""
    for part in parts:
        if isinstance(part, Field):
            yield part, row
        elif isinstance(part, Repeat):
            for inner in row.rows[part.index]:
                yield from fields_in(part.scope.parts, inner)


def count_problems(parts: Iterable[Bound], row: Row) -> int:
    count = 0
    for part in parts:
        if isinstance(part, Repeat):
            for _, inner in touched(row.rows[part.index]) if row.is_unfolded else ():
                count += count_row_problems(part.scope, inner)
        else:
            count += bool(row.problems and part.index in row.problems)
    return count


def count_row_problems(scope: Scope, row: Row) -> int:
    return len(row.problems or ()) + count_problems(scope.repeats, row)


def is_filled(parts: Iterable[Bound], row: Row, blanks: Blanks) -> bool:
    for part in parts:
        if isinstance(part, Repeat):
            rows = row.rows[part.index]
            if any(inner.original.element is not None or not blanks.is_unwritten(part, inner) for inner in rows):
                return True
        elif row.values[part.index]:
            return True
    return False


def is_shown(part: Optional, row: Row, blanks: Blanks) -> bool:
    """A stored value that is being cleared stays in view."""
    if repeat := part.lazy_repeat:
        return bool(row.rows[repeat.index])
    was_stored = any(row.original.values[field.index] for field in part.members if isinstance(field, Field))
    return part.number in row.notes.view or was_stored or is_filled(part.members, row, blanks)
