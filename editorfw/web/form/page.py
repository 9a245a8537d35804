"""The HTML of a form, with its token, its languages and its summary of problems."""

from contextlib import suppress
from functools import singledispatch
from html import escape as _quoted
from typing import Any, NamedTuple

from pyramid.csrf import get_csrf_token
from pyramid.interfaces import IDefaultCSRFOptions
from pyramid.request import Request

from editorfw.app.notices import take_notice
from editorfw.definition.components.layout import Link
from editorfw.definition.components.scopes import Repeat
from editorfw.edit import drafts, tickets
from editorfw.edit.edit import Edit, Expired
from editorfw.edit.form_edit import FormEdit
from editorfw.edit.posts import UNDO
from editorfw.edit.problems import OpenedFaults
from editorfw.edit.save.clashes import CHOICE, choices_in
from editorfw.form.validation.postponed import postponed
from editorfw.form.validation.schema import FaultKinds, Schema, note_old_problems
from editorfw.form.validation.strays import Stray, strays_of
from editorfw.hooks import Functions
from editorfw.render.canvas import Complaint, Painting, Pane, RowButton, Setting, Turns
from editorfw.render.markup import Html
from editorfw.render.names import title_of
from editorfw.render.wording import language_name
from editorfw.web.assets import asset, stylesheets
from editorfw.web.form import design
from editorfw.web.form.limits import painted
from editorfw.web.links import link, posting_url, with_query
from editorfw.web.pages import assets_html
from editorfw.web.routes import path_if_routed


class Shown(NamedTuple):
    title: str
    html: Html


class _HiddenFields(list[tuple[str, str]]):
    def __html__(self) -> str:
        return "".join([f'<input type="hidden" name="{_quoted(n)}" value="{_quoted(value)}">' for n, value in self])


@singledispatch
def show(edit: Edit[Any], request: Request, *, is_page: bool) -> Shown:
    raise TypeError(type(edit).__name__)


@show.register
def _show_form(edit: FormEdit, request: Request, *, is_page: bool) -> Shown:
    edit.evaluate()
    application, form, wording = edit.app, edit.form, edit.app.wording()
    params, cancel_url, html_id = edit.ticket.params, edit.cancel_url, f"ef{edit.ticket.number}"
    if application.is_designing:
        application.forget_templates()

    def url_of(button: Link) -> str | None:
        if button.url is None:
            return cancel_url
        return link(request, button.url, params) if button.url.is_complete(params) else None

    buttons: dict[tuple[Repeat, int], tuple[RowButton, ...]] = {}

    def row_buttons(repeat: Repeat, count: int) -> tuple[RowButton, ...]:
        if (repeat, count) not in buttons:
            hooks = sorted(application.hooks.row_buttons.items()) if edit.may_save else ()
            buttons[repeat, count] = tuple(button for _, offer in hooks for button in offer(edit, repeat, count))
        return buttons[repeat, count]

    setting = Setting(
        wording, edit.blanks, html_id, edit.seal, url_of, edit.focus, not edit.may_save, edit.answers, row_buttons
    )
    panes: list[Pane] = _offered(application.hooks.panes, edit, request)
    schema = application.schema(form)
    old_problems, opened = 0, _faults_when_opened(edit, schema) if schema else None
    if schema and form.layout in application.hooks.painters and (later := postponed(edit.state, schema, opened)):
        old_problems, setting = later.fault_count, setting._replace(postponed=later)
    elif schema:
        old_problems = note_old_problems(edit.state, schema, opened)
    if is_covered := any(pane.is_alone for pane in panes):
        painting = Painting(Html(), [], edit.carried(), Turns())
    else:
        painting = painted(edit, setting, request)
    complaints = [*edit.complaints, *(painting.complaints if edit.is_checked else ())]
    title, layout = title_of(form, wording), form.layout if form.layout in application.hooks.painters else None
    strays = strays_of(edit.state, schema) if old_problems else []
    holes = {
        "action": posting_url(request, edit.ticket.id),
        "hidden": _HiddenFields([*hidden_fields(request, edit).items(), *painting.hidden]),
        "assets": None if is_page else assets_html(request),
        "messages": messages(request, edit, complaints, old_problems, strays),
        "bar_items": Html("".join(_offered(application.hooks.bar_items, edit, request)) + painting.bar),
        "panes": Html("".join(pane.html for pane in panes)),
        "body": painting.html,
        "aside": design.aside(edit, html_id) if application.is_designing else None,
        # For an application's own form.pt.
        "form": form,
        "stylesheets": [] if is_page else stylesheets(request),
        "script": None if is_page else asset(request, "editorfw.js"),
    }
    html = application.templates.render_around(
        "form",
        holes,
        w=wording,
        id=html_id,
        css_class=form.css_class,
        has_uploads=form.has_uploads,
        has_lookups=form.has_lookups,
        has_save_button=form.has_save_button,
        has_cancel_button=form.has_cancel_button,
        is_page=is_page,
        heading=wording.html(title if is_page or title is form.headline else None),
        remark=None if title is form.headline else wording.html(form.headline),
        languages=_languages(edit) if edit.may_save else (),
        layout=layout,
        layout_assets=tuple(asset(request, f"{layout}/{layout}.{kind}") for kind in ("css", "js")) if layout else None,
        turns=painting.turns,
        may_save=edit.may_save,
        is_new=edit.ticket.source is None,
        is_live=edit.is_live and not is_covered,
        is_changed=bool(edit.fields) and edit.is_changed,
        removed=edit.removed.name if edit.removed else None,
        cancel_url=cancel_url,
    )
    # A screen reader says a page's title first.
    return Shown(f"{wording('error')} " * bool(is_page and (complaints or edit.choices)) + wording.text(title), html)


def _faults_when_opened(edit: FormEdit, schema: Schema) -> FaultKinds | None:
    """If the form is now read from another record."""
    with suppress(Expired):
        if edit.ticket.checkpoint and edit.ticket.source:
            return edit.app.service(OpenedFaults).of(edit.form, schema, edit.ticket.source, lambda: edit.source)
    return None


def _offered(hooks: Functions, edit: FormEdit, request: Request) -> list[Any]:
    return [offer for _, function in sorted(hooks.items()) if (offer := function(edit, request)) is not None]


def messages(
    request: Request, edit: FormEdit, complaints: list[Complaint], old_problems: int, strays: list[Stray]
) -> Html | None:
    wording = edit.app.wording()
    parts = {
        "notice": edit.notice if edit.fields or edit.notice else take_notice(wording),
        "drafts": drafts.offers(edit.app, edit.ticket) if edit.may_save else [],
        "leftovers": edit.leftovers,
        "old_problems": old_problems,
        "strays": strays if edit.may_save else [],
        "start_url": _start_url(request, edit),
        "choices": edit.choices,
        "complaints": complaints,
    }
    if edit.may_save and not any(parts.values()):
        return None
    about_input = wording.html(edit.form.validation_message) or wording("summary")
    return edit.app.templates.render(
        "messages",
        w=wording,
        may_save=edit.may_save,
        takes_focus=edit.focus is None,
        has_layout=edit.may_save and edit.form.layout in edit.app.hooks.painters,
        summary_title=about_input
        if len(complaints) > len(edit.complaints) or edit.form.target.type == "search"
        else wording("summary_partly" if edit.is_partly_done else "not_saved"),
        **parts,
    )


def _start_url(request: Request, edit: FormEdit) -> str | None:
    if not edit.form.starts or edit.state.record:
        return None
    path = path_if_routed(request, "start_from", name=edit.ticket.editor)
    return path and with_query(path, edit.ticket.params.items())


def hidden_fields(request: Request, edit: Edit[Any]) -> dict[str, str]:
    fields = {tickets.FIELD: edit.ticket.token(edit.app)}
    if edit.is_checked:
        fields["_checked"] = "1"
    if edit.removed:
        fields[UNDO] = edit.removed.token
    # What has been chosen stays chosen while other things are corrected.
    if edit.fields:
        fields |= {CHOICE + key: side for key, side in choices_in(edit.fields).items()}
    host = request.registry.queryUtility(IDefaultCSRFOptions)
    if host and host.require_csrf and host.token:
        fields[host.token] = get_csrf_token(request)
    return fields


def _languages(edit: FormEdit) -> tuple[tuple[str, str], ...]:
    codes = set(edit.form.languages)
    if edit.form.uses_messages:
        codes |= edit.app.messages().of_application
    return tuple((code, language_name(code)) for code in sorted(codes)) if len(codes) > 1 else ()
