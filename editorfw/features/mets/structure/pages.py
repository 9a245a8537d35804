"""Changes to the pages, and to the links that lead to them. Each raises Refusal."""

import mimetypes
from collections.abc import Iterable, Sequence

from editorfw.document.parser import Element
from editorfw.features.mets.messages import Refusal
from editorfw.features.mets.structure import elements
from editorfw.features.mets.structure.document import DIV, FPTR, FROM, HREF, TO, Mets, is_stub, new_id
from editorfw.features.mets.structure.elements import GOOBI, METS
from editorfw.features.mets.structure.pagination import UNCOUNTED, UNCOUNTED_IN_EXPORTS, Pagination


def paginate(mets: Mets, positions: Sequence[int], pagination: Pagination) -> list[str]:
    labels = pagination.labels(len(positions), _uncounted(mets.dialect))
    for page, label in zip(mets.pages_at(positions), labels, strict=True):
        page.set("ORDERLABEL", label)
    return labels


def assign(mets: Mets, division: Element, positions: Iterable[int]) -> None:
    """These become the division's pages. A link that stays keeps its place."""
    wanted = [mets.identified(page, "PHYS") for page in mets.pages_at(sorted(positions))]
    if wanted and is_stub(division):
        raise Refusal("stub_has_no_pages")
    old = mets.links.get(mets.identified(division, "LOG"), [])
    # An export also links its top division to the sequence as a whole.
    whole = mets.sequence.get("ID") if mets.sequence is not None and len(wanted) == len(mets.pages) else None
    kept = {link.get(TO): link for link in old}
    place = next((link for link in old if link.get(TO) != whole), None)
    for name in wanted:
        place = kept[name].getnext() if name in kept else _link(mets, division, name, place).getnext()
    staying = {kept[name] for name in (*wanted, whole) if name in kept}
    mets.unlink([link for link in old if link not in staying])


def pages_of_children(mets: Mets, division: Element) -> set[int]:
    return {position for child in division.iterdescendants(DIV) for position in mets.pages_of(child)}


def add(mets: Mets, addresses: Sequence[str], after: int, use: str, dialect: str | None) -> None:
    """One page for each image, behind the position ``after``. A top division that has all pages gets these too."""
    pages, main = mets.pages, mets.main
    has_all = main is not None and len(mets.pages_of(main)) == len(pages)
    files = mets.section("fileSec")
    group = next((each for each in files.iter(f"{METS}fileGrp") if each.get("USE", "") == use), None)
    group = elements.add(files, f"{METS}fileGrp", {"USE": use}) if group is None else group
    if (sequence := mets.sequence) is None:
        attributes = {"ID": new_id("PHYS"), "TYPE": "BoundBook" if dialect == GOOBI else "physSequence"}
        sequence = elements.add(mets.add_section("structMap", TYPE="PHYSICAL"), DIV, attributes)
    parent, before = _place(sequence, pages, after)
    new = []
    for address in addresses:
        kind = mimetypes.guess_type(address)[0] or "application/octet-stream"
        file = elements.add(group, f"{METS}file", {"ID": new_id("FILE"), "MIMETYPE": kind})
        elements.add(file, f"{METS}FLocat", {"LOCTYPE": "URL", HREF: address})
        attributes = {"ID": new_id("PHYS"), "ORDER": "", "ORDERLABEL": _uncounted(dialect), "TYPE": "page"}
        new.append(elements.add(parent, DIV, attributes, before=before))
        elements.add(new[-1], FPTR, {"FILEID": file.get("ID", "")})
    _renumber(pages := [*pages[:after], *new, *pages[after:]])
    if main is not None and has_all:
        assign(Mets(mets.root), main, range(1, len(pages) + 1))


def move(mets: Mets, positions: Sequence[int], first: int) -> range:
    """They follow each other from the position ``first`` on, which is what it returns. Labels stay with pages."""
    others = _without(mets, moved := mets.pages_at(positions))
    if not 1 <= first <= len(others) + 1:
        raise Refusal("no_place", most=len(others) + 1)
    order = [*others[: first - 1], *moved, *others[first - 1 :]]
    if others and order != mets.pages:
        parent, before = _place(elements.parent_of(others[-1]), others, first - 1)
        for page in moved:
            elements.move(page, parent, before)
        _renumber(order)
    return range(first, first + len(moved))


def delete(mets: Mets, positions: Sequence[int]) -> None:
    others = _without(mets, gone := mets.pages_at(positions))
    mets.discard(gone)
    _renumber(others)


def _without(mets: Mets, pages: list[Element]) -> list[Element]:
    taken = set(pages)
    return [page for page in mets.pages if page not in taken]


def _place(sequence: Element, pages: list[Element], after: int) -> tuple[Element, Element | None]:
    return (elements.parent_of(pages[after]), pages[after]) if after < len(pages) else (sequence, None)


def _link(mets: Mets, division: Element, page: str, before: Element | None) -> Element:
    holder = mets.section("structLink")
    ends, other = {FROM: division.get("ID", ""), TO: page}, holder.find(f"{METS}smLink")
    is_reversed = other is not None and other.keys()[:1] == [TO]
    return elements.add(holder, f"{METS}smLink", dict(reversed(ends.items())) if is_reversed else ends, before=before)


def _renumber(pages: list[Element]) -> None:
    for position, page in enumerate(pages, 1):
        page.set("ORDER", str(position))


def _uncounted(dialect: str | None) -> str:
    return UNCOUNTED if dialect else UNCOUNTED_IN_EXPORTS
