"""Writes what a page's controls have posted into the working document."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from unicodedata import normalize

from editorfw.definition.controls.base import writable
from editorfw.definition.controls.file import Attachment
from editorfw.definition.controls.typed_text import edited, with_stored_spaces
from editorfw.document.record import unix_lines
from editorfw.features.xeditor.document.builder import Builder, Unbuildable
from editorfw.features.xeditor.document.nodes import Node, value_of
from editorfw.features.xeditor.document.working import Working
from editorfw.features.xeditor.page.controls import Control
from editorfw.features.xeditor.page.page import Page
from editorfw.form.input.posts import Posted


class Entry:
    """One control, or all the boxes or radio buttons of one node, with what it has posted."""

    def __init__(self, control: Control) -> None:
        self.controls, self.kind, self.nodes = [control], control.kind, control.nodes
        self.posted: list[str] = []

    @property
    def shown(self) -> list[str]:
        shown = [value for control in self.controls if not control.is_disabled for value in control.shown]
        return shown[-1:] if self.kind == "radio" else shown

    @property
    def is_edited(self) -> bool:
        return set(self.posted) != set(self.shown) or any(isinstance(value, Attachment) for value in self.posted)


class Taker:
    def __init__(self, document: Working, builder: Builder, files: dict[Node, Attachment]) -> None:
        self._document, self._builder, self._files = document, builder, files
        #: Posted values that their control did not offer.
        self.unoffered: list[tuple[str, str]] = []

    def take(self, page: Page, posted: Posted, *, is_whole: bool) -> None:
        """A post that ``is_whole`` comes from a browser, where a box that is missing is unticked."""
        entries = [
            entry
            for name, controls in page.bound.items()
            if self._document.holds(controls[0].nodes[0])
            for entry in self._entries(controls, posted.get(name, () if is_whole else None))
        ]
        # Where two controls share a node, the one that was edited has the last word.
        for entry in sorted(entries, key=lambda entry: entry.is_edited):
            if not entry.controls[0].is_choice:
                self._text(entry, is_alone=len(page.bound[entry.controls[0].name]) == 1)
            elif self._document.is_stored:
                self._stored_choice(entry)
            else:
                self._new_choice(entry)
        for node, value in page.defaults:
            if not value_of(node):
                self._document.set(node, value, "default")

    def _entries(self, controls: list[Control], values: Sequence[str] | None) -> Iterator[Entry]:
        """Controls of one name post in their order on the page."""
        entries: dict[object, Entry] = {}
        waiting = deque(values or ())
        for control in controls:
            entry = entries.setdefault(
                control.kind if control.kind in ("radio", "checkbox") else control, Entry(control)
            )
            entry.controls += [control] * (control is not entry.controls[0])
        for entry in sorted(entries.values(), key=lambda entry: entry.kind in ("radio", "checkbox", "multiple")):
            enabled = [control for control in entry.controls if not control.is_disabled]
            if values is None or not enabled:
                entry.posted = entry.shown
            elif entry.controls[0].is_choice:
                offered = {unix_lines(value): value for control in enabled for value in control.offered}
                own = [value for value in waiting if unix_lines(value) in offered]
                for value in (own := own if entry.kind in ("checkbox", "multiple") else own[:1]):
                    waiting.remove(value)
                entry.posted = [offered[unix_lines(value)] for value in own]
            else:
                value = waiting.popleft() if waiting else entry.shown[0]
                is_fixed = "readonly" in enabled[0].attributes or (entry.kind == "hidden" and enabled[0].is_written)
                is_void = entry.kind == "file" and not isinstance(value, Attachment)
                entry.posted = (
                    entry.shown if is_fixed or is_void else [value if entry.kind == "file" else unix_lines(value)]
                )
        if unoffered := [
            (controls[0].name, value) for value in waiting if value and any(c.is_choice for c in controls)
        ]:
            self.unoffered += unoffered
            return
        yield from entries.values()

    def _text(self, entry: Entry, *, is_alone: bool) -> None:
        document, control, node = self._document, entry.controls[0], entry.nodes[0]
        if control.is_disabled:
            return
        posted, shown = entry.posted[0], entry.shown[0]
        if not entry.is_edited:
            if control.is_written and (not document.is_stored or (control.kind == "hidden" and is_alone)):
                document.set(node, _clean(posted), "forced")
            elif not document.is_stored and shown and _clean(shown) != shown:
                document.set(node, _clean(shown))
            return
        if isinstance(posted, Attachment):
            self._files[node] = posted
        if control.kind == "password":
            document.mark(node, "secret")
        if document.is_stored and not isinstance(posted, Attachment):
            stored = value_of(node)
            document.set(node, with_stored_spaces(stored, shown, edited(shown, posted)).strip(), "edited")
        else:
            document.set(node, _clean(posted), "edited")

    def _new_choice(self, entry: Entry) -> None:
        document, nodes = self._document, list(entry.nodes)
        values = [_clean(value) for value in entry.posted]
        with suppress(Unbuildable):
            while len(nodes) < len(values):
                nodes.append(self._builder.after(nodes[-1], ".", None, {}, clones=True, by_user=False))
        is_single = entry.kind in ("radio", "select") and values
        for node, value in zip(nodes[:1] if is_single else nodes, [*values, *[""] * len(nodes)], strict=False):
            document.set(node, value, "edited" if entry.is_edited else None)

    def _stored_choice(self, entry: Entry) -> None:
        document, nodes = self._document, list(entry.nodes)
        if not entry.is_edited:
            if entry.posted and not any(map(value_of, nodes)):
                document.set(nodes[0], _clean(entry.posted[0]), "default")
        elif entry.kind in ("radio", "select"):
            if entry.posted:
                document.set(nodes[0], writable(entry.posted[0]), "edited")
        else:
            for node in nodes:
                if value_of(node) in entry.shown and value_of(node) not in entry.posted:
                    document.set(node, "", "edited")
                    document.mark(node, "unticked")
            for value in entry.posted:
                ticked = next((node for node in nodes if value_of(node) == value), None)
                if ticked is None or document.is_built(ticked):
                    with suppress(Unbuildable):
                        node = self._place_for(value, nodes, entry.controls[0]) if ticked is None else ticked
                        document.set(node, writable(value), "edited")

    def _place_for(self, value: str, nodes: list[Node], control: Control) -> Node:
        """The node that had the value before it was unticked, else an unused one, else a new one."""
        document, empty = self._document, [node for node in nodes if not value_of(node)]
        had = {value_of(old): node for node in empty if (old := document.original_of(node)) is not None}
        built = [node for node in empty if document.is_built(node)]
        if fitting := [*(had[key] for key in (value, "") if key in had), *built]:
            return fitting[0]
        try:
            nodes.append(self._builder.after(nodes[-1], control.path, None, control.scope, clones=False, by_user=False))
        except Unbuildable:
            if not empty:
                raise
            return empty[0]
        return nodes[-1]


def _clean(text: str) -> str:
    return normalize("NFC", writable(text))
