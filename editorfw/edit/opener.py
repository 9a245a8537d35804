"""Opens an edit, or takes it up again from the post of one of its pages."""

from functools import partial
from typing import Any

from editorfw.app.application import Application
from editorfw.app.permissions import Denied
from editorfw.app.session import current_session
from editorfw.definition.diagnostics import did_you_mean
from editorfw.definition.endpoints import NEW_PARAMETER, Definition
from editorfw.definition.loader.includes import NoEditor
from editorfw.definition.uris import NotFound, Unavailable, UnknownScheme
from editorfw.document.errors import DocumentError
from editorfw.edit.access import authorize
from editorfw.edit.edit import Edit, Expired
from editorfw.edit.form_edit import FormEdit
from editorfw.edit.languages import files_in_further_languages, language_of
from editorfw.edit.posts import Post
from editorfw.edit.save.destinations import destination_of
from editorfw.edit.snapshots import MemorySnapshots, Snapshots, StoredSnapshots, digest_of
from editorfw.edit.tickets import Ticket

COPY_PARAMETER, START_PARAMETER = "_copy", "_start"


class BadSource(Exception):
    """The record cannot be opened. ``cause`` says why."""

    def __init__(self, name: str, cause: Unavailable | DocumentError) -> None:
        super().__init__(f"{name}: {cause}")
        self.name, self.cause = name, cause


def open_edit(app: Application, name: str, params: dict[str, str], snapshots: Snapshots, number: int = 1) -> Edit[Any]:
    """Raises Denied, NotFound, BadSource and DefinitionError."""
    form = definition_named(app, name, params)
    wanted = form.source(params)
    # A copy that went back to the file of its original would overwrite that.
    is_copy = COPY_PARAMETER in params and wanted is not None and form.target.type != "webapp"
    named = wanted.uri.text if wanted else ""
    try:
        uri = app.uris.permit(wanted.uri.fill(params)) if wanted else None
        named = uri or ""
        may_save = authorize(app, name, form, uri, is_copy=is_copy)
        source_name, data = _found_source(app, form, params) or (None, None)
        if wanted is None and START_PARAMETER in params:
            data = _taken_over(app, params[START_PARAMETER])
        named, ticket = source_name or "", Ticket.new(name, params, form, source_name, number)
        edit = _edit_class(app, name)(app, form, ticket, snapshots, may_save=may_save)
        edit.start(data, as_copy=is_copy)
    except Denied:
        raise
    except (DocumentError, Unavailable) as error:
        raise BadSource(named, error) from None
    if may_save:
        _note_base(edit)
    return edit


def open_for_script(app: Application, name: str, params: dict[str, str]) -> Edit[Any]:
    """Raises Denied, NotFound, Unavailable, DocumentError and DefinitionError."""
    with app.acting():
        try:
            return open_edit(app, name, params, MemorySnapshots())
        except BadSource as error:
            if isinstance(error.cause, DocumentError):
                raise DocumentError(f"{error.name} is unreadable: {error.cause.reason}", error.cause.line) from None
            raise error.cause from None
        except NoSuchEditor as error:
            names = [*map(app.editor_name, app.editor_files()), *files_in_further_languages(app)]
            raise NotFound(f"{error}.{did_you_mean(name, names)}") from None


def resume_edit(app: Application, post: Post) -> Edit[Any]:
    """Raises Denied, NotFound, BadSource, BadPost and DefinitionError."""
    ticket, snapshots = post.ticket, StoredSnapshots(app)
    form = definition_named(app, ticket.editor, ticket.params)
    may_save = authorize(app, ticket.editor, form, ticket.source_name)
    is_outdated = ticket.fingerprint != form.fingerprint
    current = ticket._replace(fingerprint=form.fingerprint) if is_outdated else ticket
    edit = _edit_class(app, ticket.editor)(app, form, current, snapshots, may_save=may_save)
    edit.reread_source = partial(_unchanged_source, app, form, ticket)
    try:
        edit.read()
    except Denied:
        raise
    except (DocumentError, Unavailable) as error:
        raise BadSource(ticket.source_name or "", error) from None
    except Expired:
        edit = open_edit(app, ticket.editor, ticket.params, snapshots, ticket.number)
        edit.show_as_leftovers(post.fields)
        edit.complain("source_expired")
        edit.is_expired = True
        return edit
    edit.take(post.fields, is_outdated=is_outdated)
    return edit


class NoSuchEditor(NotFound):
    pass


def definition_named(app: Application, name: str, params: dict[str, str]) -> Any:
    if language := language_of(app, name):
        return language.form(app, name, params)
    try:
        form = app.editor(name, params)
    except NoEditor as error:
        raise NoSuchEditor(f"there is no editor {name}: {error.diagnostics[0].message.rstrip('.')}") from None
    except Unavailable:
        raise NoSuchEditor(f"there is no editor {name}") from None
    current_session().offer_languages(form.languages)
    return form


def _edit_class(app: Application, name: str) -> type[Edit[Any]]:
    return language.edit_class() if (language := language_of(app, name)) else FormEdit


def _note_base(edit: Edit[Any]) -> None:
    """What is at the destination now is what a save will merge against."""
    ticket = edit.ticket
    destination = destination_of(edit.app, edit.form.target, ticket.params, ticket.source_name)
    base = ticket.source if destination is None or destination.is_read_by(ticket.source_name) else None
    # A document that is said to be new has to clash with one that has its name, not replace it.
    is_new = ticket.params.get(NEW_PARAMETER) == "true"
    if destination and not base and not is_new and (current := destination.current()) is not None:
        base = edit.snapshots.put(current, None)
    edit.ticket = ticket._replace(base=base)


def _found_source(app: Application, form: Definition, params: dict[str, str]) -> tuple[str, bytes] | None:
    try:
        return app.source(form, params)
    except UnknownScheme:
        # The designer's list of warnings names the resolver.
        if app.is_designing:
            return None
        raise


def _taken_over(app: Application, token: str) -> bytes:
    """The document that a new record starts with."""
    if (data := app.storage.staging.bytes_of(app.storage.signer.verify(START_PARAMETER, token))) is None:
        raise NotFound("what this record was to start from is no longer here")
    return data


def _unchanged_source(app: Application, form: Definition, ticket: Ticket) -> bytes | None:
    source = app.source(form, ticket.params)
    return source[1] if source and digest_of(source[1]) == ticket.source else None
