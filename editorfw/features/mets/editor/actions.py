"""What the buttons of the structure editor do. Each raises Refusal."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from editorfw.definition.controls.base import clean
from editorfw.features.mets.editor.desk import Desk
from editorfw.features.mets.export import export
from editorfw.features.mets.messages import Finding, Refusal
from editorfw.features.mets.structure import elements, metadata, pages
from editorfw.features.mets.structure.divisions import Place
from editorfw.features.mets.structure.document import DIV, Mets
from editorfw.features.mets.structure.pagination import Pagination
from editorfw.features.mets.structure.ranges import spelled
from editorfw.features.mets.surroundings import ruleset_of, settings_of


class Done(NamedTuple):
    #: "tree", "pages" or "export". With none, the button keeps the focus.
    focus: str = ""
    message: str = ""
    details: Mapping[str, object] = {}
    findings: Sequence[Finding] = ()
    #: The hash of an export that waits to be fetched.
    download: str = ""


Action = Callable[[Desk, str], Done]


def choose(desk: Desk, key: str) -> Done:
    desk["division"] = key
    if own := desk.mets.pages_of(desk.division()):
        desk.turn_to(min(own))
    return Done("tree")


def turn(desk: Desk, window: str) -> Done:
    desk["window"] = window
    return Done("pages")


def go(desk: Desk, _: str) -> Done:
    desk.turn_to(desk.needed_pages()[0])
    return Done("pages")


def enlarge(desk: Desk, _: str) -> Done:
    desk["large"] = "" if desk["large"] else "1"
    return Done("pages")


def make_export(desk: Desk, _: str) -> Done:
    edit = desk.edit
    settings = {**settings_of(edit.form, "viewer")}
    settings |= {name: text for name in export.SETTINGS if (text := desk.text(f"export_{name}"))}
    result = export.export(
        desk.mets,
        ruleset_of(edit.app, edit.form),
        settings,
        lambda stub: desk.surroundings.relative(stub)[0],
    )
    if any(finding.is_error for finding in result.findings):
        return Done("export", findings=result.findings)
    return Done("export", findings=result.findings, download=edit.keep(result.data))


def add(desk: Desk, _: str) -> Done:
    where, _, kind = desk["type"].partition(":")
    place, positions = None, desk.selected()
    if desk.mets.top is not None:
        chosen = desk.division()
        is_after = where == "after" and chosen is not desk.mets.top
        place = Place(elements.parent_of(chosen), chosen.getnext()) if is_after else Place(chosen)
    division = desk.structure.add(place, kind := desk.text("other_type") or clean(kind), desk.text("title"))
    if positions or place is None:
        pages.assign(desk.mets, division, positions if place else range(1, len(desk.mets.pages) + 1))
    desk.choose(division)
    desk["type"], desk["title"], desk["other_type"] = f"after:{kind}", "", ""
    return Done("pages", "added_with", {"pages": spelled(positions)}) if positions else Done("tree", "added")


def change(desk: Desk, _: str) -> Done:
    division, structure = desk.division(), desk.structure
    if (parent := desk.named("new_parent")) is not None and parent is not division.getparent():
        structure.move(division, Place(parent))
        desk.choose(division)
    if "_mets_new_title" in desk.edit.fields:
        structure.rename(division, desk.text("new_title"))
    structure.retype(division, desk.text("new_type") or division.get("TYPE", ""))
    return Done("tree", "changed")


def step(desk: Desk, direction: str) -> Done:
    if (place := desk.structure.steps(division := desk.division()).get(direction)) is None:
        raise Refusal("cannot_move")
    desk.structure.move(division, place)
    desk.choose(division)
    return Done("tree", "moved")


def delete(desk: Desk, _: str) -> Done:
    division = desk.division()
    near = next(division.itersiblings(DIV, preceding=True), elements.parent_of(division))
    desk.structure.delete(division)
    desk.choose(near)
    return Done("tree", "deleted")


def describe(desk: Desk, _: str) -> Done:
    division = desk.division()
    if not metadata.sections_of(desk.mets, division) and desk.structure.dialect:
        metadata.described(desk.mets, division, desk.structure.dialect)
    return Done()


def assign(desk: Desk, source: str) -> Done:
    division = desk.division()
    positions = pages.pages_of_children(desk.mets, division) if source == "children" else set(desk.needed_pages())
    if not positions:
        raise Refusal("children_have_no_pages")
    pages.assign(desk.mets, division, positions)
    return Done("" if source else "pages", "assigned", {"pages": spelled(positions)})


def paginate(desk: Desk, _: str) -> Done:
    positions = desk.needed_pages()
    if desk["scope"] == "end":
        positions = list(range(positions[0], len(desk.mets.pages) + 1))
    separator = clean(desk["separator"], trims=False) or "-"
    wanted = Pagination(desk.text("start"), desk["numbers"], desk["mode"], bool(desk["fictitious"]), separator)
    labels = pages.paginate(desk.mets, positions, wanted)
    return Done("pages", "paginated", {"pages": spelled(positions), "first": labels[0], "last": labels[-1]})


def add_pages(desk: Desk, _: str) -> Done:
    if not (names := desk.gallery.unused().get(folder := desk["folder"])):
        raise Refusal("no_new_images")
    addresses, use = desk.gallery.entries_for(folder, names)
    after = desk.needed_pages()[-1] if desk["insert"] == "after" else len(desk.mets.pages)
    pages.add(desk.mets, addresses, after, use, desk.structure.dialect)
    desk.select(added := range(after + 1, after + len(names) + 1))
    return Done("pages", "pages_added", {"pages": spelled(added)})


def move_pages(desk: Desk, direction: str) -> Done:
    positions = desk.needed_pages()
    first = positions[0] + {"back": -1, "forward": 1}[direction] if direction in ("back", "forward") else None
    desk.select(moved := pages.move(desk.mets, positions, desk.number("position") if first is None else first))
    return Done("pages", "pages_moved", {"pages": spelled(moved)})


def delete_pages(desk: Desk, _: str) -> Done:
    pages.delete(desk.mets, positions := desk.needed_pages())
    desk["pages"] = ""
    return Done("pages" if Mets(desk.mets.root).pages else "tree", "pages_deleted", {"pages": spelled(positions)})


LOOKING: dict[str, Action] = {"choose": choose, "turn": turn, "go": go, "enlarge": enlarge, "export": make_export}
CHANGING: dict[str, Action] = {
    action.__name__.replace("_", "-"): action
    for action in (add, change, step, delete, describe, assign, paginate, add_pages, move_pages, delete_pages)
}
