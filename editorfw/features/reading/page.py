"""Puts the readers' view and its ``<meta>`` tags on a record's page."""

import hashlib
import logging
from collections.abc import Iterator, Mapping

import nh3

from editorfw.app.application import Application
from editorfw.definition.diagnostics import DefinitionError
from editorfw.definition.form import Form
from editorfw.definition.uris import Unavailable
from editorfw.document.encoding import decode_plain_text
from editorfw.document.errors import DocumentError
from editorfw.document.parser import parse
from editorfw.features.reading.citation import citation_of
from editorfw.features.reading.options import options_of
from editorfw.features.reading.values import Values
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.collection.registry import stored_in
from editorfw.features.store.events import RecordShown
from editorfw.features.store.links import record_url
from editorfw.form.validation.rules import note_keys
from editorfw.hooks import subscriber
from editorfw.render.markup import Html, escape

MAX_TAGS, MAX_TAG_LENGTH = 500, 5000

_ATTRIBUTES = {**nh3.ALLOWED_ATTRIBUTES, "*": {"class", "dir", "lang", "title"}}

log = logging.getLogger("editorfw")


@subscriber(RecordShown)
def show_to_readers(page: RecordShown) -> None:
    """If the view cannot be made, the page still has the XML."""
    app, head = page.request.editorfw, page.head
    try:
        page.body = _styled(app, page) if options_of(page.collection).stylesheet else _labelled(app, page)
    except (DocumentError, DefinitionError, Unavailable) as error:
        log.error("The record %s/%s is shown as XML: %s", head.collection, head.id, error)
    page.stylesheets.append("reading/reading.css")
    page.meta += [Html(f'<meta name="{escape(name)}" content="{escape(text)}">') for name, text in _tags(page)]


def _styled(app: Application, page: RecordShown) -> Html:
    """A record's values reach links and attributes this way, so all that could run is removed."""
    made = decode_plain_text(app.uris.transform(page.content.data, options_of(page.collection).stylesheet))
    tags = {*nh3.ALLOWED_TAGS, "section"}
    cleaned = nh3.clean(made, tags=tags, attributes=_ATTRIBUTES, clean_content_tags={"script", "style", "title"})
    return Html(f'<div class="ef-styled">{cleaned}</div>')


def _labelled(app: Application, page: RecordShown) -> Html | None:
    data, version = page.content.data, {"version": page.number} if page.number < page.head.version else {}
    urls = {name: record_url(page.request, page.head, "file", name=name, **version) for name in page.content.files}
    return labelled_values(app, page.collection, data, urls)


def labelled_values(app: Application, collection: Collection, data: bytes, urls: Mapping[str, str]) -> Html | None:
    """``urls`` are those of files, by their names. None if no editor of the collection shows any value."""
    for form in _forms(app, collection):
        try:
            state = app.records_read.state(
                form, hashlib.sha256(data).hexdigest(), lambda: data, blanks := app.blanks({})
            )
        except DocumentError:
            # This editor is for another root element.
            continue
        note_keys(state, blanks)
        values = Values(app.wording(), blanks.lists, urls)
        if entries := values.entries(form.scope, state.root):
            return app.templates.render("reading/values", w=app.wording(), entries=entries, is_cut=values.is_cut)
    return None


def _forms(app: Application, collection: Collection) -> list[Form]:
    """Of several, the one with the most controls comes first."""
    name = options_of(collection).editor
    forms = [form for _, form in app.editors() if stored_in(form) == collection.name] if not name else []
    forms = [form for form in forms or ([app.editor(name, {})] if name else []) if isinstance(form, Form)]
    return sorted(forms, key=lambda form: -sum(len(scope.fields) for scope in form.scopes))


def _tags(page: RecordShown) -> Iterator[tuple[str, str]]:
    request, head = page.request, page.head
    if page.number < head.version or head.is_deleted:
        yield "robots", "noindex"
        return
    pdfs = [name for name in page.content.files if name.lower().endswith(".pdf")]
    tags = {
        "citation_abstract_html_url": [request.host_url + record_url(request, head)],
        "citation_pdf_url": [request.host_url + record_url(request, head, "file", name=name) for name in pdfs[:1]],
        **citation_of(page.collection, parse(page.content.data)),
    }
    yield from ((name, text[:MAX_TAG_LENGTH]) for name, texts in tags.items() for text in texts[:MAX_TAGS])
