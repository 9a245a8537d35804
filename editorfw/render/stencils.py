"""Templates rendered once, with holes for what differs from row to row.

The holes are control characters, which XML cannot hold and which ``escape`` drops from all other text.
"""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from sys import intern
from typing import Any, NamedTuple

from editorfw.definition.components.layout import Component, Link
from editorfw.definition.components.regions import AddMenu, Region
from editorfw.definition.components.scopes import Field, Repeat, Scope
from editorfw.render.markup import Html
from editorfw.render.moulds import Mould, hole
from editorfw.render.names import name_of, row_name
from editorfw.render.template_loader import CONTROLS, Templates
from editorfw.render.wording import Wording

#: The row's path, its HTML id and its number.
PATH, ID, NUMBER = "\x01", "\x02", "\x03"
CONTENT, SUMMARY = "\x04", "\x05"

_BETWEEN_TAGS = re.compile(r"(?<=[>\x04])\n\s*(?=[<\x04])")
_MAX_CACHED_CHARACTERS = 20_000_000

#: The HTML before and after the content. Without a place for content, the second is None.
Stencil = tuple[str, str | None]
Frame = tuple[str, str]


class RowShape(NamedTuple):
    is_first: bool
    is_last: bool
    is_full: bool
    has_focus: bool
    #: The RowButtons of features.
    extras: tuple[Hashable, ...] = ()


class Stencils:
    """For one form in one language."""

    def __init__(self, templates: Templates, wording: Wording) -> None:
        self.wording = wording
        self._templates = templates
        self._layouts: dict[Scope | Component, list[str | Component]] = {}
        self._cut: dict[Hashable, Stencil] = {}
        self._frames: dict[Hashable, tuple[Frame, str | None]] = {}
        self._moulds: dict[tuple[object, ...], Mould] = {}
        self._size = 0

    def layout(self, holder: Scope | Component) -> list[str | Component]:
        """Finished HTML, and between it the components that differ from page to page."""
        if (layout := self._layouts.get(holder)) is None:
            layout = []
            for piece in self.flattened(holder.body if isinstance(holder, Scope) else holder.children):
                if isinstance(piece, str) and layout and isinstance(layout[-1], str):
                    layout[-1] += piece
                else:
                    layout.append(piece)
            self._layouts[holder] = layout
        return layout

    def field(self, field: Field, within: Repeat | None, shape: Hashable, invalid: bool) -> Stencil:
        return self._cut.get(key := (field, within, shape, invalid)) or self._keep(key, self._field(*key))

    def frame(self, field: Field, within: Repeat | None, shape: Hashable) -> tuple[Frame, str | None]:
        """A valid control's frame, and its content unless that is its value.

        A list's items count as content, so that rows with different choices have one mould.
        """
        if (known := self._frames.get(key := (field, within, shape))) is None:
            before, after = self.field(*key, False)
            end = max(map(before.rfind, (PATH, ID, NUMBER))) + 1
            known = ((intern(before[:end]), ""), before[end:]) if after is None else ((before, after), None)
            self._frames[key] = known
        return known

    def mould(self, key: tuple[Any, ...]) -> Mould:
        """For a whole row. The key is its scope, what stands before and after, and a frame for each component.

        It is filled with the path, the id, the number, and then each frame's content.
        """
        if (mould := self._moulds.get(key)) is None:
            scope, before, after, *frames = key
            framed = (start + hole(n) + end for n, (start, end) in enumerate(frames, 3))
            body = "".join(piece if isinstance(piece, str) else next(framed) for piece in self.layout(scope))
            html = (before + body + after).replace(PATH, hole(0)).replace(ID, hole(1)).replace(NUMBER, hole(2))
            self._count(len(html))
            mould = self._moulds[key] = Mould(html)
        return mould

    def repeater(
        self, repeat: Repeat, within: Repeat | None, is_empty: bool, has_focus: bool, extras: tuple[Hashable, ...]
    ) -> Stencil:
        def variables() -> dict[str, object]:
            label = name_of(repeat, within, NUMBER, self.wording)
            return {"repeater": repeat, "label": label, "is_empty": is_empty, "has_focus": has_focus, "extras": extras}

        return self.cached((repeat, within, is_empty, has_focus, extras), "repeater", variables)

    def cached(self, key: Hashable, template: str, variables: Callable[[], Mapping[str, object]]) -> Stencil:
        return self._cut.get(key) or self._keep(key, self.cut(template, **variables()))

    def row(self, repeat: Repeat, shape: RowShape) -> Stencil:
        def variables() -> dict[str, object]:
            kind, label = name_of(repeat, None, "", self.wording), row_name(repeat, NUMBER, self.wording)
            return {"repeater": repeat, "shape": shape, "kind": kind, "label": label}

        return self.cached((repeat, shape), "row", variables)

    def cut(self, template: str, /, **variables: object) -> Stencil:
        variables = {"w": self.wording, "path": PATH, "row_id": ID, "content": Html(CONTENT), **variables}
        html = self._templates.render(template, **variables)
        before, has_content, after = _BETWEEN_TAGS.sub("", html).strip().partition(CONTENT)
        # A browser drops one line break after <textarea>, which must not be the value's own.
        return before + "\n" if after.startswith("</textarea>") else before, after if has_content else None

    def _field(self, field: Field, within: Repeat | None, shape: Hashable, invalid: bool) -> Stencil:
        control, html_id = field.control, f"{ID}-{field.index}"
        notes = [f"{ID}-h{field.hint}" if field.hint is not None else "", f"{html_id}-error" if invalid else ""]
        variables = {
            "w": self.wording,
            "control": control,
            "shape": shape,
            "name": PATH + field.suffix,
            "id": html_id,
            "label": name_of(field, within, NUMBER, self.wording),
            "described_by": " ".join(filter(None, notes)) or None,
            "invalid": "true" if invalid else None,
            "required": "true" if control.required else None,
        }
        return self.cut(CONTROLS + control.template, **control.variables(variables))

    def _keep(self, key: Hashable, stencil: Stencil) -> Stencil:
        self._count(len(stencil[0]) + len(stencil[1] or ""))
        self._cut[key] = stencil
        return stencil

    def _count(self, size: int) -> None:
        self._size += size
        if self._size > _MAX_CACHED_CHARACTERS:
            self._cut, self._moulds, self._frames, self._size = {}, {}, {}, 0

    def flattened(self, components: Iterable[Component]) -> Iterator[str | Component]:
        for component in components:
            if isinstance(component, Field | Repeat | Link | Region | AddMenu):
                yield component
            else:
                before, after = self.cut(component.template, it=component)
                yield before
                yield from self.flattened(component.children)
                yield after or ""
