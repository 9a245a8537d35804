"""What the values of ``_do`` do to an edit."""

from collections.abc import Callable
from typing import Any

from editorfw.app.session import current_session
from editorfw.edit import drafts, history
from editorfw.edit.edit import Edit, Expired, Removed
from editorfw.edit.form_edit import FormEdit
from editorfw.edit.posts import grouped, unsealed
from editorfw.edit.save.submission import Rejected
from editorfw.form.input.posts import BadPost
from editorfw.form.row_actions import Removal, find_row, rearrange, removal_of, undo
from editorfw.form.view import REVIEW, change_view, reveal
from editorfw.hooks import hook
from editorfw.render.names import row_name


@hook("actions", "save")
def save(edit: Edit[Any], subject: str) -> Any:
    return edit.save()


def _rearranging(verb: str) -> Callable[[FormEdit, str], None]:
    def act(edit: FormEdit, row: str) -> None:
        placing = schema.place_for if (schema := edit.app.schema(edit.form)) else None
        edit.focus, edit.removed = rearrange(edit.state, verb, row, edit.blanks, placing), None

    return act


add, append, up, down = (hook("actions", f"{verb}:")(_rearranging(verb)) for verb in ("add", "append", "up", "down"))


@hook("actions", "remove:")
def remove(edit: FormEdit, row: str) -> None:
    listed, index = find_row(edit.state, row)
    if listed.rows:
        name = row_name(listed.repeat, str(index + 1), edit.app.wording())
        edit.removed = Removed(edit.snapshots.seal([name, *removal_of(listed, index, edit.seal)]), name)
    edit.focus = rearrange(edit.state, "remove", row, edit.blanks)


@hook("actions", "undo")
def undo_last(edit: Edit[Any], subject: str) -> bool:
    """Returns whether there was a step to undo. A row that has just been removed comes back before all else."""
    if not (edit.removed and isinstance(edit, FormEdit)):
        return _travel(edit, history.undo)
    removal = Removal(*edit.snapshots.unseal(edit.removed.token)[1:])
    fields = unsealed(grouped(removal.fields), edit.snapshots.unseal)
    with history.undoing_by_hand(edit):
        edit.focus, edit.removed = undo(edit.state, removal, fields, edit.blanks), None
    return True


@hook("actions", "redo")
def redo(edit: Edit[Any], subject: str) -> bool:
    return _travel(edit, history.redo)


def _travel(edit: Edit[Any], move: Callable[[FormEdit], bool]) -> bool:
    try:
        return isinstance(edit, FormEdit) and move(edit)
    except Expired:
        raise Rejected(edit.app.wording()("step_expired")) from None


@hook("actions", "view:")
def view(edit: FormEdit, choice: str) -> None:
    path, number = change_view(edit.state, choice, edit.blanks)
    edit.focus = f"{path}#{number}"
    if (pages := edit.form.pages) and number == pages.number:
        edit.is_touched = True
        edit.is_checked |= edit.state.root.notes.view[number] == REVIEW


@hook("actions", "show:")
def show(edit: FormEdit, path: str) -> None:
    edit.focus = reveal(edit.state, path)


@hook("actions", "lang:")
def language(edit: Edit[Any], code: str) -> None:
    if not current_session().choose_language(code):
        raise BadPost(f'there is no language "{code[:20]}"')


@hook("actions", "discard:")
def discard(edit: Edit[Any], draft_id: str) -> None:
    drafts.discard(edit.app, edit.ticket, draft_id)


@hook("actions", "refresh")
@hook("actions", "check")
@hook("actions", "draft")
@hook("actions", "ping")
def nothing(edit: Edit[Any], subject: str) -> None:
    """The input has been taken, which is all that these are for."""
