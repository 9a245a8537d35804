"""Puts the workspace together: the outline, the part that is shown, and the problems."""

from collections.abc import Iterator
from typing import NamedTuple

from pyramid.request import Request

from editorfw.definition.components.scopes import Field
from editorfw.document.garbage_collector import builds_much
from editorfw.edit.form_edit import FormEdit
from editorfw.features.workspace import problems
from editorfw.features.workspace.menus import OFFER, Menus
from editorfw.features.workspace.nodes import Memory, Node, Tree
from editorfw.features.workspace.outline import BRANCH, Outline
from editorfw.features.workspace.parts import PART, Address, Window, choose, is_whole
from editorfw.features.workspace.rivals import Rivals
from editorfw.features.workspace.sheet import Sheet
from editorfw.features.workspace.titles import gist_of, label_of, step_of
from editorfw.form.input.hidden_fields import carried
from editorfw.form.input.posts import KEPT, LINES
from editorfw.form.view import TOUCHED
from editorfw.render.canvas import Painting, Setting, Turns
from editorfw.render.markup import Html, escape
from editorfw.web.links import own_url, with_query


@builds_much
def paint(edit: FormEdit, setting: Setting, request: Request) -> Painting:
    state, wording = edit.state, setting.wording
    # This comes first, since the tree notes postponed problems as it grows.
    noted = problems.noted(state)
    tree = Tree(state, edit.blanks, setting.id, edit.app.service(Memory), setting.postponed)
    new = [entry for entry in noted if not entry.is_old]
    target = tree.node(setting.focus) if setting.focus else None
    setting = setting._replace(focus=_focus(target, setting.focus))
    # After a save that has failed, the first thing to correct is in view.
    wanted = target or (tree.node(new[0].path) if new and edit.field("_do") == "save" else None)
    # Someone who may only read has no buttons, and so follows links.
    links, chosen = _Links(request if setting.is_unfolded else None), edit.field(PART) or request.GET.get(PART, "")
    shows_whole = is_whole(tree)
    window = Window(tree.root, of_whole=True) if shows_whole else choose(tree, chosen, wanted)

    stencils = edit.app.renderer.stencils(state.form, wording)
    menus = Menus(stencils, setting, edit.field(OFFER), Rivals(edit.app.schema(state.form)))
    sheet = Sheet(stencils, setting, tree, menus, wanted, None if shows_whole else links.opener, edit.fields)
    is_chosen = edit.field("_do").startswith(("part:", "turn:"))
    outline = Outline(tree.root, edit.fields.get(BRANCH, ()), wording)
    address = str(Address(window.start, window.node.key))
    if not shows_whole and (is_chosen or address != edit.field(PART)):
        outline.open_toward(window)
    entries, lineage = outline.entries(), window.node.lineage()
    listed = {entry.node for entry in entries}
    html = edit.app.templates.render(
        "workspace/page",
        w=wording,
        id=setting.id,
        entries=entries,
        current=next((node for node in reversed(lineage) if node in listed), None),
        is_whole=shows_whole,
        crumbs=[(node.key, step_of(node, wording)) for node in lineage[:-1]],
        title=gist_of(window.node),
        label=label_of(window.node, wording),
        has_focus=is_chosen,
        window=window,
        is_empty=not window.children and not any(node.boxes for node in window.node.chain),
        address=address,
        lines=sheet.part(window),
        url_of=links.url_of,
        may_press=not setting.is_unfolded,
    )
    hidden = [
        *sheet.hidden,
        *_unshown(edit, sheet.posted),
        *outline.hidden,
        *([] if shows_whole else [(PART, address)]),
    ]
    hidden += [(TOUCHED, entry.path) for entry in new if entry.field and not edit.is_checked]
    complaints = [problems.complaint(entry, tree, setting) for entry in new[: problems.AT_ONCE]]
    bar = _problems(edit, setting, tree, noted)
    return Painting(html, list(dict.fromkeys(complaints)), list(dict.fromkeys(hidden)), Turns(), bar)


class _Links(NamedTuple):
    #: None where parts are chosen with buttons.
    request: Request | None

    def url_of(self, address: str) -> str | None:
        return with_query(own_url(self.request, PART), [(PART, address)]) if self.request else None

    def opener(self, node: Node, title: str) -> str:
        words = f'<span dir="auto">{escape(title)}</span>'
        if url := self.url_of(node.key):
            return f'<a class="ef-enter" href="{escape(url)}">{words}</a>'
        return f'<button class="ef-enter" name="_do" value="part:{escape(node.key)}">{words}</button>'


def _focus(target: Node | None, focus: str | None) -> str | None:
    """What has just been added is there to be filled in."""
    if target is None or focus is None or focus.endswith("#"):
        return focus
    for box in target.boxes:
        optional = box.gate.optional
        if isinstance(box.component, Field) and optional and focus == f"{target.at.path}#{optional.number}":
            return f"{target.at.path}{box.component.suffix}#"
    optional = target.block.gate.optional
    is_new = target.row.original.element is None and not target.row.is_changed() and focus == target.key
    if is_new or (optional and focus == f"{target.at.path}#{optional.number}"):
        return next(_controls(target), target.key)
    return next(
        (f"{focus}#" for field in target.fields() if field.suffix and target.at.path + field.suffix == focus), focus
    )


def _controls(node: Node) -> Iterator[str]:
    yield from (f"{node.at.path}{field.suffix}#" for field in node.fields() if not field.control.read_only)
    for child in node.children:
        yield from _controls(child)


def _unshown(edit: FormEdit, posted: set[str]) -> Iterator[tuple[str, str]]:
    for name, value in carried(edit.form.scope.parts, edit.state.root, edit.form.name, edit.seal):
        if name.removeprefix(LINES).removeprefix(KEPT) not in posted:
            yield name, value


def _problems(edit: FormEdit, setting: Setting, tree: Tree, noted: list[problems.Noted]) -> Html:
    later = setting.postponed.remaining(edit.state) if setting.postponed else []
    count = len(noted) + len(later)
    first = min(Address.of(edit.field(problems.FIRST) + ":").start, count)
    shown = noted[first : first + problems.AT_ONCE]
    shown += problems.placed(edit.state, later[max(0, first - len(noted)) :][: problems.AT_ONCE - len(shown)])
    return edit.app.templates.render(
        "workspace/problems",
        w=setting.wording,
        id=f"{setting.id}-problems",
        count=count,
        is_blocking=bool(noted) and not noted[0].is_old,
        entries=[(problems.complaint(entry, tree, setting), entry.is_old) for entry in shown],
        first=first,
        size=problems.AT_ONCE,
        is_open=problems.FIRST in edit.fields,
    )
