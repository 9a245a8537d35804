"""What the row buttons do, and how a script reaches a control by its name."""

import re

from editorfw.definition.diagnostics import did_you_mean
from editorfw.definition.labels import Label, label_from_name
from editorfw.features.xeditor.document.builder import Unbuildable
from editorfw.features.xeditor.document.nodes import Node, element_of, local_name
from editorfw.features.xeditor.page.controls import Control
from editorfw.features.xeditor.page.page import Row
from editorfw.features.xeditor.page.walk import MAX_MIN
from editorfw.features.xeditor.run import Run
from editorfw.form.input.posts import BadPost
from editorfw.form.names import NoSuchControl

KINDS = ("insert", "append", "remove", "up", "down")


def row_named(run: Run, kind: str, name: str) -> Row:
    """Only one that has such a button on the page. Raises BadPost."""
    for buttons in run.taken_page().row_buttons:
        if kind in buttons.kinds and plain(buttons.row.name) == plain(name) and run.document.holds(buttons.row.node):
            return buttons.row
    raise BadPost(f'the form has no button "{kind}:{name[:200]}"')


def press(run: Run, kind: str, row: Row) -> Node | None:
    """Returns the row that the user will want to see. Raises BadPost."""
    document, repeat, rows = run.document, row.repeat, row.repeat.rows
    run.forget_page()
    if kind == "remove":
        document.remove(element_of(row.node))
        return next(iter([*rows[row.index + 1 :], *rows[: row.index][::-1]]), None)
    if kind in ("up", "down"):
        one, other = element_of(row.node), element_of(rows[row.index + (1 if kind == "down" else -1)])
        if one in other.iterancestors() or other in one.iterancestors() or one is other:
            raise BadPost("a row cannot trade places with one that holds it")
        document.swap(one, other)
        return row.node
    try:
        return run.builder.after(
            row.node, repeat.path, repeat.context, repeat.scope, clones=repeat.clones, by_user=True
        )
    except Unbuildable as error:
        raise BadPost(str(error)) from None


def controls_named(run: Run, name: str, *, adds_rows: bool = False) -> list[Control]:
    """Raises NoSuchControl."""
    for _ in range(MAX_MIN):
        page = run.page
        named = {plain(known): controls for known, controls in page.bound.items()}
        if controls := named.get(plain(name)) or [c for c in page.controls if c.name == name]:
            return controls
        if not adds_rows or (last := next((row for row in page.rows if _leads_to(row, name, named)), None)) is None:
            break
        run.taken_page()
        press(run, "append", last)
    raise NoSuchControl(f'The form has no control "{name}".{did_you_mean(name, run.page.bound)}')


def label_of(row: Row) -> Label:
    return label_from_name(local_name(element_of(row.node)))


def plain(name: str) -> str:
    return name.replace("[1]", "")


def _leads_to(row: Row, name: str, known: dict[str, list[Control]]) -> bool:
    """Whether the name is that of a control in a later row than this last one."""
    if not row.has("append") or not (own := re.fullmatch(r"(.*)\[(\d+)\](/@.*)?", row.name)):
        return False
    wanted = re.fullmatch(re.escape(plain(own[1])) + r"\[(\d{1,4})\](.*)", plain(name))
    if not wanted or not int(own[2]) < int(wanted[1]) <= int(own[2]) + min(
        row.repeat.maximum - row.index - 1, MAX_MIN - 1
    ):
        return False
    return plain(f"{own[1]}[{own[2]}]") + re.sub(r"\[\d+\]", "", wanted[2]) in known
