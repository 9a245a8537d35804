"""The HTML of the structure editor."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from pyramid.request import Request

from editorfw.document.parser import Element
from editorfw.features.mets import check
from editorfw.features.mets.editor.actions import Done
from editorfw.features.mets.editor.desk import WINDOW, Desk
from editorfw.features.mets.export import export
from editorfw.features.mets.export.viewer import is_url
from editorfw.features.mets.images import has_pillow
from editorfw.features.mets.messages import Refusal
from editorfw.features.mets.relatives import address_in
from editorfw.features.mets.structure import elements, metadata, pagination
from editorfw.features.mets.structure.divisions import Structure
from editorfw.features.mets.structure.document import DIV, address_of, is_stub
from editorfw.features.mets.structure.ranges import runs
from editorfw.features.mets.surroundings import settings_of
from editorfw.features.mets.views import export_url, image_urls
from editorfw.render.markup import Html
from editorfw.web.links import editor_url

_MAX_FINDINGS = 50


class Entry(NamedTuple):
    key: str
    level: int
    type: str
    title: str
    pages: str


class Thumbnail(NamedTuple):
    position: int
    label: str
    #: Without the size.
    url: str | None
    #: The name of its file.
    name: str
    is_own: bool
    #: The divisions that begin on it.
    starts: str


class Link(NamedTuple):
    words: str
    url: str | None


class StructurePane:
    def __init__(self, desk: Desk, request: Request) -> None:
        self.desk, self.mets, self.request = desk, desk.mets, request
        self.wording, self.trouble = desk.edit.app.wording(), ""
        try:
            self.structure = desk.structure
        except Refusal as refusal:
            self.structure, self.trouble = Structure(desk.mets, None), refusal.words(self.wording)
        chosen = desk.named("division")
        self.chosen = next((each for each in (chosen, self.mets.main, self.mets.top) if each is not None), None)
        self._pages = {division: self.mets.pages_of(division) for division in self.mets.divisions}
        self.selected = set[int]()
        with suppress(Refusal):
            self.selected = set(desk.selected())
        self.windows = range(0, len(self.mets.pages), WINDOW)
        self.window = max(0, min(desk.number("window"), len(self.windows) - 1))

    def html(self, done: Done, refusal: str | None) -> Html:
        edit, wording = self.desk.edit, self.wording
        thumbnails = list(self.thumbnails())
        found = check.findings(self.mets, self.structure.ruleset if self.structure.dialect else None)
        return edit.app.templates.render(
            "mets/pane",
            w=lambda key, **details: wording(f"mets.{key}", **details),
            wording=wording,
            id=f"ef{edit.ticket.number}-mets",
            pane=self,
            desk=self.desk,
            done=done,
            refusal=refusal or self.trouble,
            chosen=self.chosen,
            chosen_key=None if self.chosen is None else self.desk.keys[self.chosen],
            steps={} if self.chosen is None else self.structure.steps(self.chosen),
            thumbnails=thumbnails,
            large=next((each for each in thumbnails if each.position in self.selected), next(iter(thumbnails), None)),
            window_size=WINDOW,
            lacks_pillow=not has_pillow(),
            pagination=pagination,
            findings=found[:_MAX_FINDINGS],
            finding_count=len(found),
            export_settings={name: settings_of(edit.form, "viewer").get(name, "") for name in export.SETTINGS},
            download=done.download and export_url(self.request, edit, done.download),
            words=json.dumps({key: wording(f"mets.{key}") for key in ("page", "no_image")}),
        )

    def label(self, kind: str) -> str:
        ruleset = self.structure.ruleset
        return ruleset.label(kind, self.wording.language) if ruleset else kind

    def name(self, division: Element) -> str:
        title = metadata.title_of(self.mets, division)
        return (title if len(title) <= 60 else f"{title[:59]}…") or self.label(division.get("TYPE", ""))

    def own_title(self) -> str | None:
        """None if the chosen division can have none."""
        assert self.chosen is not None
        title = metadata.own_title(self.mets, self.chosen)
        return title if title or self.structure.has_title(self.chosen.get("TYPE", "")) else None

    def entries(self) -> Iterator[Entry]:
        for division in self.mets.divisions:
            own = runs(self._pages[division])
            spans = ", ".join(str(first) if first == last else f"{first}\u2013{last}" for first, last in own[:3])
            yield Entry(
                self.desk.keys[division],
                sum(1 for _ in division.iterancestors(DIV)) + 1,
                self.label(division.get("TYPE", "")),
                metadata.title_of(self.mets, division),
                spans + ", …" * (len(own) > 3),
            )

    def additions(self) -> Iterator[tuple[str, list[tuple[str, str]]]]:
        """For each place, its name and the types that can be added there."""
        chosen, places = self.chosen, dict[str, Element | None]()
        if chosen is not None and chosen not in (self.mets.top, self.mets.main):
            places["after"] = elements.parent_of(chosen)
        for where, parent in (places | {"inside": chosen}).items():
            kinds = self._sorted(self.structure.types_in(parent))
            if not kinds and self.structure.allows(parent, ""):
                kinds = [("", self.wording("mets.other_type"))]
            if kinds:
                name = self.wording("mets.at_top") if chosen is None else self.name(chosen)
                group = name if chosen is None else self.wording(f"mets.{where}", name=name)
                yield group, [(f"{where}:{kind}", label) for kind, label in kinds]

    def other_types(self) -> list[tuple[str, str]]:
        assert self.chosen is not None
        return self._sorted([*{self.chosen.get("TYPE", ""), *self.structure.other_types(self.chosen)}])

    def parents(self) -> list[tuple[str, str]]:
        chosen = self.chosen
        if chosen is None or self.structure.is_fixed(chosen):
            return []
        return [(key, self.name(each)) for each, key in self.desk.keys.items() if self.structure.can_go(chosen, each)]

    def can_delete(self) -> bool:
        return self.chosen is not None and self.structure.can_delete(self.chosen)

    def can_describe(self) -> bool:
        if self.chosen is None:
            return False
        can_start = self.structure.ruleset is not None and not is_stub(self.chosen)
        return can_start or bool(metadata.sections_of(self.mets, self.chosen))

    def can_have_pages(self) -> bool:
        return self.chosen is not None and not is_stub(self.chosen)

    def links(self) -> Iterator[Link]:
        """To the anchor, and to the chosen volume or the only one."""
        stubs = [division for division in self.mets.divisions if is_stub(division)]
        above = [stub for stub in stubs if self.mets.main in list(stub.iter(DIV))]
        below = [stub for stub in stubs if stub not in above]
        for stub in (*above, *(stub for stub in below if stub is self.chosen or len(below) == 1)):
            kind, address = self.label(stub.get("TYPE", "")), address_in(stub)
            relative, opener = self.desk.surroundings.relative(stub)
            if relative:
                title = metadata.title_of(relative.mets, relative.division)
                yield Link(f"{kind}: {title}" if title else kind, editor_url(self.request, *opener) if opener else None)
            elif is_url(address):
                yield Link(f"{kind}: {metadata.title_of(self.mets, stub) or address}", address)
            else:
                yield Link(self.wording("mets.relative_missing", type=kind), None)

    def thumbnails(self) -> Iterator[Thumbnail]:
        starts: dict[int, list[str]] = {}
        for division, positions in self._pages.items():
            if positions and division is not self.mets.main:
                starts.setdefault(min(positions), []).append(self.name(division))
        own = set() if self.chosen is None else self._pages[self.chosen]
        url_of, can_scale, first = image_urls(self.request, self.desk.edit), has_pillow(), self.window * WINDOW
        for position, page in enumerate(self.mets.pages[first : first + WINDOW], first + 1):
            label, image = page.get("ORDERLABEL", ""), self.desk.gallery.image_of(page)
            yield Thumbnail(
                position,
                "" if label in (pagination.UNCOUNTED, pagination.UNCOUNTED_IN_EXPORTS) else label,
                url_of(image) if image and can_scale else None,
                image or next(map(address_of, self.mets.files_of(page)), ""),
                position in own,
                " · ".join(starts.get(position, ())),
            )

    def _sorted(self, kinds: list[str]) -> list[tuple[str, str]]:
        return sorted(((kind, self.label(kind)) for kind in kinds), key=lambda pair: pair[1].casefold())
