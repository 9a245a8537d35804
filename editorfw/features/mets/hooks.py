"""Puts the structure editor into the forms for METS files."""

from collections.abc import Iterator
from typing import Any

from pyramid.request import Request

from editorfw.app.application import Application
from editorfw.definition.diagnostics import Diagnostic
from editorfw.definition.form import Form
from editorfw.document.errors import DocumentError
from editorfw.edit.checkpoints import Checkpoint
from editorfw.edit.edit import Edit
from editorfw.edit.form_edit import FormEdit
from editorfw.edit.save.submission import Rejected
from editorfw.features.mets.editor.actions import CHANGING, LOOKING, Done
from editorfw.features.mets.editor.desk import FIELD, Desk, is_offered
from editorfw.features.mets.editor.overview import overview
from editorfw.features.mets.editor.pane import StructurePane
from editorfw.features.mets.messages import Refusal
from editorfw.features.mets.structure import metadata
from editorfw.features.mets.structure.document import ROOT, is_stub
from editorfw.features.mets.surroundings import ruleset_of
from editorfw.form.input.posts import BadPost
from editorfw.form.row_actions import path_of, rows_toward
from editorfw.hooks import hook
from editorfw.render.canvas import Pane
from editorfw.render.markup import Html
from editorfw.web.assets import asset

#: What these show is among the form's controls, or in their place. A save only shows a page if it has failed.
_LEAVING = ("save", "show", "source", "part")


@hook("actions", "mets:")
def act(edit: FormEdit, subject: str) -> Done:
    verb, _, argument = subject.partition(":")
    if not is_offered(edit) or verb not in (*LOOKING, *CHANGING, "open", "close"):
        raise BadPost(f'the form has no button "mets:{verb[:100]}"')
    edit.fields[FIELD] = ["" if verb == "close" else "1"]
    if verb in ("open", "close"):
        return Done("tree")
    try:
        if verb in LOOKING:
            return LOOKING[verb](Desk(edit), argument)
        with Checkpoint(edit).changing() as root:
            done = CHANGING[verb](Desk(edit, root), argument)
        if verb == "describe":
            _show_section(edit)
    except Refusal as refusal:
        # The message is an alert, so the focus can stay where the mistake was made.
        edit.focus = FIELD
        raise Rejected(refusal.words(edit.app.wording())) from None
    return done


@hook("panes", "mets")
def pane(edit: Edit[Any], request: Request) -> Pane | None:
    if not isinstance(edit, FormEdit):
        return None
    if not _is_shown(edit):
        return Pane(html) if (html := overview(edit, request)) else None
    try:
        desk = Desk(edit)
    except DocumentError as error:
        edit.complain("step_unreadable", reason=error.reason)
        return None
    done = edit.outcome if isinstance(edit.outcome, Done) else Done()
    # Otherwise the feature "actions" shows it.
    is_unsaid = isinstance(edit.outcome, Rejected) and "actions" not in edit.app.hooks.bar_items
    return Pane(StructurePane(desk, request).html(done, str(edit.outcome) if is_unsaid else None), is_alone=True)


@hook("bar_items", "mets")
def switch(edit: Edit[Any], request: Request) -> Html | None:
    if not isinstance(edit, FormEdit) or not is_offered(edit):
        return None
    return edit.app.templates.render(
        "mets/switch",
        w=edit.app.wording(),
        id=f"ef{edit.ticket.number}-mets-switch",
        verb="close" if _is_shown(edit) else "open",
        stylesheet=asset(request, "mets/mets.css"),
        script=asset(request, "mets/mets.js"),
    )


@hook("form_checks", "mets")
def check_definition(app: Application, form: Form) -> Iterator[Diagnostic]:
    if (tag := form.head.get("structure")) and form.root.tag != ROOT:
        yield Diagnostic("warning", "<structure> is ignored, since the form's root is not mets:mets.", tag.origin)
    try:
        ruleset_of(app, form)
    except Refusal as refusal:
        yield Diagnostic("warning", refusal.words(app.wording()), form.head["structure"].origin)


def _is_shown(edit: FormEdit) -> bool:
    if not is_offered(edit):
        return False
    if edit.fields:
        return bool(edit.field(FIELD)) and edit.field("_do").partition(":")[0] not in _LEAVING
    if "structure" not in edit.form.head or edit.state.record is None or edit.is_changed:
        return False
    desk = Desk(edit)
    return bool(desk.mets.pages or any(map(is_stub, desk.mets.divisions)) or desk.gallery.unused())


def _show_section(edit: FormEdit) -> None:
    assert edit.state.record
    desk = Desk(edit, edit.state.record.root)
    ways = (rows_toward(edit.state, section) for section in metadata.sections_of(desk.mets, desk.division()))
    way = next(filter(None, ways), None)
    edit.turn_to(path_of(*way[-1]) if way else None)
    edit.fields[FIELD] = [""]
