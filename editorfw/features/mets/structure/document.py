"""A METS document: its divisions, its pages, their files, and the links between them."""

import secrets
from collections.abc import Iterable, Iterator
from functools import cached_property

from editorfw.document.parser import Element
from editorfw.features.mets.messages import Refusal
from editorfw.features.mets.structure import elements
from editorfw.features.mets.structure.elements import GOOBI, KITODO, METS, XLINK

ROOT, DIV, FPTR, AREA, MPTR = (METS + name for name in ("mets", "div", "fptr", "area", "mptr"))
FROM, TO, HREF = (XLINK + name for name in ("from", "to", "href"))
SECTIONS = tuple(
    METS + name for name in ("metsHdr", "dmdSec", "amdSec", "fileSec", "structMap", "structLink", "behaviorSec")
)
#: The file groups that a page's image is taken from, the best first.
_GROUPS = ("LOCAL", "DEFAULT", "MAX", "PRESENTATION")


class Mets:
    """Reads each part once, so it is good for one change."""

    def __init__(self, root: Element) -> None:
        if root.tag != ROOT:
            raise Refusal("not_mets")
        self.root = root

    @cached_property
    def by_id(self) -> dict[str, Element]:
        found = ((element.get("ID"), element) for element in self.root.iter(f"{METS}*"))
        return {name: element for name, element in found if name}

    @property
    def top(self) -> Element | None:
        return self.root.find(f"{METS}structMap[@TYPE='LOGICAL']/{DIV}")

    @property
    def sequence(self) -> Element | None:
        """What holds the pages."""
        return self.root.find(f"{METS}structMap[@TYPE='PHYSICAL']/{DIV}")

    @cached_property
    def divisions(self) -> list[Element]:
        return [] if (top := self.top) is None else list(top.iter(DIV))

    @property
    def main(self) -> Element | None:
        """The first division that does not stand for another file."""
        return next((division for division in self.divisions if not is_stub(division)), None)

    @cached_property
    def pages(self) -> list[Element]:
        pages = [] if (sequence := self.sequence) is None else list(_pages_in(sequence))
        is_ordered = all(
            page.get("ORDER", "").strip().isdecimal() and len(page.get("ORDER", "")) < 20 for page in pages
        )
        return sorted(pages, key=lambda page: int(page.get("ORDER", ""))) if is_ordered else pages

    @cached_property
    def links(self) -> dict[str, list[Element]]:
        """By the ID of their division."""
        found: dict[str, list[Element]] = {}
        for link in self.root.iterfind(f"{METS}structLink/{METS}smLink"):
            found.setdefault(link.get(FROM, ""), []).append(link)
        return found

    @cached_property
    def positions(self) -> dict[str, range]:
        """For each ID that a link can lead to, the pages that it stands for, counted from 1."""
        found = {} if self.sequence is None else {self.sequence.get("ID", ""): range(1, len(self.pages) + 1)}
        for position, page in enumerate(self.pages, 1):
            found |= {name: range(position, position + 1) for part in page.iter(DIV, AREA) if (name := part.get("ID"))}
        return found

    @cached_property
    def dialect(self) -> str | None:
        """The namespace of an internal file's metadata. None for an export."""
        for namespace in (KITODO, GOOBI):
            if self.root.find(f"{METS}dmdSec//{namespace}*") is not None:
                return namespace
        return GOOBI if self.sequence is not None and self.sequence.get("TYPE") == "BoundBook" else None

    def division(self, name: str) -> Element:
        if (found := next((each for each in self.divisions if each.get("ID") == name), None)) is None:
            raise Refusal("no_division", id=name[:100])
        return found

    def pages_at(self, positions: Iterable[int]) -> list[Element]:
        found = []
        for position in positions:
            if not 1 <= position <= len(self.pages):
                raise Refusal("no_page", position=position, count=len(self.pages))
            found.append(self.pages[position - 1])
        return found

    def pages_of(self, division: Element) -> set[int]:
        links = self.links.get(division.get("ID", ""), ())
        return {position for link in links for position in self.positions.get(link.get(TO, ""), ())}

    def files_of(self, page: Element) -> list[Element]:
        """Those with the best image first."""
        named = dict.fromkeys(pointer.get("FILEID", "") for pointer in page.iter(FPTR, AREA))
        files = [self.by_id[name] for name in named if name in self.by_id]
        return sorted(files, key=lambda file: (*_GROUPS, use := use_of(file)).index(use))

    def identified(self, element: Element, prefix: str) -> str:
        if not element.get("ID"):
            element.set("ID", new_id(prefix))
        return element.get("ID", "")

    def add_section(self, name: str, **attributes: str) -> Element:
        later = SECTIONS[SECTIONS.index(METS + name) + 1 :]
        return elements.add(self.root, METS + name, attributes, before=next(self.root.iterchildren(*later), None))

    def section(self, name: str) -> Element:
        """The only one of its name, which is made if it is missing."""
        found = self.root.find(METS + name)
        return self.add_section(name) if found is None else found

    def discard(self, gone: list[Element]) -> None:
        """Removes elements with their links, and with the files and sections that nothing else names."""
        while gone:
            parts = [part for element in gone for part in element.iter(f"{METS}*")]
            for element in gone:
                elements.remove(element)
            ends = {part.get(key) for part in parts for key in ("ID", f"{XLINK}label")} - {None}
            links = self.root.iterfind(f"{METS}structLink/{METS}smLink")
            self.unlink([link for link in links if link.get(FROM) in ends or link.get(TO) in ends])
            needed = references(self.root.iter(f"{METS}*"))
            unused = [self.by_id[name] for name in sorted(references(parts) - needed) if name in self.by_id]
            gone = [
                element
                for element in unused
                if self.root in element.iterancestors()
                and not any(part.get("ID") in needed for part in element.iter(f"{METS}*"))
            ]

    def unlink(self, links: list[Element]) -> None:
        """An empty structLink would be invalid."""
        for link in links:
            elements.remove(link)
        if links and (holder := self.root.find(f"{METS}structLink")) is not None and holder.find("*") is None:
            elements.remove(holder)


def new_id(prefix: str) -> str:
    """With a counter, two people who edit at once would give one ID to different things."""
    return f"{prefix}_{secrets.token_hex(5)}"


def references(parts: Iterable[Element]) -> set[str]:
    return {name for part in parts for key in ("DMDID", "ADMID", "FILEID") for name in part.get(key, "").split()}


def is_stub(division: Element) -> bool:
    return division.find(MPTR) is not None


def address_of(file: Element) -> str:
    location = file.find(f"{METS}FLocat")
    return "" if location is None else location.get(HREF, "").strip()


def use_of(file: Element) -> str:
    return elements.parent_of(file).get("USE", "")


def _pages_in(holder: Element) -> Iterator[Element]:
    for child in holder.iterchildren(DIV):
        if child.get("TYPE") == "page" or child.find(DIV) is None:
            yield child
        else:
            yield from _pages_in(child)
