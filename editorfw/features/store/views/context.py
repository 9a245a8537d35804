"""The collection, record and version that a request names, and the editors that go with them."""

from typing import NamedTuple

from pyramid.request import Request

from editorfw.app.application import Application
from editorfw.app.permissions import Denied
from editorfw.definition.form import Form
from editorfw.definition.uris import PARAMETER, NotFound, innermost
from editorfw.edit.access import authorize, may_open
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.collection.registry import existing_collection, stored_in
from editorfw.features.store.permissions import may_read_version, permitted_record, reading
from editorfw.features.store.records import Content, Head
from editorfw.web.links import editor_url
from editorfw.web.parameters import whole_number


class Editor(NamedTuple):
    name: str
    form: Form

    def opens(self, request: Request) -> bool:
        """Whether the user may use it without parameters."""
        return may_open(request.editorfw, self.name, self.form)

    def creates(self, request: Request) -> bool:
        return self.form.source({}) is None and self.opens(request)

    def edits(self, request: Request, head: Head) -> bool | None:
        """False if it only shows the record, and None if not even that."""
        try:
            return authorize(request.editorfw, self.name, self.form, f"record:{head.collection}/{head.id}")
        except Denied:
            return None

    def url(self, request: Request, head: Head, **params: str) -> str | None:
        for source in self.form.sources:
            rest = innermost(source.uri.text).removeprefix(f"record:{head.collection}/")
            if parameter := PARAMETER.fullmatch(rest) if rest != innermost(source.uri.text) else None:
                return editor_url(request, self.name, {parameter[1]: head.id, **params})
        return None


def editors_of(app: Application, collection: str) -> list[Editor]:
    return [Editor(name, form) for name, form in app.editors() if stored_in(form) == collection]


def requested_collection(request: Request) -> Collection:
    """Its error names no other collection, since the user may not be meant to know of it."""
    name = request.matchdict["collection"]
    try:
        return existing_collection(request.editorfw, name)
    except NotFound:
        raise NotFound(f"there is no collection {name}") from None


def requested_record(request: Request, action: str = "read") -> Head:
    return permitted_record(request.editorfw, action, request.matchdict["collection"], request.matchdict["id"])


def requested_version(request: Request, head: Head, text: str | None) -> tuple[int, Content]:
    """Without the files that are closed to the user."""
    number = whole_number(text) if text else head.version
    if not may_read_version(request.editorfw, head, number):
        raise NotFound(f'the record has no version "{text}"')
    return number, reading(request.editorfw, head).content(number)
