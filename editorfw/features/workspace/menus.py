"""A line's "Add…" and its menu."""

from collections.abc import Iterator
from typing import NamedTuple

from editorfw.definition.components.regions import Optional
from editorfw.definition.components.scopes import Repeat
from editorfw.features.workspace.blocks import name_in
from editorfw.features.workspace.nodes import Node
from editorfw.features.workspace.rivals import Rivals
from editorfw.features.workspace.titles import label_of, row_label
from editorfw.render.canvas import Setting
from editorfw.render.markup import Html
from editorfw.render.names import name_of
from editorfw.render.painter import filled
from editorfw.render.stencils import NUMBER, PATH, Stencils

#: The field that names the line whose offers are asked for.
OFFER = "_offer"

# Longer lists are sent when they are asked for: in TEI, each line would bring hundreds of buttons.
_AT_ONCE, _ON_PAGE = 20, 250
_WORTH_SEARCHING = 6


class Entry(NamedTuple):
    value: str
    label: str
    #: Of the element or attribute.
    name: str = ""
    hint: str | None = None
    is_disabled: bool = False


class _Menu(NamedTuple):
    """With holes for the line's path and number, so that many lines have the same."""

    kind: str
    name: str
    #: Each with its heading, and whether it has things to add.
    sections: tuple[tuple[str, tuple[Entry, ...], bool], ...]
    #: The button that fetches the things to add.
    request: str | None
    has_search: bool
    is_open: bool
    has_focus: bool


class Menus:
    def __init__(self, stencils: Stencils, setting: Setting, asked: str, rivals: Rivals) -> None:
        self._stencils, self._setting, self._wording, self._asked = stencils, setting, setting.wording, asked
        self._room, self._rivals = _ON_PAGE, rivals
        self._words: dict[Optional | Repeat, tuple[str, str, str | None]] = {}

    def of(self, chain: list[Node], *, is_part: bool = False, is_folded: bool = False, has_focus: bool = False) -> Html:
        """``has_focus`` if the last row of a list has just gone."""
        if self._setting.is_unfolded:
            return Html()
        w, head = self._wording, chain[0]
        actions = [(label_of(node, w), tuple(self._actions(node, head)), False) for node in chain]
        found = ((node, _offered(node, self._rivals.excluded(node))) for node in reversed(chain))
        offers = [] if is_folded else [(node, parts) for node, parts in found if parts]
        count, is_asked = sum(len(parts) for _, parts in offers), self._asked == head.key
        is_sent = is_part or is_asked or count <= min(_AT_ONCE, self._room)
        self._room -= count if is_sent else 0
        listed = [
            (w("add_to", name=label_of(node, w)), self._entries(node, parts, head), True)
            for node, parts in (offers if is_sent else ())
        ]
        is_group = any(node.block.items for node, _ in offers) or is_part
        request = None if is_sent or not offers else f"offer:{PATH}{head.key.removeprefix(head.at.path)}"
        name, has_search, made = row_label(head, w, NUMBER), is_sent and count >= _WORTH_SEARCHING, ""
        if is_group and offers:
            made = self._cut(_Menu("add", name, tuple(listed), request, has_search, is_asked, has_focus))
            listed, request, is_asked, has_search = [], None, False, False
        if (sections := tuple(section for section in (*actions, *listed) if section[1])) or request:
            made += self._cut(_Menu("more", name, sections, request, has_search, is_asked, False))
        return Html(filled(made, head.at))

    def _cut(self, menu: _Menu) -> str:
        return self._stencils.cached(menu, "workspace/menu", menu._asdict)[0]

    def _actions(self, node: Node, head: Node) -> Iterator[Entry]:
        if node.position is None or node.is_locked or node.position.repeat.buttons == "hidden":
            return
        w, (repeat, _, is_first, is_last), path = self._wording, node.position, _path(node, head)
        if repeat.plus_minus and node.count < repeat.maximum:
            yield Entry(f"add:{path}", w("row_add"))
        if repeat.arrows and not (is_first and is_last):
            yield Entry(f"up:{path}", w("row_up"), is_disabled=is_first)
            yield Entry(f"down:{path}", w("row_down"), is_disabled=is_last)
        name = row_label(node, w, NUMBER if node.at is head.at else None)
        for verb, message, is_disabled in self._setting.row_buttons(repeat, node.count):
            yield Entry(f"{verb}:{path}", w(message, name=name), is_disabled=is_disabled)
        if repeat.plus_minus:
            yield Entry(f"remove:{path}", w("row_remove"))

    def _entries(self, node: Node, parts: list[Optional | Repeat], head: Node) -> tuple[Entry, ...]:
        entries, path = [], _path(node, head)
        for part in parts:
            label, name, hint = self._words.get(part) or self._words.setdefault(part, self._describe(node, part))
            if isinstance(part, Optional):
                entries.append(Entry(f"view:{path}#{part.number}=1", label, name, hint))
                continue
            is_empty = not node.row.rows[part.index]
            verb = "add" if is_empty and not part.mix else "append"
            entries.append(Entry(f"{verb}:{path}{part.suffix}", label, name, hint))
            for verb, message, is_disabled in self._setting.row_buttons(part, 0) if is_empty else ():
                extra = Entry(
                    f"{verb}:{path}{part.suffix}", self._wording(message, name=label), name, None, is_disabled
                )
                entries.insert(0, extra)
        return tuple(sorted(entries, key=lambda entry: entry.name.startswith("@")))

    def _describe(self, node: Node, part: Optional | Repeat) -> tuple[str, str, str | None]:
        w = self._wording
        if isinstance(part, Repeat):
            return name_of(part, None, "", w), name_in(part), w.text(node.block.hints.get(part)) or None
        first, hint = next(iter(part.members), None), getattr(part.children[0], "hint", None) if part.children else None
        label = w.name(part.label) or (name_of(first, None, "", w) if first else "")
        return label, name_in(first) if first else "", None if isinstance(hint, int) else w.text(hint) or None


def _path(node: Node, head: Node) -> str:
    return PATH + node.at.path.removeprefix(head.at.path)


def _offered(node: Node, excluded: set[Optional | Repeat]) -> list[Optional | Repeat]:
    found: list[Optional | Repeat] = []
    for part, gate in node.block.offers if not node.is_locked else ():
        if part in excluded or ((gate.guards or gate.optional) and (node.locks(gate) or not node.passes(gate))):
            continue
        if isinstance(part, Repeat):
            found += [part] if len(node.row.rows[part.index]) < part.maximum else []
        elif not node.shows(part):
            found.append(part)
    return found
