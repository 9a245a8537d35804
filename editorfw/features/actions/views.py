"""What the actions add to a form's page: buttons in its rows and its bar, and the pane that one of them opens."""

from collections.abc import Iterator

from pyramid.request import Request

from editorfw.definition.components.scopes import Repeat
from editorfw.edit.form_edit import FormEdit
from editorfw.edit.save.submission import Rejected
from editorfw.features.actions import clipboard, rows, source
from editorfw.features.actions.changes import Changes, count_changes
from editorfw.features.actions.find import Hits
from editorfw.features.actions.hooks import WORDS
from editorfw.hooks import hook
from editorfw.render.canvas import Pane, RowButton
from editorfw.render.markup import Html, escape
from editorfw.web.assets import asset

#: More would make a page that nobody reads.
MAX_CHANGES = 500


@hook("row_buttons", "actions")
def row_buttons(edit: FormEdit, repeat: Repeat, count: int) -> Iterator[RowButton]:
    if count and rows.can_copy(repeat):
        yield RowButton("copy", "copy_row", count >= repeat.maximum)
    if not (_is_workspace(edit) and rows.can_cut(repeat)):
        return
    if count:
        yield RowButton("cut", "cut_row")
    if (cut := clipboard.held(edit)) is None:
        return
    if any(rows.has_room(edit, kind, count * (kind is repeat), cut) for kind in rows.kinds_in(repeat, count)):
        yield RowButton("paste", "paste_after" if count else "paste_first")
        yield from [RowButton("paste-before", "paste_before")] if count else ()
    if count and any(rows.has_room(edit, inner, 0, cut) for inner in repeat.scope.repeats):
        yield RowButton("paste-into", "paste_into")


@hook("bar_items", "actions")
def bar(edit: FormEdit, request: Request) -> Html | None:
    if not edit.may_save:
        return None
    assets = Html(
        f'<link rel="stylesheet" href="{escape(asset(request, "actions/actions.css"))}">'
        f'<script type="module" src="{escape(asset(request, "actions/actions.js"))}"></script>'
    )
    ticket, outcome, cut, is_in_source = edit.ticket, edit.outcome, clipboard.held(edit), _source_text(edit) is not None
    is_workspace, shows_source, said = _is_workspace(edit), edit.form.shows_source, _said(edit)
    refusal = outcome.message if isinstance(outcome, Rejected) and not is_in_source else None
    if not (is_workspace or shows_source or ticket.past or ticket.future or cut or said or refusal):
        return assets
    html = edit.app.templates.render(
        "actions/bar",
        w=edit.app.wording(),
        id=f"ef{ticket.number}",
        is_workspace=is_workspace,
        # The form's own note on a removed row has such a button.
        can_undo=is_workspace or (ticket.past and not edit.removed),
        can_redo=ticket.future is not None,
        words=edit.field(WORDS),
        found_nothing=isinstance(outcome, Hits) and not outcome,
        shows_source=shows_source,
        is_in_source=is_in_source,
        changes=count_changes(edit) if shows_source else None,
        cut=cut and (cut.path, cut.name(edit)),
        said=said,
        refusal=refusal,
    )
    return Html(assets + html)


@hook("panes", "actions")
def pane(edit: FormEdit, request: Request) -> Pane | None:
    outcome, render = edit.outcome, edit.app.templates.render
    common = {"w": edit.app.wording(), "id": f"ef{edit.ticket.number}"}
    if (text := _source_text(edit)) is not None:
        refusal = outcome.message if isinstance(outcome, Rejected) else None
        line = outcome.line if isinstance(outcome, source.IllFormed | source.Source) else None
        quote = "".join(text.split("\n")[line - 1 : line]).strip()[:200] if line and refusal else None
        html = render("actions/source", text=text, refusal=refusal, line=line, quote=quote, **common)
        return Pane(html, is_alone=True)
    if isinstance(outcome, Hits) and outcome:
        return Pane(render("actions/hits", hits=outcome, **common))
    if isinstance(outcome, Changes):
        return Pane(render("actions/changes", changes=outcome[:MAX_CHANGES], count=len(outcome), **common))
    return None


def _said(edit: FormEdit) -> str | None:
    """What the page itself does not show of an action."""
    outcome, verb, wording = edit.outcome, edit.field("_do"), edit.app.wording()
    if verb in ("undo", "redo") and isinstance(outcome, bool):
        return wording(f"{verb}_done" if outcome else f"{verb}_nothing")
    if isinstance(outcome, Hits) and outcome.words and not outcome:
        return wording("found_none", words=outcome.words[:100])
    return None


def _source_text(edit: FormEdit) -> str | None:
    """One that has been posted but not taken stays in its box."""
    if isinstance(edit.outcome, source.Source):
        return edit.outcome
    return edit.field(source.FIELD) if source.FIELD in edit.fields and edit.form.shows_source else None


def _is_workspace(edit: FormEdit) -> bool:
    return edit.form.layout == "workspace"
