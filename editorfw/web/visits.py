"""One form during one request."""

from dataclasses import dataclass, field

from pyramid.request import Request

from editorfw.application import current_application
from editorfw.definition.editor import Form
from editorfw.definition.endpoints import first_complete
from editorfw.definition.includes import NoEditor
from editorfw.definition.uris import Unavailable
from editorfw.document.record import Record
from editorfw.form.blanks import Blanks
from editorfw.form.picking import show_picked
from editorfw.form.posting import take_post
from editorfw.form.reading import read
from editorfw.form.state import State
from editorfw.render.markup import Html, escape
from editorfw.render.painting import Complaint
from editorfw.site.excursions import SESSION_PARAMETER, Excursion
from editorfw.site.links import link
from editorfw.site.pages import current_wording
from editorfw.storage.signing import Forged
from editorfw.web.failures import Failure, opening
from editorfw.web.posts import Post
from editorfw.web.sessions import web_session
from editorfw.web.tickets import Ticket


@dataclass
class Visit:
    request: Request
    ticket: Ticket
    state: State
    blanks: Blanks
    post: Post | None = None
    status: int = 200
    #: Whether a save has failed, after which every page shows what is still wrong.
    is_checked: bool = False
    focus: str | None = None
    #: Problems that belong to no control.
    complaints: list[Complaint] = field(default_factory=list)

    @property
    def form(self) -> Form:
        return self.state.form

    def complain(self, message: str, **details: object) -> None:
        """``message`` is the key of one of the framework's own."""
        self.complain_in_words(current_wording()(message, **details))

    def complain_in_words(self, text: str) -> None:
        self.complaints.append(Complaint(Html(escape(text))))

    @property
    def cancel_url(self) -> str | None:
        params = self.ticket.params
        if self.form.target.type == "subselect" and SESSION_PARAMETER in params:
            try:
                return Excursion.of(params[SESSION_PARAMETER]).way_back()
            except Forged:
                return None
        template = first_complete(self.form.cancel_urls, params)
        return link(self.request, template, params) if template else None


def open_visit(request: Request, name: str, params: dict[str, str], number: int) -> Visit:
    application, form = current_application(), _form(name, params)
    wanted = form.source(params)
    with opening(wanted.uri.text if wanted else ""):
        source = application.source(form, params)
    blanks = application.blanks(params)
    with opening(source[0] if source else ""):
        state = read(form, Record(source[1]) if source else None, blanks)
    return Visit(request, Ticket.issue(name, params, number, source), state, blanks)


def continue_visit(request: Request, post: Post) -> Visit:
    application, ticket = current_application(), post.ticket
    form, blanks = _form(ticket.editor, ticket.params), application.blanks(ticket.params)
    try:
        data = application.blobs.read(ticket.source) if ticket.source else None
    except FileNotFoundError:
        raise Failure(410, "source", "this form has been open for too long. Open the record again") from None
    with opening(ticket.source_name or ""):
        state = read(form, None if data is None else Record(data), blanks)
    take_post(state, post.fields, blanks)
    if form.has_subselects:
        for _, scope, row in state.walk():
            show_picked(scope, row, blanks)
    return Visit(request, ticket, state, blanks, post, is_checked=bool(post.first("_checked")))


def _form(name: str, params: dict[str, str]) -> Form:
    try:
        form = current_application().editor(name, params)
    except NoEditor as error:
        raise Failure(404, "missing", f"there is no editor {name}: {error.diagnostics[0].message}") from None
    except Unavailable:
        raise Failure(404, "missing", f"there is no editor {name}") from None
    web_session().offer_languages(form.languages)
    return form
