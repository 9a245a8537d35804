"""What the row buttons do."""

from editorfw.definition.labels import Label, label_from_name
from editorfw.features.xeditor.document.builder import Unbuildable
from editorfw.features.xeditor.document.nodes import Node, element_of, local_name
from editorfw.features.xeditor.page.page import Row
from editorfw.features.xeditor.run import Run
from editorfw.form.input.posts import BadPost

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


def label_of(row: Row) -> Label:
    return label_from_name(local_name(element_of(row.node)))


def plain(name: str) -> str:
    return name.replace("[1]", "")
